"""What a run tells its user beside the results. docs/outputs.md explains each code."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal, TypedDict, get_args

from headpond.names import in_words

Severity = Literal["error", "warning", "info"]

AxisFault = Literal[
    "bad_geometry", "off_dem", "no_stream", "along_valley", "two_rivers", "too_short", "no_storage", "protected"
]
# A part of what was asked for has no answer.
ErrorCode = Literal["currency_not_converted", "requirement_unmet", "catchment_cut", AxisFault, "scenario_infeasible"]
# A figure may be wrong, or may not mean what it seems to. Within a severity, the gravest codes come first.
WarningCode = Literal[
    "file_in_use",
    "input_kept",
    "data_lacking",
    "caveat",
    "unlikely_value",
    "model_not_trusted",
    "flood_below_record",
    "low_default_costs",
    "no_energy_price",
    "prices_averaged",
    "existing_dam_conflict",
    "existing_dam_unmeasured",
    "lake_in_reach",
    "no_room_for_flood",
    "unnamed_axis",
    "counted_twice",
    "layer_elsewhere",
    "field_ignored",
    "time_limit",
    "better_without",
    "debt_not_covered",
    "flood_raised",
    "flood_moved",
    "short_in_dry_years",
    "fails_in_other_years",
    "earns_less",
    "assumed_lift",
    "river_dried",
    "pumping_not_netted",
    "climate_not_applied",
    "ungauged_flows",
    "coarse_weather",
    "losing_reach",
    "gauge_not_met",
    "gauge_not_placed",
    "poor_gauge_fit",
    "weather_height",
    "catchment_uncertain",
    "place_flooded",
    "hollow_in_pool",
    "closed_basin_drains",
    "powerhouse_elsewhere",
    "overlapping_catchments",
    "coarse_dem",
    "lake_in_pool",
    "mixed_tiles",
    "start_storage_spent",
    "no_floods",
    "assumed_flood_season",
    "short_record",
    "default_prices",
    "price_level_unmeasured",
    "resettlement_not_priced",
    "uses_unpaid",
    "tariff_differs",
    "built_at_once",
    "assumed_valley",
    "plugged_valley",
    "bed_interpolated",
    "void_in_pool",
    "void_on_divide",
    "head_curve_falls",
    "sediment_fills_pool",
    "slow_to_fill",
    "wide_gap",
    "assumed_flood",
    "assumed_waterway",
    "monthly_flows",
    "existing_dam_estimated",
    "shared_fall",
    "short_axis",
    "at_confluence",
    "no_evaporation",
    "flood_weighted",
    "flood_shared",
    "start_storage_caps_size",
    "coarse_routing",
]
# What was done, or could be.
InfoCode = Literal[
    "no_plan",
    "file_kept",
    "synthetic_flows",
    "at_greatest_height",
    "point_moved",
    "voids_filled",
    "false_cells_filled",
    "closed_basin_kept",
    "mapped_from_dem",
    "record_filled",
    "series_gaps",
    "input_interpreted",
    "operated",
    "weir_only",
    "cost_not_convex",
    "old_format",
    "nothing_reused",
]
Code = Literal[ErrorCode, WarningCode, InfoCode]

_MOST_LEADING = 5
_MOST_NAMED = 10  # Sites in one text, so that it stays a paragraph.


@dataclass(frozen=True)
class Notice:
    """`text` holds for any site that has this notice. A site's own figures go in `detail`, so that it can be shared."""

    code: Code
    text: str
    detail: str = ""
    site: str | None = None

    def __post_init__(self) -> None:
        if self.code not in get_args(Code):
            raise ValueError(f"List the code '{self.code}' under its severity in headpond/notices.py.")

    @property
    def severity(self) -> Severity:
        if self.code in get_args(ErrorCode):
            return "error"
        return "warning" if self.code in get_args(WarningCode) else "info"

    def at(self, site: str) -> "Notice":
        return replace(self, site=site)

    def __str__(self) -> str:
        return f"{self.text} {self.detail}".rstrip()


class MergedNotice(TypedDict):
    """A notice with all its sites, as summary.json lists it."""

    code: Code
    severity: Severity
    sites: list[str]
    text: str
    details: dict[str, str]  # The figures of each site that has any, as the text stops at the first few.


def _shared_text(alike: list[Notice], sites: list[str]) -> str:
    first, named = alike[0], sites[:_MOST_NAMED]
    if not sites:
        return str(first)
    heading = in_words(named if named == sites else [*named, f"{len(sites) - len(named):,} more"])
    heading = f"Each of {heading}" if len(sites) > 1 else heading
    if all(notice.detail == first.detail for notice in alike):
        return f"{heading}: {first}"
    details = [f"{notice.site}: {notice.detail}" for notice in alike if notice.detail and notice.site in named]
    rest = [] if named == sites else ["The other sites' figures are in summary.json."]
    return " ".join([f"{heading}: {first.text}", *details, *rest])


def _details(alike: list[Notice]) -> dict[str, str]:
    details: dict[str, str] = {}
    for notice in alike:
        if notice.site is not None and notice.detail:
            details[notice.site] = f"{details.get(notice.site, '')} {notice.detail}".lstrip()
    return details


def merge_notices(notices: Iterable[Notice]) -> list[MergedNotice]:
    """Each thing is said once, in the order in which it first came up."""
    groups: dict[Notice, list[Notice]] = {}
    for notice in dict.fromkeys(notices):
        shared = notice if notice.site is None else replace(notice, detail="", site="")
        groups.setdefault(shared, []).append(notice)
    merged = []
    for alike in groups.values():
        sites = list(dict.fromkeys(notice.site for notice in alike if notice.site is not None))
        first, text = alike[0], _shared_text(alike, sites)
        merged.append(
            MergedNotice(code=first.code, severity=first.severity, sites=sites, text=text, details=_details(alike))
        )
    return merged


def by_gravity(code: Code) -> int:
    return get_args(Code).index(code)


def gravest_first(notices: Iterable[MergedNotice]) -> list[MergedNotice]:
    return sorted(notices, key=lambda notice: by_gravity(notice["code"]))


def leading(notices: Iterable[MergedNotice]) -> list[MergedNotice]:
    """The few that a reader should meet first."""
    return gravest_first(notices)[:_MOST_LEADING]


def folded(notices: Iterable[MergedNotice], shown: list[MergedNotice]) -> list[MergedNotice]:
    """All the others, and those that were shown for only some of their sites."""
    return gravest_first(notice for notice in notices if notice not in shown)
