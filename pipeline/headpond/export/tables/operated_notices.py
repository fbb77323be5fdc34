"""What the real years say of a plan: what it earns in them, where it falls short, and what they cannot show."""

from typing import TYPE_CHECKING

import numpy as np

from headpond.basin.problem import is_given
from headpond.export.study import Study
from headpond.names import in_words, rounded
from headpond.notices import Notice

if TYPE_CHECKING:
    from headpond.basin.sizing.operated import Basis, Operated

# Judgements.
_SHORT_RECORD_YEARS, _SLOW_FILLING_YEARS = 20, 3
_NOTABLE_LOSS = 0.05  # Of the optimiser's net benefit.
_NOTABLE_GAIN = 0.02  # Of what the plan adds.
_FAR_UNDER, _MORE_FAILURES = 0.05, 1.5  # A reliability is far under its target by both this much and this factor.


def _years_in_words(basis: "Basis") -> str:
    if (variability := basis.variability) is None:
        return f"the {'daily' if basis.has_days else 'monthly'} record of {basis.period}"
    low, high = min(variability.variation), max(variability.variation)
    spread = f"{low:.2g}" if np.isclose(low, high) else f"{low:.2g} to {high:.2g}"
    source = "an assumed" if variability.assumed else "a"
    persistence = f"persistence of {variability.persistence:.2g}"
    return f"{basis.years} synthetic years, with {source} monthly variation of {spread} and {persistence}"


def basis_in_words(operated: "Operated") -> str:
    bases = [basis for basis in operated.bases if basis.sites] or operated.bases
    return in_words(list(dict.fromkeys(map(_years_in_words, bases))))


def _earnings_notice(study: Study, operated: "Operated") -> Notice:
    assert study.plan is not None
    ideal, net = study.plan.net_benefit, operated.figures.total()
    text = (
        f"Run without foresight on {basis_in_words(operated)}, the whole basin's net benefit is "
        f"{rounded(net)} {study.money} a year, against the optimiser's {rounded(ideal)}."
    )
    return Notice("earns_less" if ideal - net > _NOTABLE_LOSS * abs(ideal) + 1e-6 else "operated", text)


def _target_notices(operated: "Operated") -> list[Notice]:
    notices = []
    for row in operated.tables["reliability"].to_dict("records"):
        if row["target"] is None or not row["annual_reliability"] < row["target"] - 1e-9:
            continue
        subject = f"Irrigation at {row['name']}" if row["use"] == "irrigation" else row["name"]
        text = (
            f"{subject} is short in {row['years_short']} of {row['years']} years, so it is met in full in "
            f"{row['annual_reliability']:.0%} of them, against a target of {row['target']:.0%}."
        )
        if row["share_at_target"] is not None and not np.isnan(row["share_at_target"]):
            text += (
                f" These works and rules could meet {np.floor(100 * row['share_at_target']):.0f}% of it that reliably."
            )
        if is_given(operated.figures.basin):
            notices.append(
                Notice(
                    "requirement_unmet" if operated.sized else "short_in_dry_years",
                    f"The scheme, as it is given, misses a target. {text}",
                )
            )
        elif operated.sized:
            notices.append(Notice("requirement_unmet", f"No plan was found that meets every target. {text}"))
        else:
            notices.append(Notice("short_in_dry_years", text))
    return notices


def _unseen_notices(study: Study) -> list[Notice]:
    notices = []
    for row in study.targets.to_dict("records") if study.unseen is not None else ():
        target, unseen = row["target"], row["unseen_reliability"]
        if target is None or not row["annual_reliability"] >= target - 1e-9:
            continue
        if unseen <= target - _FAR_UNDER and 1 - unseen >= _MORE_FAILURES * (1 - target):
            subject = f"Irrigation at {row['name']}" if row["use"] == "irrigation" else row["name"]
            text = (
                f"{subject} meets its target of {target:.0%} in the years that the plan was sized on, but is met in "
                f"only {unseen:.0%} of {row['unseen_years']:,.0f} other, synthetic years. The plan may be "
                "fitted to its record. Raise the target, or compare hydrology.dry_years.use_record: false."
            )
            notices.append(Notice("fails_in_other_years", text))
    return notices


def _better_plan_notices(study: Study, operated: "Operated") -> list[Notice]:
    """The sizing is a local search, and the search without a dam may happen on a better plan."""
    gains = {name: without.gain for name, without in study.without.items() if without}
    added = operated.figures.total() - (study.before.total() if study.before else 0.0)
    if not operated.sized or max(gains.values(), default=0) <= _NOTABLE_GAIN * abs(added) + 1e-6:
        return []
    name = max(gains, key=gains.__getitem__)
    text = (
        f"A plan without it was found that earns {rounded(gains[name])} {study.money} a year more. "
        "Set `enabled: false` for this site, and run again."
    )
    return [Notice("better_without", text, site=name)]


def _basis_notices(operated: "Operated") -> list[Notice]:
    notices, works = [], operated.scheme.works
    for basis in operated.bases:
        if basis.variability is None and basis.years < _SHORT_RECORD_YEARS:
            text = (
                f"The record of {basis.period} is too short to show the dry years that the plan will meet. Compare "
                "the result with hydrology.dry_years.use_record: false."
            )
            notices.append(Notice("short_record", text))
        if basis.unused_years > 0:
            text = (
                f"The plan is run on {_years_in_words(basis)}, so {basis.unused_years} years of the longest record are "
                "not used. A year counts if all the river's records have it, with at most three months of gaps."
            )
            notices.append(Notice("short_record", text))
        if not basis.has_days and any(works[name].power_mw for name in basis.sites):
            text = (
                "The flows are monthly, so the energy is overstated: a plant with little storage spills peaks that a "
                "month's mean hides. A daily record would show how much."
            )
            notices.append(Notice("monthly_flows", text))
    if operated.sized and any(basis.variability for basis in operated.bases):
        text = f"The works are sized on {basis_in_words(operated)}. Give a dated record, or set hydrology.dry_years."
        notices.append(Notice("synthetic_flows", text))
    return notices


def operated_notices(study: Study) -> list[Notice]:
    if (operated := study.operated) is None:
        return []
    notices = ([] if operated.sized else [_earnings_notice(study, operated)]) + _target_notices(operated)
    for name, years in operated.filling_years.items():
        if years > _SLOW_FILLING_YEARS:
            detail = (
                f"It takes about {rounded(years)} years." if np.isfinite(years) else "It does not fill within its life."
            )
            notices.append(
                Notice("slow_to_fill", "It is slow to fill, which the operated figures count.", detail, name)
            )
    return notices + _unseen_notices(study) + _better_plan_notices(study, operated) + _basis_notices(operated)
