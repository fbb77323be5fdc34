"""Invented records, laid out as agencies publish theirs."""

import bz2
import gzip
import io
import lzma
import zipfile

import netCDF4
import numpy as np
import pandas as pd
import pytest
import yaml
from hypothesis import event, given, settings
from hypothesis import strategies as st

from headpond import InputError
from headpond.config.base import SeriesFile
from headpond.inputs.readings import layout_text
from headpond.inputs.series.reader import read_series

DAYS = pd.date_range("1999-01-01", "2000-12-31")
FLOWS = pd.Series(np.round(10 + 5 * np.sin(np.arange(len(DAYS)) / 58), 3), DAYS)
CFS = 0.3048**3


def read(tmp_path, text, quantity="flow", **keys):
    (tmp_path / "s.csv").write_text(text, encoding="utf-8")
    return read_series(SeriesFile(file=tmp_path / "s.csv", **keys), quantity, 100)


def lines(pattern, flows=FLOWS):
    return "".join(pattern.format(d=day, q=q, cfs=q / CFS, ml=q * 86.4) + "\n" for day, q in flows.items())


def assert_same(series, expected=FLOWS):
    assert list(series.values.index) == list(expected.index)
    np.testing.assert_allclose(series.values, expected, rtol=1e-6)


RDB = (
    "# TS parameter statistic Description\n#  11  00060  00003  Discharge, cubic feet per second (Mean)\n"
    "#  22  00065  00003  Gage height, feet (Mean)\n"
    "agency_cd\tsite_no\tdatetime\t22_00065_00003\t22_00065_00003_cd\t11_00060_00003\t11_00060_00003_cd\n"
    "5s\t15s\t20d\t14n\t10s\t14n\t10s\n"
)
CANADA = "Daily Discharge (m3/s) (PARAM = 1) and Daily Water Level (m) (PARAM = 2)\n ID,PARAM,Date,Value,SYM\n"
LAYOUTS = {
    "USGS RDB": (RDB + lines("USGS\t001\t{d:%Y-%m-%d}\t4.2\tA\t{cfs}\tA"), {}),
    "USGS API": (
        "x,y,id,parameter_code,time,value,unit_of_measure,last_modified\n"
        + lines("-86.9,40.4,a{d:%j%y},00060,{d:%Y-%m-%d},{cfs},ft^3/s,2025-03-10 23:14:02.1+00:00", FLOWS[::-1]),
        {},
    ),
    "CAMELS": (lines("09999999 {d:%Y %m %d}  {cfs:10.5f} A"), {"unit": "cfs"}),
    "no headings": (lines("{d:%Y-%m-%d},4.2,{q}"), {"unit": "m3/s", "column": 3}),
    "headings behind #": (
        "#Station Name,Dry Creek\n#Unit,cubic meter per second\n#Timestamp,Value,Quality Code,Interpolation Type\n"
        + lines("{d:%Y-%m-%d}T00:00:00.000+10:00,{q},10,603"),
        {},
    ),
    "period in the title": (
        '#,"Daily streamflow (ML/day)"\n#,"Extracted:",14/06/2024\nDate,Flow (ML),Bureau QCode\n'
        + lines("{d:%Y-%m-%d},{ml},A"),
        {},
    ),
    "metadata block": (
        "file,timestamp,2024-02-01T10:00:00\nstation,id,99001\ndataType,units,m3/s\ndata,first,1999-01-01\n"
        + lines("{d:%Y-%m-%d},{q}"),
        {},
    ),
    "units below the headings": ("Date,Level,Flow\n,m,ML/d\n" + lines("{d:%Y-%m-%d},1.2,{ml}"), {}),
    "two-digit years": ("Date,Flow (m3/s)\n" + lines("{d:%d/%m/%y},{q}"), {}),
    "flows and levels": (
        CANADA + lines("Z1,2,{d:%Y/%m/%d},1.2,") + lines("Z1,1,{d:%Y/%m/%d},{q},"),
        {"where": {"param": 1}},
    ),
    "two stations": (
        "indroea;fecha;altura;caudal\n" + lines("7;{d:%d/%m/%Y};0.8;99") + lines("08;{d:%d/%m/%Y};0.8;{q}"),
        {"where": {"indroea": 8}, "unit": "m3/s"},
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(tmp_path, layout):
    text, keys = LAYOUTS[layout]
    assert_same(read(tmp_path, text, **keys))


@pytest.mark.parametrize("heading", ["Station", "Messstelle", "PARAM"])
@pytest.mark.parametrize("second", [FLOWS["2000":], FLOWS], ids=["end to end", "side by side"])
def test_several_series_are_listed_and_never_spliced(tmp_path, heading, second):
    first = FLOWS[: len(DAYS) if second is FLOWS else 365]
    text = f"{heading},Date,Flow (m3/s)\n" + lines("A,{d:%Y-%m-%d},{q}", first) + lines("B,{d:%Y-%m-%d},{q}", second)
    with pytest.raises(InputError, match=f"several series \\({heading} is 'A', 'B'\\).*where: {{{heading}: 'A'}}"):
        read(tmp_path, text)
    assert_same(read(tmp_path, text, where={heading: "b"}), second)
    with pytest.raises(InputError, match=r"no row has 'C'.*'A', 'B'"):
        read(tmp_path, text, where={heading: "C"})


def test_stations_may_be_joined_but_not_parameters(tmp_path):
    rows = lines("Z1,1,{d:%Y/%m/%d},{q},", FLOWS[:365]) + lines("Z2,1,{d:%Y/%m/%d},{q},", FLOWS[365:])
    assert_same(read(tmp_path, CANADA + rows, where={"ID": ["Z1", "Z2"]}))
    levels = CANADA + rows.replace("Z2,1", "Z1,2")
    with pytest.raises(InputError, match="several series"):
        read(tmp_path, levels, where={"PARAM": [1, 2]})
    with pytest.raises(InputError, match=r"Water Level \(m\)', which is a level"):
        read(tmp_path, levels, where={"PARAM": 2}, unit="m3/s")


def test_flags_and_calendar_columns_are_not_stations(tmp_path):
    text = "WY,Season,Date,Flow (m3/s),Approved\n" + "".join(
        f"WY{day.year + (day.month > 9)},{'wet' if day.month < 5 else 'dry'},{day:%Y-%m-%d},{q},{day.year < 2000}\n"
        for day, q in FLOWS.items()
    )
    assert_same(read(tmp_path, text))


def test_a_row_for_each_month_with_a_column_for_each_day(tmp_path):
    days = ";".join(f"Vazao{day:02}" for day in range(1, 32))
    text = f"EstacaoCodigo;NivelConsistencia;Data;Media;{days};{days.replace(';', 'Status;')}Status\n"
    for month, flows in reversed(list(FLOWS.groupby(DAYS.to_period("M")))):
        for level in (1, 2):
            cells = [str(q / (3 - level)).replace(".", ",") for q in flows] + [""] * (31 - len(flows))
            text += f"9;{level};01/{month.month:02}/{month.year};1,5;{';'.join(cells)}{';1' * 31}\n"
    with pytest.raises(InputError, match="NivelConsistencia is '1', '2'"):
        read(tmp_path, text, unit="m3/s")
    assert_same(read(tmp_path, text, unit="m3/s", where={"NivelConsistencia": 2}, decimal=","))


@pytest.mark.parametrize("days", [(1, 11, 21), (5, 15, 25), (10, 20, 31)])
def test_ten_day_totals_are_spread_over_their_own_days(tmp_path, days):
    text = "Date,Inflow (hm3)\n"
    for month in pd.period_range("2001-01", "2001-12", freq="M"):
        for day, length in zip(days, (10, 10, month.days_in_month - 20), strict=True):
            text += f"{month}-{min(day, month.days_in_month):02},{length * 0.864}\n"
    assert_same(read(tmp_path, text), pd.Series(10.0, pd.date_range("2001-01-01", "2001-12-31")))


def test_the_century_of_two_digit_years_is_stated_and_can_be_set(tmp_path):
    months = pd.Series(1.0, pd.date_range("1921-01", "2010-12", freq="MS"))
    text = "Month,Flow (m3/s)\n" + lines("{d:%b-%y},{q}", months)
    assert_same(series := read(tmp_path, text), months)
    assert "read as 1921 to 2010" in series.notices[0].text
    assert read(tmp_path, text, first_year=2021).values.index[-1] == pd.Timestamp("2110-12")


def test_rows_of_water_years_get_their_calendar_years(tmp_path):
    months = pd.Series(np.arange(1.0, 25), pd.date_range("2000-10", periods=24, freq="MS"))
    rows = "".join(f"{month.year + (month.month > 9)},{month:%b},{q}\n" for month, q in months.items())
    assert_same(read(tmp_path, "Water year,Month,Flow (m3/s)\n" + rows), months)


def test_grdc_takes_the_original_where_none_is_calculated(tmp_path):
    head = "# GRDC STATION DATA FILE\n# Unit of measure: m³/s\nYYYY-MM-DD;hh:mm; Original; Calculated; Flag\n"
    rows = "1951-01-00;--:--; 20.000; -999.000; 0\n1951-02-00;--:--; 30.000; 10.000; 0\n1951-03-00;--:--;-999;-999;0"
    np.testing.assert_equal(read(tmp_path, head + rows).values.to_numpy(), [20, 10, np.nan])


def test_grdc_netcdf(tmp_path):
    with netCDF4.Dataset(tmp_path / "GRDC.nc", "w") as file:
        file.createDimension("time", len(DAYS) + 100)
        file.createDimension("id", 2)
        file.createVariable("id", "i8", "id")[:] = [111, 222]
        file.createVariable("station_name", str, "id")[:] = np.array(["UPPER", "LOWER"], dtype=object)
        time = file.createVariable("time", "i8", "time")
        time.units, time[:] = "days since 1700-01-01", np.arange(-100, len(DAYS)) + (DAYS[0].toordinal() - 620548)
        flows = file.createVariable("runoff_mean", "f4", ("time", "id"), fill_value=-999)
        flows.units, flows[:, 0], flows[100:, 1] = "m3/s", 3, FLOWS.to_numpy()
    with pytest.raises(InputError, match="id is '111', '222'; station_name is 'UPPER', 'LOWER'"):
        read_series(SeriesFile(file=tmp_path / "GRDC.nc"), "flow")
    for where in ({"id": 222}, {"station_name": "Lower"}):
        assert_same(read_series(SeriesFile(file=tmp_path / "GRDC.nc", where=where), "flow"))


def market(times, prices, quote='"', sequence="Without Sequence"):
    rows = [
        (f"{time:%d/%m/%Y %H:%M:%S} - {time + pd.Timedelta('1h'):%d/%m/%Y %H:%M:%S}", "BZN|XX", sequence, price, "")
        for time, price in zip(times, prices, strict=True)
    ]
    head = ("MTU (CET/CEST)", "Area", "Sequence", "Day-ahead Price (EUR/MWh)", "Intraday Price (EUR/MWh)")
    return "".join(",".join(f"{quote}{cell}{quote}" for cell in row) + "\n" for row in (head, *rows))


@pytest.mark.parametrize("quote", ['"', ""])
def test_a_market_that_goes_from_hours_to_quarters_through_both_clock_changes(tmp_path, quote):
    hours = pd.date_range("2025-03-28", "2025-10-01", freq="h", tz="CET", inclusive="left")
    quarters = pd.date_range("2025-10-01", "2025-10-28", freq="15min", tz="CET", inclusive="left")
    prices = np.arange(len(hours) + len(quarters)) % 97 - 5.5
    values, step_hours = read(tmp_path, market(hours.append(quarters), prices, quote), "price").unbroken()
    assert step_hours == 0.25
    np.testing.assert_array_equal(values, np.r_[np.repeat(prices[: len(hours)], 4), prices[len(hours) :]])


def test_a_market_with_two_sequences_asks_which(tmp_path):
    hours = pd.date_range("2026-01-13", periods=48, freq="h")
    text = market(hours, [1] * 48, sequence="Sequence 1") + market(hours, [2] * 48, sequence="Sequence 2")
    with pytest.raises(InputError, match="Sequence is 'Sequence 1', 'Sequence 2'"):
        read(tmp_path, text, "price")
    assert list(read(tmp_path, text, "price", where={"Sequence": "Sequence 2"}).values) == [2] * 48


def test_hours_numbered_1_to_24(tmp_path):
    rows = "".join(f"2020-06-{day},{hour},{hour}\n" for day in (15, 16) for hour in range(1, 25))
    values = read(tmp_path, "Date,Hour,Price ($/MWh)\n" + rows, "price").values
    assert (values.index[0], values.iloc[0], len(values)) == (pd.Timestamp("2020-06-15"), 1, 48)


def test_a_stray_9999_stops_the_run_or_is_warned_of(tmp_path):
    def with_9999(flows):
        return "Date,Flow (m3/s)\n" + lines("{d:%Y-%m-%d},{q}", flows.mask(DAYS.isin(DAYS[[430, 480]]), 9999))

    with pytest.raises(InputError, match=r"line 432: 9999 looks like a code.*`missing: 9999`"):
        read(tmp_path, with_9999(FLOWS))
    assert read(tmp_path, with_9999(FLOWS), missing=9999).gaps == 2
    big_river = FLOWS.mask(DAYS.year == 1999, FLOWS * 1000)
    assert "9999 stands far above the values around it, 2 times" in read(tmp_path, with_9999(big_river)).notices[0].text
    assert not read(tmp_path, with_9999(FLOWS * 700)).notices


MONTHS = pd.Series(np.arange(1.0, 25), pd.date_range("2000-10", periods=24, freq="MS"))
HALF_HOURS = pd.Series(np.arange(1.0, 97), pd.date_range("2001-01-01", periods=96, freq="30min"))
ROWS = "{d:%Y-%m-%d},{q}"
AWKWARD = {
    "a measured column named like a station": ("Date,Flow (m3/s),Gauge\n" + lines(ROWS + ",{q}"), {"column": 2}, FLOWS),
    "a place named like a unit": ("Date,Six Mile Creek\n" + lines(ROWS), {"unit": "m3/s"}, FLOWS),
    "a place named like a multiplier": ("Date,Thousand Springs (m3/s)\n" + lines(ROWS), {}, FLOWS),
    "a heading on two lines": (",Thousand\nDate,m3/day\n" + lines("{d:%Y-%m-%d},{ml}"), {}, FLOWS),
    "tables side by side": (
        "Date,A (m3/s),Date,B (m3/s)\n" + lines("1990-01-01,1.5," + ROWS) + "1990-01-02,1.5,,\n",
        {"column": "B (m3/s)"},
        FLOWS,
    ),
    "the end before the start": (
        "End date,Start date,Flow (m3/s)\n"
        + "".join(f"{d + pd.DateOffset(months=1)},{d},{q}\n" for d, q in MONTHS.items()),
        {},
        MONTHS,
    ),
    "months that end at 24:00": (
        "Date,Flow (m3/s)\n" + lines("{d:%d%b%Y} 24:00,{q}", MONTHS.shift(freq="ME")),
        {},
        MONTHS,
    ),
    "local midnights in UTC": (
        "Date,Flow (m3/s)\n" + lines("{d:%Y-%m-%dT%H:%M}Z,{q}", MONTHS.shift(-1, freq="h")),
        {},
        MONTHS,
    ),
    "times of day alone": ("Time,Flow (m3/s)\n" + lines("{d:%H:%M},{q}", HALF_HOURS), {}, HALF_HOURS),
    "a column of minutes": (
        "Year,Month,Day,Hour,Minute,Flow (m3/s)\n" + lines("{d:%Y,%m,%d,%H,%M},{q}", HALF_HOURS),
        {},
        HALF_HOURS,
    ),
    "monthly volumes and then daily ones": (
        "Date,Volume (ML)\n"
        + "".join(f"{d:%Y-%m-%d},{86.4 * d.days_in_month}\n" for d in pd.date_range("1997-01", "1998-12", freq="MS"))
        + lines("{d:%Y-%m-%d},{ml}"),
        {},
        FLOWS.reindex(pd.date_range("1997-01-01", DAYS[-1]), fill_value=1.0),
    ),
    "blanks in aligned text": (
        "Date       Flow(m3/s) Level(m)\n"
        + lines("{d:%Y-%m-%d} {q:10.3f} 1.25", FLOWS.mask(DAYS.day == 9)).replace("nan", "   "),
        {},
        FLOWS.mask(DAYS.day == 9),
    ),
}


@pytest.mark.parametrize("layout", AWKWARD)
def test_awkward_layouts(tmp_path, layout):
    text, keys, expected = AWKWARD[layout]
    assert_same(read(tmp_path, text, **keys), expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Date,Flow (m3/s) at dam site,Spill (m3/s)\n" + lines(ROWS + ",1.5"), "several columns"),
        ("Date,Pegel Maxau,Worms\n" + lines(ROWS + ",1.5"), "several columns"),
        ("All values x 1000\nDate,Volume (m3)\n" + lines(ROWS), "not wholly understood"),
        ("Flows in 1000 acre-feet\nDate,Volume (acre-feet)\n" + lines(ROWS), "not wholly understood"),
        ("Flows converted from cfs\nDate,Flow\n" + lines(ROWS), "not wholly understood"),
        ("Unit: cfs\nDate,Flow (m3/s)\n" + lines(ROWS), "two units"),
        ("Mean daily flow\nMonth,Flow (ML)\n" + lines(ROWS, MONTHS), "two units"),
        ("Date,Flow\n,m3/s\n" + lines(ROWS, FLOWS[:9]) + "Date,Flow\n,cfs\n" + lines(ROWS, FLOWS[9:]), "another table"),
        ("Month,Flow (m3/s)\n" + "".join(f"{letter},1.5\n" for letter in "ONDJFMAMJJAS"), "not a known date or month"),
        ("Year,Flow (m3/s)\n" + "".join(f"{year},1.5\n" for year in range(2001, 2013)), "not a known date or month"),
        ("Year,Month,Flow (m3/s)\n" + lines("2001,{d:%b},{q}", MONTHS[:12]), "`water year`"),
    ],
    ids=range(11),
)
def test_what_could_be_read_in_two_ways_is_asked_about(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


@pytest.mark.parametrize("period", [("2023-03-20", "2023-11-01"), ("2023-10-20", "2024-04-05")])
def test_a_markets_days_of_23_and_25_hours(tmp_path, period):
    times = pd.date_range(*period, freq="h", tz="CET", inclusive="left").to_series()
    rows = zip(times, times.groupby(times.dt.date).cumcount() + 1, strict=True)
    text = "Date,Hour,Price (EUR/MWh)\n" + "".join(f"{time:%Y-%m-%d},{hour},{time.hour}.5\n" for time, hour in rows)
    values = read(tmp_path, text, "price").values
    assert list(values) == list(values.index.hour + 0.5) == list(times.dt.hour + 0.5)


def zipped(data):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("export/s.csv", data)
        archive.writestr("__MACOSX/export/._s.csv", b"\0")
    return packed.getvalue()


# Each unit's spellings, and its size in m³/s in a step of so many days, on 100 km². None of these comes from Headpond.
UNITS = [
    (["m3/s", "m³/s", "cumecs", "m3 s-1", "cubic metres per second"], lambda _: 1),
    (["cfs", "ft^3/s", "cusecs"], lambda _: CFS),
    (["1000 cfs", "kcfs", "x1000 ft3/s", "cfs x 1000", "thousands of cfs"], lambda _: 1000 * CFS),
    (["l/s", "L/sec"], lambda _: 1e-3),
    (["ML/day", "Ml/d", "1000 m3/day", "Tsd. m3/d", "10³ m³/d", "103 m3/d"], lambda _: 1000 / 86400),
    (["hm3", "MCM", "Mm³", "10^6 m3", "million m3", "M m3", "106 m3", "mill. m3"], lambda days: 1e6 / 86400 / days),
    (["acre-feet", "ac-ft", "AF"], lambda days: 43560 * CFS / 86400 / days),
    (["l/s/km2", "l s-1 km-2", "l/s km²"], lambda _: 0.1),
    (["mm/day", "mm d-1"], lambda _: 1e5 / 86400),
    (["MGD"], lambda _: 3785.411784 / 86400),
]
PLACES = ["Flow ({})", "Flow [{}]", "Flow in {}", "Q {}", "title", "note", "comment", "row", "column", "nowhere"]
DATES = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m/%d/%y", "%y-%m-%d", "%d-%b-%y", "%Y%m%d", "apart"]
DATES += ["%Y%m%d1200", "%Y%m%d/0900", "%Y%m%d 0000", "%d%b%Y 2400", "%Y%m%dT060000Z", "%Y年%m月%d日"]
ABOVE = [[], [["Datum history:"], ["01.01.1980", "411"], ["01.01.1995", "410"], ["Kind:", "river"], ["Values:"]]]
BELOW = [[], [[""], ["1990-2020", "17"], [""], ["Change from last issue", "-2"]], [["Total", "660"]]]
PACKINGS = {"": bytes, ".gz": gzip.compress, ".bz2": bz2.compress, ".xz": lzma.compress, ".zip": zipped}


@st.composite
def saved_records(draw):
    """A known record as someone might save it, and the keys that would answer any question."""
    start = pd.Timestamp(draw(st.integers(1955, 2015)), draw(st.integers(1, 12)), 1)
    step = draw(st.sampled_from(["MS", "D", "D", "7D"]))
    times = pd.date_range(start, periods=draw(st.integers(12, 70)), freq=step)
    flows = pd.Series(np.random.default_rng(draw(st.integers(0, 99))).uniform(2, 30, len(times)), times)
    (spellings, size), place, date = (draw(st.sampled_from(options)) for options in (UNITS, PLACES, DATES))
    unit, separator = draw(st.sampled_from(spellings)), draw(st.sampled_from(",;\t|"))
    mark, stations = draw(st.sampled_from("." if separator == "," else ".,")), draw(st.sampled_from(["", "A", "AB"]))
    dated = ["Year", "Month", "Day"] if date == "apart" else ["Date"]
    head = [*["Site"] * bool(stations), *dated, place.format(unit) if "{" in place else "Value"]
    above = {"title": [f"River flows ({unit})"], "note": [f"Unit{separator}{unit}"], "comment": [f"# Units: {unit}"]}
    rows = (
        draw(st.sampled_from(ABOVE))
        + [[line] for line in above.get(place, [])]
        + [head + ["Unit"] * (place == "column")]
    )
    rows += [[""] * (len(head) - 1) + [unit]] if place == "row" else []
    for station in stations or [None]:
        for time, q in flows[:: draw(st.sampled_from([1, -1]))].items():
            days = {"MS": time.days_in_month, "D": 1, "7D": 7}[step]
            value = f"{q / size(days) * (3 if station == 'B' else 1):.9g}"
            when = [time.year, time.month, time.day] if date == "apart" else [f"{time:{date}}"]
            rows.append([*[station] * bool(station), *when, value.replace(".", mark), *[unit] * (place == "column")])
    if draw(st.booleans()):
        rows[-3] = [*rows[-3], "", "A note in the margin"]
    rows += draw(st.sampled_from(BELOW))
    if step == "7D":
        flows = flows.reindex(pd.date_range(start, periods=7 * len(times))).ffill()
    answers = {
        "`unit`": {"unit": "1e6 US gallons/day" if unit == "MGD" else spellings[0]},
        "`where`": {"where": {"Site": "A"}},
        "`decimal`": {"decimal": mark},
        "`date_order`": {"date_order": {"d": "dmy", "m": "mdy"}.get(date[1], "ymd")},
    }
    return "\n".join(separator.join(map(str, row)) for row in rows), answers, flows


@settings(max_examples=300)
@given(saved_records(), st.sampled_from(list(PACKINGS)))
def test_a_known_record_comes_back_or_gets_questions_that_one_answer_settles(tmp_path_factory, record, packing):
    (text, answers, flows), file = record, tmp_path_factory.getbasetemp() / f"s.csv{packing}"
    file.write_bytes(PACKINGS[packing](text.encode()))
    try:
        series = read_series(SeriesFile(file=file), "flow", 100)
    except InputError as questions:
        asked = [key for key in answers if key in questions.mend]
        assert asked, questions
        event(f"asked {len(asked)}")
        keys = {name: value for key in asked for name, value in answers[key].items()}
        series = read_series(SeriesFile(file=file, **keys), "flow", 100)
    assert_same(series, flows)
    pasted = yaml.load(layout_text(series.layout), yaml.BaseLoader)
    assert_same(read_series(SeriesFile(file=file, **pasted), "flow", 100), flows)


@settings(max_examples=60)
@given(st.integers(1950, 2015), st.booleans(), st.sampled_from([",", ";", "\t", " "]), st.sampled_from([1, 10]))
def test_a_yearbook_comes_back(tmp_path_factory, year, days_down, separator, first_month):
    first_month = first_month if days_down else 1
    days = pd.date_range(f"{year}-{first_month}-1", periods=25, freq="MS")
    days = pd.date_range(days[0], days[-1], inclusive="left")
    flows, text = pd.Series(np.random.default_rng(year).uniform(2, 30, len(days)).round(2), days), ""
    for name, own in flows.groupby(days.year + ((days.month >= first_month) & (first_month > 1))):
        table = own.groupby([own.index.day, own.index.strftime("%b")], sort=False).first().unstack(sort=False)
        table = table.rename_axis(index="Day", columns="Month").pipe(lambda grid: grid if days_down else grid.T)
        table.loc["Mean"] = table.mean().round(2)
        rows = table.reset_index().to_string(index=False, na_rep="", header=True) if separator == " " else None
        text += f"Year: {name}\nFlows in m3/s\n{(rows or table.to_csv(sep=separator)).strip(chr(10))}\n\n"
    assert_same(read(tmp_path_factory.getbasetemp(), text), flows)
