"""Each thing is said once, for all the sites that it concerns."""

import re
from typing import get_args

import pytest
from hypothesis import given
from hypothesis import strategies as st

from headpond.notices import Code, Notice, merge_notices
from helpers import ROOT, survey, v_valley, write_dem


def test_eight_sites_share_one_notice_and_each_keeps_its_own_message(tmp_path):
    axes = {f"dam {n}": [(-100 - 10 * n, 100 * n), (100 + 10 * n, 100 * n)] for n in range(8)}
    outputs = survey(tmp_path, write_dem(tmp_path / "dem.tif", v_valley), axes)
    [cut], [short] = outputs.notices("catchment_cut"), outputs.notices("short_axis")
    assert (cut["severity"], short["severity"], cut["sites"], short["sites"]) == ("error", "warning", *[list(axes)] * 2)
    assert outputs.summary["warnings"] == [notice["text"] for notice in outputs.summary["notices"]]
    assert " ".join(outputs.summary["warnings"]).count("too short for its valley") == 1
    for name, level_m in outputs.table("sites", "site_id")["max_level_m"].items():
        assert f"{name}: It spills at {level_m:.1f} m." in short["text"]
        assert f"set axes.extend to true. It spills at {level_m:.1f} m." in outputs.site(name)["message"]


def test_a_notice_for_hundreds_of_sites_lists_them_all_but_stays_a_paragraph():
    [merged] = merge_notices(Notice("short_axis", "Too short.", f"At {n} m.", f"site {n}") for n in range(500))
    assert len(merged["sites"]) == 500 and len(merged["text"]) < 400
    assert merged["details"] == {f"site {n}": f"At {n} m." for n in range(500)}
    assert "site 9 and 490 more: Too short. site 0: At 0 m." in merged["text"]


def test_notices_of_no_site_keep_their_own_figures():
    notices = [Notice("series_gaps", "Gaps.", "In a.csv."), Notice("series_gaps", "Gaps.", "In b.csv.")]
    assert [merged["text"] for merged in merge_notices(notices * 2)] == ["Gaps. In a.csv.", "Gaps. In b.csv."]


NOTICES = st.builds(
    Notice,
    st.sampled_from(["off_dem", "short_axis", "old_format"]),
    st.sampled_from(["One.", "Two."]),
    st.sampled_from(["", "At 1 m.", "At 2 m."]),
    st.sampled_from([None, "A", "B", "<C>"]),
)


@given(st.lists(NOTICES, max_size=20), st.randoms())
def test_nothing_is_lost_in_merging_whatever_the_order(notices, random):
    merged = merge_notices(notices)
    for notice in notices:
        assert any(
            (one["code"], one["severity"]) == (notice.code, notice.severity)
            and (notice.site in one["sites"] if notice.site else not one["sites"])
            and notice.text in one["text"]
            and notice.detail in one["text"]
            for one in merged
        )
    shuffled = merge_notices(random.sample(notices, len(notices)))
    assert sorted((m["code"], sorted(m["sites"])) for m in shuffled) == sorted(
        (m["code"], sorted(m["sites"])) for m in merged
    )


def test_the_outputs_page_lists_every_code_under_its_severity():
    page = (ROOT / "docs" / "outputs.md").read_text(encoding="utf-8")
    listed = {
        code: severity
        for severity, codes in re.findall(r"^\| `(error|warning|info)` \| (.*?) \|", page, re.MULTILINE)
        for code in re.findall(r"`(\w+)`", codes)
    }
    assert listed == {code: Notice(code, "").severity for code in get_args(Code)}


def test_a_code_without_a_severity_is_refused():
    with pytest.raises(ValueError, match="List the code"):
        Notice("new_code", "Text.")
