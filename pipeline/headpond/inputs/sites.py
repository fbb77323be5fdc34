"""Each site's options, from the project and from the attributes of its axis."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from headpond.config.defaults import chosen
from headpond.config.project import Project
from headpond.config.sites import WEIR_HEIGHTS_M, Powerhouse, Site
from headpond.errors import InputError
from headpond.names import suggestion

if TYPE_CHECKING:
    from headpond.inputs.vectors.axes import Axis

_FROM_THE_DEM = ("extra_head_m", "waterway_m", "returns_at")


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


def _with_waterway(name: str, options: dict[str, Any], axis: "Axis | None") -> dict[str, Any]:
    """A drawn waterway ends at the powerhouse."""
    source = f"sites.{name}"
    if axis and axis.waterway is not None:
        if options.get("powerhouse"):
            raise InputError(source, "it has both a powerhouse and a drawn waterway", "Remove one of them.")
        lon, lat = axis.waterway.coords[-1]
        options = options | {"powerhouse": Powerhouse(lon=lon, lat=lat)}
    if options.get("powerhouse") and axis is None:
        mend = "Draw its axis, or give waterway_m and the fall as extra_head_m."
        raise InputError(source, "it has a powerhouse, but no axis on a DEM", mend)
    if options.get("powerhouse") and (given := [k for k in _FROM_THE_DEM if options.get(k)]):
        raise InputError(source, "the DEM gives the fall and the way to its powerhouse", f"Remove its {given[0]}.")
    if options.get("returns_at") and not options.get("waterway_m"):
        raise InputError(source, "returns_at says where a waterway ends", "Give its waterway_m too.")
    return options


def _as_weir(options: dict[str, Any], own_keys: set[str]) -> dict[str, Any]:
    """Limits on height that are meant for every dam do not bind a weir."""
    (least_m, most_m), site = WEIR_HEIGHTS_M, Site.model_construct(**options)
    if site.dam_type == "weir" and "max_height_m" not in own_keys and not (site.existing or site.declared):
        fixed = site.full_level_m is not None or site.full_storage_mcm is not None
        options = options | ({} if fixed else {"max_height_m": min(site.max_height_m, most_m)})
    if site.may_be_weir and "min_height_m" not in own_keys:
        options = options | {"min_height_m": min(site.min_height_m, site.max_height_m, least_m)}
    return options


def merge_sites(project: Project, axes: Sequence["Axis"]) -> dict[str, Site]:
    """A site's own entry in the project, over its axis's attributes, over the defaults.

    The height for which an axis was suggested comes last of all.
    """
    axis_of, sites = {axis.name: axis for axis in axes}, {}
    _check_names(project, list(axis_of))
    for name in dict.fromkeys([*axis_of, *project.sites]):
        entry, axis = project.sites.get(name, Site()), axis_of.get(name)
        own = (axis.options if axis else {}) | chosen(entry)
        options: dict[str, Any] = {"max_height_m": axis.suggested_height_m} if axis and axis.suggested_height_m else {}
        options = _as_weir(_with_waterway(name, options | chosen(project.site_defaults) | own, axis), set(own))
        if entry.full_level_m is not None and entry.full_storage_mcm is not None and not options.get("existing"):
            raise InputError(
                f"sites.{name}", "it is not an existing dam", "Give full_level_m or full_storage_mcm, not both."
            )
        # A default limit on height says nothing of how high an existing dam is.
        borrowed = {"max_height_m"} - set(own) if options.get("existing") else set()
        sites[name] = Site.model_construct(set(options) - borrowed, **options)
    return sites
