"""Each site's options, from the project and from the attributes of its axis."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from headpond.config.project import Project
from headpond.config.sites import Site
from headpond.errors import InputError
from headpond.names import suggestion

if TYPE_CHECKING:
    from headpond.inputs.axes import Axis


def _check_names(project: Project, axis_names: list[str]) -> None:
    still_to_find = project.axes is not None and project.axes.suggest is not None and not axis_names
    for name, site in project.sites.items():
        if name not in axis_names and not site.declared and not still_to_find:
            raise InputError(
                f"sites.{name}",
                "no axis has this name, and it has no table, head_m or run_of_river_head_m",
                suggestion(name, axis_names) if axis_names else "Add one of them.",
            )
    if clashes := {*axis_names, *project.sites} & set(project.nodes):
        raise InputError(
            f"nodes.{min(clashes)}", "a site has the same name", "A site is a node already: remove or rename this."
        )


def merge_sites(project: Project, axes: Sequence["Axis"]) -> dict[str, Site]:
    """A site's own entry in the project, over its axis's attributes, over the defaults.

    The height for which an axis was suggested comes last of all.
    """
    attributes = {axis.name: axis.options for axis in axes}
    suggested = {axis.name: {"max_height_m": axis.suggested_height_m} for axis in axes if axis.suggested_height_m}
    _check_names(project, list(attributes))
    sites = {}
    for name in dict.fromkeys([*attributes, *project.sites]):
        own = project.sites.get(name, Site())
        options: dict[str, Any] = suggested.get(name, {}) | project.site_defaults.model_dump(exclude_unset=True)
        options |= attributes.get(name, {}) | {key: getattr(own, key) for key in own.model_fields_set}
        if own.full_level_m is not None and own.full_storage_mcm is not None and not options.get("existing"):
            raise InputError(
                f"sites.{name}", "it is not an existing dam", "Give full_level_m or full_storage_mcm, not both."
            )
        # A default limit on height says nothing of how high an existing dam is.
        borrowed = {"max_height_m"} - own.model_fields_set - set(attributes.get(name, {}))
        sites[name] = Site.model_construct(set(options) - (borrowed if options.get("existing") else set()), **options)
    return sites
