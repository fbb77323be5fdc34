"""The branches that test or explain a plan. Each solve is a stage of its own, so they run in parallel."""

from typing import TYPE_CHECKING, Any

from headpond.config.load import ProjectFile
from headpond.config.uses import Requirement, Wetland
from headpond.errors import InputError

if TYPE_CHECKING:
    from headpond_dags.graph import Pipeline

MAX_WORTH_SITES = 20


def _fronts(pipeline: "Pipeline", solving: dict[str, Any]) -> dict[str, Any]:
    fronts = {}
    for name, front in pipeline.project.analysis.fronts.items():
        shared = solving | {"front": front}
        corners = [
            pipeline.add(f"front:{name}:{goal}", "studies.fronts.corner", objective=goal, **shared)
            for goal in front.objectives
        ]
        inner = [
            pipeline.add(f"front:{name}:{number}", "studies.fronts.between", corners=corners, shares=shares, **shared)
            for number, shares in enumerate(front.inner_steps(), 1)
        ]
        fronts[name] = pipeline.add(
            f"front:{name}", "studies.fronts.front_table", plan=solving["plan"], front=front, points=corners + inner
        )
    return {
        "fronts": fronts,
        "front_objectives": {name: f.objectives for name, f in pipeline.project.analysis.fronts.items()},
    }


def _plan_studies(pipeline: "Pipeline", file: ProjectFile) -> dict[str, Any]:
    project, found, add = pipeline.project, pipeline.found, pipeline.add
    analysis, plan, economics = project.analysis, found["plan"], project.economics
    solving = {"basin": pipeline.basin, "settings": project.solver}
    studies = _fronts(pipeline, solving | {"plan": plan})
    candidates = [name for name, site in pipeline.sites.items() if not site.existing]
    if analysis.site_worth and len(candidates) <= MAX_WORTH_SITES:
        studies["alone"] = {
            n: add(f"alone:{n}", "studies.worth.worth_alone", baseline=found["baseline"], name=n, **solving)
            for n in candidates
        }
        studies["without"] = {
            n: add(f"without:{n}", "studies.worth.loss_without", plan=plan, name=n, **solving) for n in candidates
        }
    if analysis.requirement_costs:
        names = [
            name for _, name, use in project.uses.named() if use.enabled and isinstance(use, Requirement | Wetland)
        ]
        studies["eased"] = {
            name: pipeline.scenario(f"without {name}", file.without([name]).project()) for name in names
        }
    if analysis.reliability:
        studies["simulation"] = add(
            "reliability",
            "studies.reliability.simulate",
            plan=plan,
            inflows=found["inflows"],
            config=analysis.reliability,
        )
    if analysis.sequencing:
        terms = {"config": analysis.sequencing, "rate": economics.discount_rate, "life_years": economics.life_years}
        studies["sequence"] = add("sequencing", "studies.sequencing.sequence_works", plan=plan, **terms, **solving)
    if project.rents and not project.rents.plant:
        shared = {"plan": plan, "curves": found.get("curves", {}), "prices": project.rents.prices}
        studies["dam_rents"] = {
            name: add(f"rents:{name}", "economics.dam_rents.dam_rents", name=name, **shared) for name in pipeline.sites
        }
    return studies


def add_studies(pipeline: "Pipeline", file: ProjectFile) -> dict[str, Any]:
    """Returns further fields of the Study."""
    project, variants = pipeline.project, file.scenarios()
    for name, variant in variants.items():
        if not (variant.has_plan or variant.appraisal.scheme):
            raise InputError(
                f"{file.source}, scenario {name}", "it has no plan or scheme to compare", "Add hydrology, or remove it."
            )
    studies: dict[str, Any] = {
        "scenarios": {name: pipeline.scenario(name, variant) for name, variant in variants.items()}
    }
    if project.has_plan:
        studies |= _plan_studies(pipeline, file)
    if project.rents:
        studies["rents_week"] = project.rents.week
        if project.rents.plant:
            studies["plant_rents"] = pipeline.add("rents", "economics.rents.given_plant_rents", config=project.rents)
    if project.hydrothermal:
        studies["system"] = pipeline.add(
            "hydrothermal", "economics.hydrothermal.study_system", config=project.hydrothermal
        )
    if seasons := project.two_season:
        basin = pipeline.basin if seasons.site else None
        studies["seasons"] = pipeline.add(
            "two_season", "economics.two_season.two_season_capacity", config=seasons, basin=basin
        )
    return studies
