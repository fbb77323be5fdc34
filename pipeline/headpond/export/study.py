"""Everything that a run found, gathered for the writers. A part is empty where its stage did not run.

The graph fills one in as it adds the stages, so this module imports none of them at run time.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from headpond.config.costs import Costs
from headpond.config.describe import Assumption, assumptions
from headpond.config.economics import Risk
from headpond.names import file_stems

if TYPE_CHECKING:
    import pandas as pd

    from headpond.basin.assemble import Assembled
    from headpond.basin.figures import Figures
    from headpond.basin.ideal.plan import Plan
    from headpond.basin.problem import Works
    from headpond.basin.sizes import SiteSizes
    from headpond.basin.sizing.operated import Operated
    from headpond.basin.sizing.rejected import Rejected
    from headpond.config.economics import Economics
    from headpond.config.project import Project
    from headpond.config.sites import Site
    from headpond.costs.flood_costs import FloodCost
    from headpond.costs.site import SiteCurves
    from headpond.economics.appraisal import Appraised
    from headpond.economics.dam_rents import DamRents
    from headpond.economics.financing import Financed
    from headpond.economics.hydrothermal import SystemResult
    from headpond.economics.rents import PlantRents
    from headpond.economics.scenarios import ScenarioResult
    from headpond.economics.stress import FlowLosses
    from headpond.hydrology.inflows import Inflows
    from headpond.hydrology.natural.combine import NaturalFlows
    from headpond.hydrology.runoff.soil import GriddedRunoff
    from headpond.inputs.readings import Reading
    from headpond.notices import Notice
    from headpond.studies.fronts import FoundFront
    from headpond.studies.reliability import Simulation
    from headpond.studies.site_flows import SiteFlow
    from headpond.studies.worth import Alone, Without
    from headpond.terrain.dem.frame import GridLayout
    from headpond.terrain.pools.tables import SiteTable
    from headpond.terrain.siting.courses import Course
    from headpond.terrain.siting.network import Network


@dataclass
class Study:
    name: str
    economics: Economics
    caveats: tuple[str, ...] = ()
    credits: dict[str, str] = field(default_factory=dict)
    format_notices: tuple[Notice, ...] = ()
    assumptions: list[Assumption] = field(default_factory=list)
    wants_plan: bool = False
    counts_people: bool = False  # Whether a layer says who lives in the valleys.
    engine: str = "whitebox"
    costs: Costs = field(default_factory=Costs)
    risk: Risk = field(default_factory=Risk)
    sites: dict[str, Site] = field(default_factory=dict)
    attributes: dict[str, dict[str, object]] = field(default_factory=dict)  # The user's own, of each axis.
    layout: GridLayout | None = None
    grid_notices: tuple[Notice, ...] = ()
    drainage_notices: tuple[Notice, ...] = ()
    surveys: dict[str, SiteTable] = field(default_factory=dict)
    network: Network | None = None
    curves: dict[str, SiteCurves] = field(default_factory=dict)
    courses: dict[str, Course] = field(default_factory=dict)
    axis_notices: list[Notice] = field(default_factory=list)
    layer_notices: list[Notice] = field(default_factory=list)
    series: list[Reading] = field(default_factory=list)
    runoff: GriddedRunoff | None = None
    weather_readings: tuple[Reading, ...] = ()
    natural: NaturalFlows | None = None
    inflows: Inflows | None = None
    sizes: SiteSizes | None = None
    assembled: Assembled | None = None
    plan: Plan | None = None  # The optimiser's own: the ideal.
    baseline: Plan | None = None
    operated: Operated | None = None
    operated_before: Operated | None = None
    unseen: pd.DataFrame | None = None  # How often each target holds in years that the works were not sized on.
    foreseen: Plan | None = None  # The optimiser's operation of the works that are built.
    storage_yield: pd.DataFrame | None = None
    flows: dict[str, SiteFlow] = field(default_factory=dict)
    flood_costs: dict[str, FloodCost] = field(default_factory=dict)
    appraised: Appraised | None = None
    financed: Financed | None = None
    alone: dict[str, Alone | None] = field(default_factory=dict)
    without: dict[str, Without | None] = field(default_factory=dict)
    scenarios: dict[str, ScenarioResult] = field(default_factory=dict)
    financed_scenarios: dict[str, dict[str, float | None]] = field(default_factory=dict)
    stress_points: dict[str, dict[str, object]] = field(default_factory=dict)  # A sweep's, if it keeps the works.
    flow_losses: FlowLosses | None = None
    eased: dict[str, ScenarioResult] = field(default_factory=dict)  # The project without each requirement.
    simulation: Simulation | None = None
    sequence: pd.DataFrame | None = None
    fronts: dict[str, FoundFront] = field(default_factory=dict)
    front_objectives: dict[str, tuple[str, ...]] = field(default_factory=dict)
    plant_rents: PlantRents | None = None
    dam_rents: dict[str, DamRents | None] = field(default_factory=dict)
    rents_week: int = 1
    system: SystemResult | None = None
    seasons: dict[str, object] | None = None

    @classmethod
    def of(cls, project: Project) -> Study:
        """What the project itself says, before any stage has run."""
        return cls(
            name=project.name,
            economics=project.economics,
            caveats=project.caveats,
            credits=project.credits,
            assumptions=assumptions(project),
            wants_plan=project.has_plan,
            counts_people=bool(project.impacts.population or project.impacts.buildings),
            engine=project.terrain.engine,
            costs=project.costs,
            risk=project.appraisal.risk,
            front_objectives={name: front.objectives for name, front in project.analysis.fronts.items()},
            rents_week=project.rents.week if project.rents else 1,
        )

    @property
    def money(self) -> str:
        return f"million {self.economics.currency}"

    @property
    def period(self) -> str:
        """Of the optimiser's objective."""
        return "a year" if self.economics.objective_basis == "year" else "over the project's life"

    @property
    def before(self) -> Figures | None:
        """The basin with nothing new built, reckoned as the headline is."""
        if self.operated and self.operated.sized:
            return self.operated_before.figures if self.operated_before else None
        return self.baseline.figures if self.baseline else None

    @property
    def figures(self) -> Figures | None:
        """The headline's: the simulator's if it sized the works, and else the optimiser's."""
        if self.operated and self.operated.sized:
            return self.operated.figures
        return self.plan.figures if self.plan else None

    @property
    def built(self) -> dict[str, Works]:
        return self.figures.works if self.figures else {}

    @property
    def timed_out(self) -> bool:
        """Whether a time limit cut a search on which the headline rests."""
        searches = self.plan, self.baseline, self.operated, self.operated_before, self.foreseen
        return any(search.timed_out for search in searches if search)

    @property
    def targets(self) -> pd.DataFrame:
        """What each use gets in the years that the plan was run on and, if they sized it, in others."""
        assert self.operated is not None
        table = self.operated.tables["reliability"]
        return table if self.unseen is None or table.empty else table.merge(self.unseen, "left", ["name", "use"])

    def rejected(self, name: str) -> Rejected | None:
        """The site beside the plan's dams, if the works were sized and it was left out."""
        return self.operated.rejected.get(name) if self.operated else None

    def unbuilt(self, name: str) -> Alone | Rejected | None:
        """The design at which a site that is not built is shown."""
        return None if name in self.built else self.alone.get(name) or self.rejected(name)

    def cost_per_mwh(self, name: str) -> float | None:
        """At an existing dam, that of what the plan adds to it, which the appraisal finds."""
        if self.figures is None or name not in self.built:
            return site.cost_per_mwh if (site := self.unbuilt(name)) else None
        if not self.sites[name].existing:
            return self.figures.cost_per_mwh(name)
        return self.appraised.cost_per_mwh.get(name) if self.appraised else None

    @property
    def readings(self) -> list[Reading]:
        return [*self.series, *self.weather_readings, *(self.runoff.readings if self.runoff else ())]

    @cached_property
    def stems(self) -> dict[str, str]:
        return file_stems(self.sites)

    def status(self, name: str) -> str:
        if name not in self.surveys:
            return "ok"
        status = self.surveys[name].survey.status
        return "catchment_cut" if status == "ok" and self.network and self.network.outlets[name].cut else status
