"""Series as people save them: the right values, or a message that names the cause."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

from headpond import InputError
from headpond.config.base import SeriesFile
from headpond.inputs.series.reader import read_series

DAYS = pd.date_range("2020-01-01", "2021-12-31")
FLOWS = np.round(1000.25 + 900 * np.sin(np.arange(len(DAYS)) / 50), 2)
MONTHS = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"


def read(tmp_path, text, quantity="flow", encoding="utf-8", **options):
    (tmp_path / "s.csv").write_text(text, encoding=encoding, newline="")
    return read_series(SeriesFile(file=tmp_path / "s.csv", **{"unit": "m3/s"} | options), quantity)


def daily(date="%Y-%m-%d", separator=",", number=lambda flow: f"{flow:.2f}", end="\n"):
    return end.join(
        [f"Date{separator}Débit", *(f"{day:{date}}{separator}{number(q)}" for day, q in zip(DAYS, FLOWS, strict=True))]
    )


def german(flow):
    return f"{flow:,.2f}".translate(str.maketrans(",.", ".,"))


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (daily(), "utf-8-sig"),
        (daily(end="\r\n", separator="\t"), "utf-16"),
        (daily("%d.%m.%Y", ";", german), "cp1252"),
        (daily("%m/%d/%Y", number=lambda flow: f'"{flow:,.2f}"'), "utf-8"),
        (daily("%d-%b-%Y", "   "), "utf-8"),
        (daily('"%B %d, %Y"'), "utf-8"),
        (daily("%Y%m%d"), "utf-8"),
        (daily("%Y-%m-%dT09:00:00+10:00"), "utf-8"),
        ("River gauge\nLatitude,41.7\n\n" + daily() + "\n\nTotal,731000\nSource: the agency\n", "utf-8"),
        (daily("%Y,%m,%d").replace("Date", "Year,Month,Day"), "utf-8"),
    ],
    ids=range(10),
)
def test_spellings_of_one_daily_record(tmp_path, text, encoding):
    series = read(tmp_path, text, encoding=encoding)
    assert list(series.values.index) == list(DAYS)
    np.testing.assert_allclose(series.values, FLOWS)


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on this gauge"])
    sheet = book.create_sheet("Flows")
    for row in [["Gauge 7"], [], ["date", "flow"], *zip(DAYS.to_pydatetime(), FLOWS.tolist(), strict=True)]:
        sheet.append(row)
    book.save(tmp_path / "s.xlsx")
    np.testing.assert_allclose(read_series(SeriesFile(file=tmp_path / "s.xlsx", unit="m3/s"), "flow").values, FLOWS)


def test_a_row_for_each_year_or_water_year(tmp_path):
    rows = "".join(f"\n{year},99," + ",".join(str(year - 2000 + month) for month in range(12)) for year in (2001, 2002))
    assert list(read(tmp_path, f"year,mean,{MONTHS}{rows}").values["2002-01":"2002-02"]) == [2, 3]
    water_years = read(tmp_path, f"year,mean,Oct,Nov,Dec,{MONTHS[:-12]}{rows}").values
    assert (water_years.index[0], water_years["2001-10-01"]) == (pd.Timestamp("2000-10-01"), 2)


def test_grdc_states_its_own_unit_and_missing_code(tmp_path):
    head = "# Title: GRDC STATION DATA FILE\n# Unit of measure: m³/s\n#\nYYYY-MM-DD;hh:mm; Value\n"
    rows = "".join(f"{day:%Y-%m-%d};--:--;{-999 if n == 3 else 12.345:11.3f}\n" for n, day in enumerate(DAYS))
    series = read(tmp_path, head + rows, encoding="cp1252", unit=None)
    assert (series.gaps, series.values.mean()) == (1, pytest.approx(12.345))


@pytest.mark.parametrize(("unit", "m3s"), [("cfs", 0.028316846592), ("l/s", 0.001), ("mcm", 1e6 / 86400)])
def test_units(tmp_path, unit, m3s):
    np.testing.assert_allclose(read(tmp_path, daily(), unit=unit).values, FLOWS * m3s)


def test_a_months_volume_is_spread_over_its_own_days(tmp_path):
    series = read(tmp_path, "month,volume\n2020-01,31\n2020-02,29\n2020-03,31", unit="mcm")
    np.testing.assert_allclose(series.values, 1e6 / 86400)


def test_gaps_are_counted_and_never_read_as_zero(tmp_path):
    lines = daily(number=lambda _: "5").split("\n")
    for index, code in enumerate(["", "NA", "-9999", "Ice", "-1", "x"], 10):
        lines[index] = f"{DAYS[index - 1]:%Y-%m-%d},{code}"
    del lines[100:140]
    series = read(tmp_path, "\n".join(lines), missing=["-1", "x"])
    assert series.gaps == 46
    assert "46 of 731 days" in series.notices[0].text
    np.testing.assert_allclose(series.calendar_means(), 5)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (daily(), {"unit": None}, "unit of its values is not stated"),
        (daily().replace("Débit", "Flow (cfs)"), {}, r"the file says 'Flow \(cfs\)'"),
        (
            "date,q\n01/02/2020,1\n01/03/2020,2\n01/04/2020,3",
            {},
            "line 2: '01/02/2020' could be day first or month first",
        ),
        (daily("%b-%d"), {}, "line 2: 'Jan-01' has no year"),
        ("date;q\n2020-01-01;1.234\n2020-01-02;900", {}, "line 2: '1.234' could be thousands or a decimal"),
        ("date,q\n2020-01-01,1,234\n2020-01-02,900", {}, "line 2: it has 3 fields under 2 headings"),
        ("date,a,b\n2020-01-01,1,2\n2020-01-02,3,4", {}, r"several columns hold numbers \('a', 'b'\)"),
        ("date,q\n2020-01-01,1\n2020-01-02,1O\n2020-01-03,3", {}, "line 3: '1O' is not a number"),
        ("date,q\n2020-01-01,1\n2020-01-02,-4", {}, "line 3: -4 is negative"),
        ("date,q\n2020-01-01,1\n2020-01-02,2\n2020-01-02,3", {}, "line 4: 2020-01-02 00:00:00 appears twice"),
        ("date,q\n", {}, "headings but no values"),
    ],
    ids=range(11),
)
def test_what_is_ambiguous_or_wrong_is_named(tmp_path, text, options, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text, **options)


def test_a_missing_hour_of_prices_is_refused(tmp_path):
    hours = pd.date_range("2020-06-01", periods=48, freq="h").delete(20)
    series = read(tmp_path, "time,price\n" + "".join(f"{hour},-5\n" for hour in hours), "price", unit="per_mwh")
    with pytest.raises(InputError, match="1 steps have no value, the first at 2020-06-01 20:00"):
        series.unbroken()


def test_month_columns_out_of_order_are_a_calendar_year(tmp_path):
    months = MONTHS.split(",")
    rows = "".join(f"\n{year}," + ",".join(map(str, range(12, 0, -1))) for year in (2001, 2002))
    values = read(tmp_path, "year," + ",".join(reversed(months)) + rows).values
    assert (values.index[0], list(values)) == (pd.Timestamp("2001-01-01"), [*range(1, 13)] * 2)


def test_a_heading_in_any_code_page_leaves_the_numbers_alone(tmp_path):
    assert list(read(tmp_path, daily().replace("Débit", "流量ダム"), encoding="cp932").values) == list(FLOWS)
