"""Config of the water that leaves the river's own course: transfers and return flows."""

from typing import Annotated, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from headpond.config.base import (
    ASSUMED,
    ByMonth,
    Fraction,
    Monthly,
    Name,
    Positive,
    Section,
    TableFile,
    key,
    names_a_file,
    required,
)
from headpond.config.costs import CostLaw

Conduit = Literal["tunnel", "pipe", "canal"]


class Returns(Section):
    """The part of a withdrawal that comes back to a river, in the same step."""

    share: Fraction = required("Of what is withdrawn.")
    at: Name | None = key(
        None, "Where it comes back; at a lower site, into the reservoir. By default, just below where it was taken."
    )


class TransferRule(Section):
    """A transfer's rule, in the columns of `link_rules.csv`: each one number, or twelve. The rest is tuned."""

    flow_m3s: ByMonth | None = key(None, "What it takes unasked. A use that is short may call for more.")
    leave_m3s: ByMonth | None = key(None, "It takes only what is beyond this flow in its own river.")
    reserve_mcm: ByMonth | None = key(None, "It draws a reservoir at its intake no lower than this.")
    stop_mcm: ByMonth | None = key(
        None, "It stops once the first dam below its outfall is this full, with its turbines running. `null` for never."
    )


class Transfer(Section):
    """A tunnel, pipe or canal from one site, node or place to another. The plan decides on one that is new."""

    source: Name = Field(alias="from", description="Where it takes its water; at a dam, from the reservoir.")
    to: Name = required("Where it delivers it; at a dam, into the reservoir.")
    max_m3s: Positive | None = key(None, "The capacity of one that exists, or the largest that may be built.")
    capacity_m3s: Positive | None = key(None, "Fixes the capacity of a new one.")
    loss_share: float = Field(0.0, ge=0, lt=1, description="Of what it takes, the share that does not arrive.")
    existing: bool = key(False, "It stands already, and costs nothing but its pumping.")
    must_build: bool = key(False, "Every plan includes it.")
    enabled: bool = key(True, "False keeps it out of the plan.")
    kind: Conduit | None = key(
        None, "By default a tunnel, or for a new one a pipe if that costs less with its pumping."
    )
    length_m: float | None = Field(
        None, gt=0, le=2_000_000, description="By default that of its drawn line, or else of a straight one."
    )
    lift_m: float | None = Field(
        None, ge=0, le=3000, description="The head that pumps add, with friction. By default, from its ends' levels."
    )
    pump_efficiency: float = Field(
        0.85, gt=0, le=1, description="From wire to water.", json_schema_extra={"source": ASSUMED}
    )
    energy_price_per_mwh: Monthly | None = key(None, "What its pumps pay. By default, the mean price of each month.")
    cost: CostLaw | None = key(None, "The whole works, by m³/s; replaces the computed cost.")
    rule: (
        Annotated[
            Annotated[TransferRule, Tag("[keys]")] | Annotated[TableFile, Tag("[file]")],
            Discriminator(lambda value: "[file]" if names_a_file(value) else "[keys]"),
        ]
        | None
    ) = key(None, "Any parts of its rule, or a table like `link_rules.csv`.")

    @model_validator(mode="after")
    def _is_sized(self) -> Self:
        if self.existing and not (self.max_m3s or self.capacity_m3s):
            raise ValueError("it exists, so give its capacity as max_m3s")
        if self.max_m3s and self.capacity_m3s and self.capacity_m3s > self.max_m3s * (1 + 1e-9):
            raise ValueError("its capacity_m3s is above its max_m3s")
        return self
