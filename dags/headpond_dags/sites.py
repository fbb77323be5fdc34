"""What the graph's shape depends on: the DEM's tiles, the axes, and each site's options."""

from typing import TYPE_CHECKING, Any

from headpond.config.project import Project
from headpond.config.sites import Site
from headpond.config.terrain import Axes, Terrain
from headpond.errors import InputError
from headpond.names import suggestion
from headpond_dags.keys import text_hash
from headpond_dags.stage import Graph

if TYPE_CHECKING:
    from headpond.inputs.axes import Axis
    from headpond.inputs.dem import Tile
    from headpond.terrain.frame import GridLayout
    from headpond_dags.graph import Pipeline

_COSTED = (
    "dam_type",
    "existing",
    "min_height_m",
    "table",
    "table_fit",
    "head_m",
    "area_km2",
    "max_storage_mcm",
    "full_storage_mcm",
    "run_of_river_head_m",
    "bed_m",
    "dam_cost",
)


class Ground:
    """Reads the tiles' headers and the axes once, however many scenarios share them."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._read: dict[Any, Any] = {}

    def grid(self, terrain: Terrain) -> tuple[list["Tile"], "GridLayout"]:
        from headpond.inputs.dem import describe_tiles
        from headpond.terrain.frame import lay_out_grid

        if terrain not in self._read:
            tiles = describe_tiles(terrain)
            self._read[terrain] = tiles, lay_out_grid(tiles, terrain)
        return self._read[terrain]

    def axes(self, config: Axes) -> list["Axis"]:
        from headpond.inputs.axes import read_axes

        if config not in self._read and config.file:
            self._read[config] = read_axes(config)
            fingerprints = self._graph.fingerprints
            fingerprints.files[config.file] = text_hash(fingerprints.of(self._read[config]))
        return self._read[config]


def axes_of(pipeline: "Pipeline") -> list[Any]:
    project = pipeline.project
    assert project.axes is not None
    if project.axes.suggest is None:
        return pipeline.ground.axes(project.axes)
    found = pipeline.add(
        "suggest",
        "export.suggestions.suggest_axes",
        **{"writes" if pipeline.label else "publishes": True},
        grid=pipeline.grid,
        drainage=pipeline.drainage,
        rivers=pipeline.rivers,
        config=project.axes.suggest,
        costs=project.costs,
        clipped_to_basin=project.terrain.clipped_to_basin,
    )
    return list(pipeline.fetch(found) or [])


def merge_sites(project: Project, axes: list["Axis"]) -> dict[str, Site]:
    """Each site's options: its own entry in the project, over its axis's attributes, over the defaults.

    The height for which an axis was suggested comes last of all.
    """
    attributes = {axis.name: axis.options for axis in axes}
    suggested = {axis.name: {"max_height_m": axis.suggested_height_m} for axis in axes if axis.suggested_height_m}
    searching = project.axes is not None and project.axes.suggest is not None and not axes
    for name, site in project.sites.items():
        if name not in attributes and not site.declared and not searching:
            raise InputError(
                f"sites.{name}",
                "no axis has this name, and it has no table, head_m or run_of_river_head_m",
                suggestion(name, attributes) if attributes else "Add one of them.",
            )
    if clashes := (set(attributes) | set(project.sites)) & set(project.nodes):
        raise InputError(
            f"nodes.{min(clashes)}", "a site has the same name", "A site is a node already: remove or rename this."
        )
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


def for_costs(sites: dict[str, Site]) -> dict[str, Site]:
    """Only the options that bear on a site's cost curves."""
    return {name: Site.model_construct(**{key: getattr(site, key) for key in _COSTED}) for name, site in sites.items()}
