"""Brazil's cascades as published, against a separate simulation by the same rule."""

import pytest

import brazil_cascades
from helpers import run


@pytest.mark.parametrize("river", ["São Francisco", "Uruguai"])
def test_each_plant_makes_what_a_separate_simulation_does(tmp_path, reference_data, river):
    """The operator's conventions differ from ours in the head loss and the outages, each by about 1%."""
    outputs = run(brazil_cascades.write(tmp_path, reference_data, river, True), "appraisal")
    expected_gwh = brazil_cascades.simulated_gwh(reference_data, river)
    assert dict(brazil_cascades.operated_gwh(outputs)) == pytest.approx(dict(expected_gwh), rel=0.02)
    assert outputs.table("plan")["capital"].sum() == 0
    assert not outputs.notices("assumed_waterway")
