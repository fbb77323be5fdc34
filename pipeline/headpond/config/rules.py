"""Config of an operating rule that is given."""

import re
from typing import Annotated

from pydantic import Discriminator, Field, Tag, model_validator

from headpond.config.base import Amount, ByMonth, Section, TableFile, key, names_a_file

RESERVE_COLUMN = re.compile(r"reserve_([1-9]\d*)_mcm")


class DamRule(Section):
    """A dam's rule, in the columns of `rules.csv`: each one number, or twelve from January. The rest is tuned.

    Curves are gross storages at each month's end. A release or a hedging that is `null` is given as none.
    """

    top_mcm: ByMonth | None = key(None, "All above it is released. The room above it is the flood pool.")
    guide_mcm: ByMonth | None = key(None, "Water above it is let down through the turbines, or at `drawdown_m3s`.")
    reserve_mcm: ByMonth | None = key(None, "Power and optional uses stop here.")
    reserves_mcm: dict[Annotated[int, Field(ge=1)], ByMonth] = key(
        {}, "By priority: where its uses stop. `reserve_2_mcm: 40` is the same as `{2: 40}`."
    )
    floor_mcm: Amount | None = key(None, "The lowest storage that may be drawn on, in place of the default share.")
    min_flow_m3s: ByMonth | None = key(None, "In place of the site's `min_flow_rule`.")
    drawdown_m3s: ByMonth | None = key(None, "The release while it is above its guide curve.")
    release_at_floor_m3s: ByMonth | None = key(None, "A release that rises with the storage, from this when empty...")
    release_at_top_m3s: ByMonth | None = key(None, "...to this when full.")
    hedging_months: ByMonth | None = key(None, "Optional uses are rationed so that its water would last this long.")
    flood_release_m3s: ByMonth | None = key(None, "In a design flood, it stores all above this until it is full.")
    full_mcm: Amount | None = key(None, "The size that the rule is for. It fixes the dam's, if nothing else does.")
    waterway_loss_m: Amount | None = key(None, "The friction that its waterway was sized for, if it has one.")

    @model_validator(mode="before")
    @classmethod
    def _gather_reserves(cls, value: object) -> object:
        if not isinstance(value, dict):
            return value
        others = {}
        reserves = {}
        for name, item in value.items():
            if numbered := RESERVE_COLUMN.fullmatch(str(name)):
                reserves[numbered[1]] = item
            else:
                others[name] = item
        return others | {"reserves_mcm": reserves} if reserves else others


DamRuleOrFile = Annotated[
    Annotated[DamRule, Tag("[keys]")] | Annotated[TableFile, Tag("[file]")],
    Discriminator(lambda value: "[file]" if names_a_file(value) else "[keys]"),
]
