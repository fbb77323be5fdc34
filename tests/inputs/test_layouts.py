"""The layout of a table: guessed or given, and the kinds of file that need care."""

import re
import zipfile

import numpy as np
import pandas as pd
import pytest

from headpond import InputError
from headpond.config.base import SeriesFile
from headpond.inputs.series.reader import read_series
from headpond.inputs.units.text import parse_unit
from helpers import cli, write_project

DAYS = pd.date_range("2001-01-01", "2002-12-31")
FLOWS = pd.Series(np.round(10 + 5 * np.sin(np.arange(len(DAYS)) / 58), 3), DAYS)


def read(tmp_path, text, quantity="flow", **keys):
    (tmp_path / "s.csv").write_text(text, encoding="utf-8")
    return read_series(SeriesFile(file=tmp_path / "s.csv", **keys), quantity, 100)


def lines(pattern, flows=FLOWS):
    return "".join(pattern.format(d=day, q=q, comma=f"{q:.3f}".replace(".", ",")) + "\n" for day, q in flows.items())


GUESSED = {
    "day, month and year with no headings": lines("9999\t{d.day}\t{d.month}\t{d.year}\t{q}"),
    "month, day and year with no headings": lines("{d.month} {d.day} {d.year} {q}"),
    "a time in a column of its own": lines("{d:%Y%m%d} 0900 {q}"),
    "days of the year": "YEAR,DOY,Q\n" + lines("{d.year},{d.day_of_year},{q}"),
    "a sensor's number before the date": "SENSOR,DATE TIME,VALUE\n" + lines("8,{d:%Y%m%d} 0000,{q}"),
    "a datum's history": "since:;m\n01.01.1980;411,20\nUnit:;m3/s\nValues:\n" + lines("{d:%d.%m.%Y} 00:00:00;{comma}"),
    "a time that wanders": "Date,Q\n"
    + "".join(f"{day + pd.Timedelta(minutes=420 + day.day * 7)},{q}\n" for day, q in FLOWS.items()),
}


@pytest.mark.parametrize("kind", GUESSED)
def test_kinds_that_need_no_keys(tmp_path, kind):
    pd.testing.assert_series_equal(
        read(tmp_path, GUESSED[kind], unit="m3/s").values, FLOWS, check_index_type=False, check_freq=False
    )


GIVEN = {
    "an unknown spelling": (
        "t,q\n" + lines("{d:%Y}d{d:%j},{q}"),
        {"time": {"date": "t"}, "date_format": "%Yd%j", "heading_line": 1},
    ),
    "unknown headings": (
        "vuosi,kk,pv,q\n" + lines("{d:%Y,%m,%d},{q}"),
        {"time": {"year": 1, "month": "kk", "day": "pv"}},
    ),
    "values above the values": ("2001-01-01,999\n" * 30 + lines("{d:%Y-%m-%d},{q}"), {"first_line": 31}),
    "values below the values": (lines("{d:%Y-%m-%d},{q}") + "2003-01-01,999\n", {"foot_lines": 1}),
    "flags on the numbers": (lines("{d:%Y-%m-%d},{q}E"), {"flags": "E", "column": 2}),
    "commas in the notes": (lines("{d:%Y-%m-%d} {q} a,b,c"), {"separator": "space"}),
}


@pytest.mark.parametrize("kind", GIVEN)
def test_any_part_of_a_layout_can_be_given(tmp_path, kind):
    text, keys = GIVEN[kind]
    np.testing.assert_array_equal(read(tmp_path, text, unit="m3/s", **keys).values[DAYS].to_numpy(), FLOWS)
    assert len(read(tmp_path, text, unit="m3/s", **keys).values) == len(DAYS)


def test_months_under_unknown_names(tmp_path):
    text = "rok,I,II,III,IV,V,VI,VII,VIII,IX,X,XI,XII\n2001," + ",".join(map(str, range(1, 13)))
    series = read(tmp_path, text, unit="m3/s", shape="months_across", column="I")
    assert series.dated and list(series.calendar_means()) == list(range(1, 13))


def test_a_refusal_asks_all_its_questions(tmp_path):
    text = "Date,A,B\n" + lines("{d:%Y-%m-%d},{q},{q}", FLOWS.mask(DAYS.day == 5)).replace("nan", "dry?")
    with pytest.raises(InputError, match=r"(?s)`column`.*Also.*missing: \['dry\?'\].*Also.*`unit`"):
        read(tmp_path, text)


def test_no_advice_leads_to_a_wrong_reading(tmp_path):
    hours = pd.Series(np.arange(48.0) % 24 + 20, pd.date_range("2001-01-01", periods=48, freq="h"))
    for form in ("{d:%H} - {next:%H}", "{d.hour}h-{next.hour}h"):
        rows = [f"{d:%Y-%m-%d},{form.format(d=d, next=d + pd.Timedelta('1h'))},{q}\n" for d, q in hours.items()]
        assert list(read(tmp_path, "Date,Period,EUR/MWh\n" + "".join(rows), "price").values) == list(hours)
    with pytest.raises(InputError, match="If those are times of day"):
        read(tmp_path, "Date,Period,EUR/MWh\n" + lines("{d:%Y-%m-%d},P{d.hour},{q}", hours), "price")
    with pytest.raises(InputError, match="`flags`") as refusal:
        read(tmp_path, "Date,Q (m3/s)\n" + lines("{d:%Y-%m-%d},{q}").replace(",15.0\n", ",>15\n"))
    assert "missing" not in refusal.value.mend
    for spelling in ("(15)", "15-", "15k"):
        with pytest.raises(InputError, match=r"is not a number.*Correct it\.$"):
            read(tmp_path, "Date,Q (m3/s)\n" + lines("{d:%Y-%m-%d},{q}").replace(",15.0\n", f",{spelling}\n"))


def test_readings_taken_more_often_in_a_flood_count_for_no_more(tmp_path):
    times = DAYS.union(pd.date_range("2001-03-01", "2001-03-03", freq="10min")).union(DAYS[::3] + pd.Timedelta("7h"))
    flood = 90 * np.maximum(1 - np.abs((times - pd.Timestamp("2001-03-02")) / pd.Timedelta("1D")), 0)
    readings = pd.Series(10 + flood, times).drop(times[(times > "2002-06-01") & (times < "2002-06-20")])
    values = read(tmp_path, "Time,Q (m3/s)\n" + lines("{d},{q}", readings)).values
    np.testing.assert_allclose(values["2001-02-28":"2001-03-03"], [10, 55, 55, 10])
    assert values["2002-06-01":"2002-06-19"].isna().all() and values.isna().sum() == 19


def test_three_readings_a_day_and_a_gauging_every_week_or_so(tmp_path):
    thrice = pd.concat([FLOWS.shift(freq=f"{hour}h") for hour in (8, 12, 16)]).sort_index()
    np.testing.assert_allclose(read(tmp_path, "Time,Q (m3/s)\n" + lines("{d},{q}", thrice)).values, FLOWS, rtol=0.005)
    visits = FLOWS.iloc[np.cumsum(np.random.default_rng(1).integers(4, 12, 90))]
    series = read(tmp_path, "Date,Q (m3/s)\n" + lines("{d:%Y-%m-%d},{q}", visits))
    np.testing.assert_allclose(series.values, FLOWS[series.values.index], rtol=0.015)
    assert not series.has_each_day
    with pytest.raises(InputError, match="is a total"):
        read(tmp_path, "Date,Q (mcm)\n" + lines("{d:%Y-%m-%d},{q}", visits))


def test_negative_inflows_keep_the_mean_but_a_code_is_asked_about(tmp_path):
    noisy = FLOWS.copy()
    noisy.iloc[[30, 200, 400, -1]] = -5.1, -2.2, -14.0, -0.7
    values = read(tmp_path, "Date,Inflow (m3/s)\n" + lines("{d:%Y-%m-%d},{q}", noisy)).values
    assert values.min() == 0 and values.mean() == pytest.approx(noisy.mean(), rel=1e-12)
    coded = "Date,Inflow (m3/s)\n" + lines("{d:%Y-%m-%d},{q}", FLOWS.mask(DAYS.day == 3, -1))
    with pytest.raises(InputError, match=r"-1 is negative.*`signed: true`"):
        read(tmp_path, coded)
    assert read(tmp_path, coded, signed=True).values.mean() == pytest.approx(FLOWS.mask(DAYS.day == 3, -1).mean())


@pytest.mark.parametrize(
    ("head", "row", "is_warned_of"),
    [
        ("Date,Series,Q (m3/s)", "Monatsmaxima,", True),
        ("Date,Max flow (m3/s)", "", True),
        ("Monthly peak discharges\nDate,Q (m3/s)", "", True),
        ("Maximum flow: 200\nDate,Station,Q (m3/s)", "Pikes Peak,", False),
        ("Date,15-min flow (m3/s)", "", False),
    ],
)
def test_maxima_do_not_pass_for_means(tmp_path, head, row, is_warned_of):
    series = read(tmp_path, f"{head}\n" + lines("{d:%Y-%m-%d}," + row + "{q}"))
    assert any("the highest or the lowest" in notice.text for notice in series.notices) == is_warned_of


def test_a_yearbook_whose_blanks_have_closed_up_is_refused(tmp_path):
    months = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
    rows = [
        [day] + [month for month in range(1, 13) if day <= pd.Period(f"2001-{month}").days_in_month]
        for day in range(1, 32)
    ]
    with pytest.raises(InputError, match="a day that does not exist"):
        read(tmp_path, "\n".join(",".join(map(str, row)) for row in [[2001], ["Day", *months], *rows]), unit="m3/s")


def test_a_zip_of_several_files_asks_which(tmp_path):
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.writestr("data/a.csv", lines("{d:%Y-%m-%d},{q}"))
        archive.writestr("readme.txt", "Flows")
    with pytest.raises(InputError, match=r"'data/a.csv', 'readme.txt'.*`member`"):
        read_series(SeriesFile(file=tmp_path / "all.zip", unit="m3/s"), "flow")
    assert len(read_series(SeriesFile(file=tmp_path / "all.zip", unit="m3/s", member="a.csv"), "flow").values) == 730
    (tmp_path / "all.zip").write_bytes((tmp_path / "all.zip").read_bytes()[:500])
    with pytest.raises(InputError, match="cannot be unpacked"):
        read_series(SeriesFile(file=tmp_path / "all.zip"), "flow")


def test_more_spellings_of_units():
    assert parse_unit("MMC") == parse_unit("M m3") == parse_unit("M m³") == parse_unit("hm3")
    assert parse_unit("Mcft").size == pytest.approx(28_316.85)
    assert parse_unit("ml/s") is None and parse_unit("m m3") is None and parse_unit("ML/s").size == 1000


def test_check_prints_a_layout_that_can_be_pasted(tmp_path):
    (tmp_path / "q.csv").write_text("Dry Creek\nDatum;Pegel (m);Q (l/s)\n" + lines("{d:%d.%m.%Y};1,2;{comma}0"))
    project = write_project(tmp_path, format_version=2, nodes={"a": {"local_km2": 1}})
    start = project.read_text()
    project.write_text(start + "hydrology: {gauge: {file: q.csv, at: a}}")
    said = cli("check", project).stdout
    layout = re.search(r"Its layout: \{(.*)\}", said)[1]
    assert "heading_line: 2" in layout and "time: {date: Datum}" in layout and "unit: l/s" in layout
    project.write_text(start + f"hydrology: {{gauge: {{file: q.csv, at: a, {layout}}}}}")
    assert cli("check", project).stdout == said.replace("read as Q (l/s)", "read as l/s")


@pytest.mark.parametrize("later", ["Final,{d:%d-%b-%Y},{q}", "Not approved,{d:%Y-%m-%d},{q}"])
def test_rows_pasted_below_a_blank_line_are_kept(tmp_path, later):
    text = "Status,Date,Q\n" + lines("Final,{d:%Y-%m-%d},{q}", FLOWS[:-10]) + "\n" + lines(later, FLOWS[-10:])
    assert read(tmp_path, text, unit="m3/s").values.tolist() == FLOWS.tolist()


@pytest.mark.parametrize("title", ["1991-2020", "Means since year 1965"])
def test_a_mean_year_takes_no_date_from_its_title(tmp_path, title):
    series = read(tmp_path, f"{title}\nMonth,Q (m3/s)\n" + "".join(f"{m},{m}\n" for m in [10, 11, 12, *range(1, 10)]))
    assert (series.dated, series.calendar_means().tolist()) == (False, list(range(1, 13)))


def aligned_yearbook(title, blank_month=None):
    months = pd.date_range("2001", periods=12, freq="MS")
    rows = [["Day", *months.strftime("%b")]]
    for day in range(1, 32):
        values = ["" if month.month == blank_month else month.month for month in months]
        rows.append(
            [day, *(q if day <= month.days_in_month else "---" for q, month in zip(values, months, strict=True))]
        )
    return title + "\n" + "".join("".join(f"{cell:>6}" for cell in row) + "\n" for row in rows)


@pytest.mark.parametrize("note", ["Rating curve of year 1998", "2044"])
def test_a_yearbook_keeps_its_year_and_the_months_beside_a_blank_one(tmp_path, note):
    values = read(tmp_path, aligned_yearbook(f"Year: 2001\n{note}", blank_month=3), unit="m3/s").values
    assert values.index.equals(DAYS[:365])
    np.testing.assert_array_equal(values, np.where(values.index.month == 3, np.nan, values.index.month))


def test_two_years_above_a_yearbook_are_asked_about(tmp_path):
    with pytest.raises(InputError, match="1965 and 2001"):
        read(tmp_path, aligned_yearbook("Flows for 2001\nOpened in year 1965"), unit="m3/s")


def test_blocks_of_four_hours(tmp_path):
    times = pd.date_range("2001", periods=2190, freq="4h")
    rows = "".join(f"{t:%Y-%m-%d},{t.hour:02}-{t.hour + 4:02},{t.hour}\n" for t in times)
    series = read(tmp_path, "Date,Block,Price (EUR/MWh)\n" + rows, "price")
    assert (series.step_hours, series.values.mean()) == (4, 10)


@pytest.mark.parametrize("is_listed", [DAYS.day_of_week == 0, DAYS.day.isin([1, 11, 21])])
def test_longer_rows_before_daily_ones_count_in_the_mean_but_give_no_peaks(tmp_path, is_listed):
    flows = pd.Series(np.where(DAYS.year == 2001, 20.0, 10.0), DAYS)
    series = read(tmp_path, lines("{d:%Y-%m-%d},{q}", flows[is_listed | (DAYS.year == 2002)]), unit="m3/s")
    assert series.values.tolist() == flows.tolist()
    assert (series.own_days[:"2001-12-30"].count(), series.own_days["2002"].count()) == (0, 365)


@pytest.mark.parametrize("negatives", [[-1, -2, -3] * 10, [-9] * 5 + [-0.1 * n for n in range(1, 10)]])
def test_codes_are_not_taken_for_negative_flows(tmp_path, negatives):
    flows = FLOWS.copy()
    flows.iloc[60 : 60 + len(negatives)] = negatives
    with pytest.raises(InputError, match=f"{min(negatives)}(.0)? is negative"):
        read(tmp_path, lines("{d:%Y-%m-%d},{q}", flows), unit="m3/s")


@pytest.mark.parametrize(
    ("top", "are_maxima"),
    [
        ("Station 1234: maximum discharge (m3/s), 2001-2002\nDate,Q", True),
        ("Date,Maximum daily mean flow", True),
        ("Maximum discharge in 2001 was 250 m3/s\nDate,Q", False),
        ("Station 1234: Pikes Peak\nDate,Q", False),
    ],
)
def test_maxima_under_a_title_with_figures(tmp_path, top, are_maxima):
    series = read(tmp_path, top + "\n" + lines("{d:%Y-%m-%d},{q}"), unit="m3/s")
    assert any("the highest or the lowest" in notice.text for notice in series.notices) == are_maxima


def test_years_and_iso_weeks(tmp_path):
    mondays = pd.Series(np.arange(110.0), pd.date_range("2003-12-01", periods=110, freq="7D"))  # 2004 has 53.
    values = read(tmp_path, "Year,Week,Flow (m3/s)\n" + lines("{d:%G,%V},{q}", mondays)).values
    assert (values.index[0], values.tolist()) == (mondays.index[0], np.repeat(mondays, 7).tolist())


def test_a_gauge_that_is_read_only_on_weekdays(tmp_path):
    series = read(tmp_path, lines("{d:%Y-%m-%d} 12:00,{q}", FLOWS[DAYS.day_of_week < 5]), unit="m3/s")
    np.testing.assert_allclose(series.values[1:-1], FLOWS[1:-1], atol=0.01)


def test_compact_stamps_that_a_workbook_keeps_as_numbers(tmp_path):
    stamps = DAYS.strftime("%Y%m%d1200").astype("int64")
    FLOWS.set_axis(stamps).to_excel(tmp_path / "s.xlsx", header=False)
    series = read_series(SeriesFile(file=tmp_path / "s.xlsx", unit="m3/s"), "flow")
    assert (series.values.index[0], series.values.tolist()) == (DAYS[0], FLOWS.tolist())
