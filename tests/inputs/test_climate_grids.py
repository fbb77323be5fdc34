"""Climate grids in their producers' conventions. Unless stated, each holds 2 mm a day."""

import netCDF4
import numpy as np
import pandas as pd
import pytest

from headpond import InputError
from headpond.config.hydrology import ClimateGrid
from headpond.inputs.grids.climate import sample_depths

MONTHS = pd.date_range("2001-01", periods=24, freq="MS")
STARTS = (MONTHS - MONTHS[0]).days.to_numpy()
DAYS = MONTHS.days_in_month.to_numpy()
HOURS = np.arange(730 * 24)
ECMWF = {"GRIB_centre": "ecmf"}


def write(path, values, times=STARTS, since="days since 2001-01-01", names=("v",), about=None, **options):
    with netCDF4.Dataset(path, "w", format=options.pop("format", "NETCDF4")) as file:
        file.setncatts(about or {})
        for name, axis in {"time": times, "lat": [46.0, 45.0], "lon": [14.0, 15.0], "nv": [0, 1]}.items():
            file.createDimension(name, len(axis))
            file.createVariable(name, "f8", name)[:] = axis
        file["time"].setncatts({"units": since} | options.pop("time", {}))
        if (bounds := options.pop("bounds", None)) is not None:
            file["time"].bounds = "edges"
            file.createVariable("edges", "f8", ("time", "nv"))[:] = bounds
        dtype = options.pop("dtype", "f4")
        for name in names:
            grid = file.createVariable(name, dtype, ("time", "lat", "lon"))
            grid[:] = np.broadcast_to(values, len(times))[:, None, None] * np.ones((2, 2))
            grid.setncatts(options)
    return path


def sampled(path, role="runoff", **keys):
    return sample_depths(ClimateGrid(file=path, **keys), role, np.array([[15.0, 45.0]]), "EPSG:4326")


def assert_two_mm_a_day(grid):
    assert list(grid.months) == list(MONTHS)
    np.testing.assert_allclose(grid.depth_mm[:, 0], 2 * DAYS, rtol=1e-5)


def by_hour(values, **options):
    return {"values": values, "times": HOURS, "since": "hours since 2001-01-01", "units": "m"} | options


RUNNING = ((HOURS - 1) % 24 + 1) * 0.002 / 24
GRIDS = {
    "CF flux": {"values": 2 / 86400, "units": "kg m-2 s-1"},
    "daily totals at noon": {"values": 2, "times": np.arange(730) + 0.5, "units": "mm"},
    "eight-day rates": {"values": 2, "times": np.arange(0, 736, 8), "units": "mm d-1"},
    "newest first": {"values": 2 * DAYS[::-1], "times": STARTS[::-1], "units": "mm"},
    "months since": {"values": 2 * DAYS, "times": np.arange(24) + 0.5, "since": "months since 2001-1-1", "units": "mm"},
    "stamped at the end": {
        "values": 2 * DAYS,
        "times": STARTS + DAYS,
        "bounds": np.c_[STARTS, STARTS + DAYS],
        "units": "mm/month",
    },
    "packed": {"values": 100, "dtype": "i2", "scale_factor": 0.01, "add_offset": 1.0, "units": "mm/day"},
    "ERA5 monthly": {"values": 0.002, "units": "m", "GRIB_stepType": "avgad"},
    "ERA5 hourly": by_hour(0.002 / 24, about=ECMWF),
    "ERA5-Land hourly": by_hour(RUNNING, about=ECMWF),
    "ERA5-Land, every third hour": by_hour(RUNNING[::3], times=HOURS[::3]),
    "ERA5-Land, with bounds": by_hour(RUNNING, bounds=np.c_[HOURS - 1, HOURS]),
    "ERA5-Land, in local time": by_hour(RUNNING, times=HOURS - 3),
    "eight-day totals": {"values": 16, "times": np.arange(0, 736, 8), "units": "kg/m^2/8day"},
    "ten-day totals, stamped last": {
        "values": 2 * np.c_[DAYS * 0 + 10, DAYS * 0 + 10, DAYS - 20].ravel(),
        "times": np.c_[STARTS + 9, STARTS + 19, STARTS + DAYS - 1].ravel(),
        "units": "mm",
    },
    "GLDAS monthly": {"values": 0.125, "names": ["Qs_acc", "Qsb_acc"], "units": "kg m-2"},
    "GLDAS 2.1 monthly": {"values": 0.125, "names": ["Qs_acc", "Qsb_acc"], "units": "kg m-2 per 3-hour"},
    "GLDAS 3-hourly": by_hour(0.125, times=HOURS[::3] + 3, names=["Qs_acc", "Qsb_acc"], units="kg m-2"),
}


@pytest.mark.parametrize("kind", GRIDS)
def test_conventions(tmp_path, kind):
    grid = sampled(write(tmp_path / "g.nc", **GRIDS[kind]), variable=GRIDS[kind].get("names"))
    assert_two_mm_a_day(grid)
    assert all(notice.severity == "info" for notice in grid.notices)


def test_real_hourly_rain_is_the_same_as_steps_and_as_running_totals(tmp_path):
    random = np.random.default_rng(1)
    rain_m = random.exponential(0.002, len(HOURS)) * (random.random(len(HOURS)) < 0.1)  # In the hour from each stamp.
    expected = 1000 * np.add.reduceat(rain_m, STARTS * 24)
    for values in (rain_m, rain_m.reshape(-1, 24).cumsum(axis=1).ravel()):
        path = write(tmp_path / "g.nc", **by_hour(values, times=HOURS + 1, about=ECMWF))
        np.testing.assert_allclose(sampled(path, "rain").depth_mm[:, 0], expected, rtol=1e-4)


def test_evaporation_by_ecmwfs_sign_and_as_latent_heat(tmp_path):
    path = write(tmp_path / "g.nc", -0.002, units="m of water equivalent", GRIB_stepType="avgad")
    assert_two_mm_a_day(grid := sampled(path, "evaporation"))
    assert any("sign is reversed" in notice.text for notice in grid.notices)
    with pytest.raises(InputError, match="mostly negative"):
        sampled(path, "rain")
    assert_two_mm_a_day(sampled(write(tmp_path / "g.nc", 2 * 2.45e6 / 86400, units="W m-2"), "evaporation"))


@pytest.mark.parametrize(
    ("code", "attributes"),
    [(9.96921e36, {}), (1e20, {}), (-9999, {}), (-7, {"valid_range": [0.0, 500.0]}), (777, {"missing_value": 777.0})],
)
def test_fill_values_are_gaps(tmp_path, code, attributes):
    grid = sampled(write(tmp_path / "g.nc", np.where(np.arange(24) == 5, code, 2), units="mm/day", **attributes))
    assert_two_mm_a_day(grid)
    assert (grid.gaps, "1 of 24 months have gaps" in grid.notices[0].text) == (1, True)
    with pytest.raises(InputError, match="lack a month in every year"):
        sampled(write(tmp_path / "g.nc", np.where(MONTHS.month == 6, code, 2), units="mm/day", **attributes))


def test_a_key_that_ignores_the_producers_rule_is_asked_about(tmp_path):
    path = write(tmp_path / "g.nc", 0.002 * DAYS, units="m", GRIB_stepType="avgad")
    with pytest.raises(InputError, match=r"depth in a day, but `unit: m`.*m/month"):
        sampled(path, unit="m")
    assert_two_mm_a_day(grid := sampled(path, unit="m/month"))
    assert [notice.code for notice in grid.notices] == ["unlikely_value"]


@pytest.mark.parametrize(
    "attributes",
    [{"GRIB_stepType": "avgad"}, {"long_name": "Monthly mean of daily rain"}, {"about": {"title": "GLDAS2.1 monthly"}}],
)
def test_millimetres_that_may_not_be_a_months_are_asked_about(tmp_path, attributes):
    with pytest.raises(InputError, match="does not say in what time"):
        sampled(write(tmp_path / "g.nc", 2, units="mm", **attributes))
    assert_two_mm_a_day(sampled(tmp_path / "g.nc", unit="mm/day"))


def test_some_of_era5s_hours_do_not_pass_for_them_all(tmp_path):
    path = write(tmp_path / "g.nc", **by_hour(0.002 / 24, times=HOURS[::6] + 6, about=ECMWF))
    with pytest.raises(InputError, match="does not say in what time"):
        sampled(path)
    assert_two_mm_a_day(sampled(path, unit="m/h"))


def test_half_of_the_runoff_is_warned_of(tmp_path):
    grid = sampled(write(tmp_path / "g.nc", **GRIDS["GLDAS monthly"]), variable="Qs_acc")
    assert "[Qs_acc, Qsb_acc]" in grid.notices[-1].text


def test_a_models_calendar_and_a_mean_year(tmp_path):
    model = sampled(write(tmp_path / "g.nc", 2, np.arange(720), units="mm/day", time={"calendar": "360_day"}))
    assert (list(model.months), model.dated) == (list(MONTHS), True)
    np.testing.assert_allclose(model.depth_mm, 60)
    mean_year = sampled(write(tmp_path / "g.nc", np.arange(12), np.arange(12), "months since 0000-01-01", units="mm"))
    assert (list(mean_year.depth_mm[:, 0].round(6)), mean_year.dated) == (list(range(12)), False)


@pytest.mark.parametrize("kind", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_an_accented_path_where_the_library_cannot_open_one(tmp_path, monkeypatch, kind):
    path = write(tmp_path / "g.nc", 2, units="mm/day", format=kind).rename(tmp_path / "débit 流量.nc")
    real = netCDF4.Dataset

    def as_on_windows(name, *arguments, **options):
        if not str(name).isascii():
            raise FileNotFoundError(2, "No such file or directory")
        return real(name, *arguments, **options)

    monkeypatch.setattr(netCDF4, "Dataset", as_on_windows)
    assert_two_mm_a_day(sampled(path))
