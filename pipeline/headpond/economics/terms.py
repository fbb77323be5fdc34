"""The slice of the project by which a plan is appraised. It imports nothing heavy, as the graph is keyed on it."""

from dataclasses import dataclass

from headpond.config.economics import Appraisal, Economics
from headpond.config.project import Project


@dataclass(frozen=True)
class Terms:
    appraisal: Appraisal
    economics: Economics
    owner_share: float

    @classmethod
    def of(cls, project: Project) -> "Terms":
        return cls(project.appraisal, project.economics, project.costs.owner_share)
