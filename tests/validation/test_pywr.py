"""A given scheme, against Pywr (Tomlinson et al. 2020)."""

from importlib.util import find_spec

import pytest

import pywr_peer
from helpers import need_tool, run


@pytest.mark.filterwarnings("ignore:Period.dayofyear")
def test_two_dams_a_transfer_a_return_flow_and_a_given_rule_agree(tmp_path):
    need_tool(find_spec("pywr"), "Pywr")
    outputs = run(pywr_peer.write(tmp_path, 2), "appraisal")
    model, recorders = pywr_peer.model_of(2)
    pywr_peer.settle(model)
    model.run()
    ratios = pywr_peer.ratios(outputs, recorders)
    assert ratios == pytest.approx(dict.fromkeys(recorders, 1.0), rel=0.005)
    # Else the reserve would not be put to the test.
    assert 0.3 < outputs.table("links", "link_id")["taken_mcm"]["Tunnel"] / (365 * pywr_peer.DAY_MCM * 4) < 0.9
