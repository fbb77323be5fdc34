"""A unit is understood whole, or asked about. The factors here are worked out by hand."""

import pytest

from headpond import InputError
from headpond.config.base import SeriesFile
from headpond.inputs.series.reader import read_series

CFS, DAY = 0.3048**3, 86400


def first_value(tmp_path, heading, quantity="flow", above="", dates=("2021-04-01", "2021-04-02"), **keys):
    text = f'{above}Date,"{heading}"\n' + "".join(f"{date},1\n" for date in dates)
    (tmp_path / "s.csv").write_text(text, encoding="utf-8")
    return read_series(SeriesFile(file=tmp_path / "s.csv", **keys), quantity, 50).values.iloc[0]


@pytest.mark.parametrize(
    ("heading", "m3s"),
    [
        *[(f"Flow ({unit})", 1) for unit in ("m3/s", "m³ s⁻¹", "m3 s-1", "m^3/sec", "cumecs", "mÂ³/s", "m**3 s**-1")],
        *[(heading, 1) for heading in ("Q_m3s", "Q / m3 s-1", "Flow..m3.s.", "Q10 m3/s", "Flow (m3/s, daily mean)")],
        *[(heading, CFS) for heading in ("flow_cfs_mean", "Mill Creek (cfs)", "Discharge, cubic feet per second")],
        *[(f"Flow ({unit})", 1000 * CFS) for unit in ("1000 cfs", "kcfs", "1,000 ft3/s", "thousand cusecs", "10³ cfs")],
        *[(f"Flow [{unit}]", 1e6 / DAY) for unit in ("MCM/day", "hm³", "Mm3", "10⁶ m³", "1e6 m3", "GL", "Mio m3/d")],
        *[(heading, 1000 / DAY) for heading in ("Flow (ML/day)", "Flow per day (Ml)", "Volume ('000 m3)")],
        ("Inflow (acre-feet)", 43560 * CFS / DAY),
        ("Inflow (TAF)", 43560e3 * CFS / DAY),
        ("Inflow (hm3/month)", 1e6 / (30 * DAY)),
        ("Inflow (km3/yr)", 1e9 / (365.25 * DAY)),
        *[(heading, 0.05) for heading in ("Runoff (l/s/km2)", "q (l s-1 km-2)", "q [l/(s·km²)]", "q (l/s) per km2")],
        ("Runoff (mm/day)", 50e3 / DAY),
        ("Runoff (cfsm)", 50 / 1.609344**2 * CFS),
    ],
)
def test_flows(tmp_path, heading, m3s):
    assert first_value(tmp_path, heading) == pytest.approx(m3s, rel=1e-9)


@pytest.mark.parametrize(
    ("heading", "quantity", "value"),
    [
        ("Price (EUR/MWh)", "price", 1),
        ("price_eur_mwh", "price", 1),
        ("price per kWh", "price", 1000),
        ("Price (ct/kWh)", "price", 10),
        ("Load (kW)", "power", 1e-3),
        ("Load (GWh)", "power", 1000 / 24),
        ("Evaporation (inches)", "depth", 25.4 / 24),
        ("Demand (m3/ha)", "depth", 0.1 / 24),
    ],
)
def test_other_quantities(tmp_path, heading, quantity, value):
    assert first_value(tmp_path, heading, quantity) == pytest.approx(value)


@pytest.mark.parametrize(
    "heading",
    [
        *("Flow (m3/s) x1000", "Flow in thousands (cfs)", "Flow (Tsd. m3/s)", "Abfluss Tsd m3", "Volume (106 m3)"),
        *("Flow (MGD)", "log flow (cfs)", "Gauge 100 cfs", "Flow (m3/s/furlong)", "Flow (m m3)", "Objem tis m3"),
    ],
)
def test_what_is_not_wholly_understood_is_asked_about_and_the_key_answers(tmp_path, heading):
    with pytest.raises(InputError, match=r"not wholly understood.*Set `unit`"):
        first_value(tmp_path, heading)
    assert first_value(tmp_path, heading, unit="1000 l/s") == pytest.approx(1)


@pytest.mark.parametrize(
    "above", ["Unit: ML/day\n", "# Units = ML/day\n", "Daily flows in megalitres per day\n", "#Unit,ML/d\n"]
)
def test_a_unit_above_the_table_is_read_and_contradicts_a_wrong_key(tmp_path, above):
    assert first_value(tmp_path, "Value", above=above) == pytest.approx(1000 / DAY)
    with pytest.raises(InputError, match=r"the file says .* but `unit` says m3/s"):
        first_value(tmp_path, "Value", above=above, unit="m3/s")


@pytest.mark.parametrize("above", ["Mean flow (hm3): 300\n", "Design flow 250 cfs\n", "Catchment area (km2),554\n"])
def test_a_figure_in_the_notes_is_not_the_tables_unit(tmp_path, above):
    assert first_value(tmp_path, "Value", above=above, unit="m3/s") == 1
    with pytest.raises(InputError, match="unit of its values is not stated"):
        first_value(tmp_path, "Value", above=above)


def test_a_days_total_in_a_row_for_a_month_is_asked_about(tmp_path):
    months = {"dates": ("2021-04", "2021-05")}
    with pytest.raises(InputError, match="two units"):
        first_value(tmp_path, "Daily evaporation (mm)", "depth", **months)
    with pytest.raises(InputError, match="two units"):
        first_value(tmp_path, "Flow (ML)", above="Streamflow (ML/day)\n", **months)
    assert first_value(tmp_path, "Daily evaporation (mm)", "depth", unit="mm/day", **months) == pytest.approx(1 / 24)


@pytest.mark.parametrize("heading", ["Stage (m)", "Gage height, feet", "Rain (mm)", "Velocity (m/s)", "Output (MW)"])
def test_what_is_not_a_flow_is_refused_whatever_the_key(tmp_path, heading):
    with pytest.raises(InputError, match="not a flow"):
        first_value(tmp_path, heading, unit="m3/s")


@pytest.mark.parametrize("unit", ["m3/s!", "1e999 m3", "0 m3", "m3/0 day", "m9", "-m3/s", "m3/", "MW"])
def test_a_key_that_is_no_unit_of_flow_is_refused(tmp_path, unit):
    with pytest.raises(InputError, match=r"`unit: .*Write it like"):
        first_value(tmp_path, "Value", unit=unit)
