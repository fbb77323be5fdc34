"""The command line. Each command imports what it needs, so that `--help` is instant."""

import gc
import io
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from headpond.errors import HeadpondError, InputError
from headpond.threads import THREADS

if TYPE_CHECKING:
    from headpond.config.load import ProjectFile

app = typer.Typer(
    help="Where to dam, how high, and whether it pays.",
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)

ProjectArgument = Annotated[Path, typer.Argument(metavar="PROJECT.yaml")]
Dem = Annotated[list[str] | None, typer.Option(metavar="PATH", help="A DEM file, folder or quoted glob. Repeatable.")]
Settings = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Change a project key. Repeatable.")
]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="The output folder.")]
Resolution = Annotated[
    int | None, typer.Option(metavar="30|90", help="The downloaded DEM's cells, in m; 30 by default.")
]
Parts = Annotated[
    str | None,
    typer.Option(
        "--fetch", metavar="dem,weather,land,people", help="What to download. By default, all that is not given."
    ),
]
MaxMb = Annotated[float, typer.Option(min=0, help="Refuse to download more than this.")]
Retries = Annotated[int, typer.Option(min=0, max=10, help="How often to ask a busy service again.")]
_MAX_MB, _RETRIES = 1000, 5
_DEFAULT_WORKERS = THREADS  # Each holds its own libraries in memory, and few runs keep more busy.


def _open(
    project: Path | None,
    settings: list[str] | None,
    flags: Mapping[str, object] | None = None,
    dem: Sequence[str] = (),
    axes: Path | None = None,
    out: Path | None = None,
) -> "ProjectFile":
    """`flags` are project keys that a command has flags for. Those that are None were not given."""
    from headpond.config.load import parse_overrides
    from headpond_dags.run import open_project

    given = {key: value for key, value in (flags or {}).items() if value is not None}
    return open_project(project, dem, axes, out, given | parse_overrides(settings or ()))


def _run(file: "ProjectFile", until: str = "export", workers: int = 1, scheduler: str | None = None) -> None:
    from headpond_dags.cli.console import progress_bar, show_news, show_summary
    from headpond_dags.run import run_file

    with progress_bar() as progress:
        summary = run_file(file, until, workers, scheduler, progress, show_news)
    show_summary(summary, file.project().output_dir.resolve())


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib import metadata

        print(f"headpond {metadata.version('headpond')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    pass


def _fetching(
    parts: str | None, resolution: int | None, max_mb: float, retries: int
) -> "Callable[[ProjectFile], list[str]]":
    from headpond.config.included import parts_not_given
    from headpond.environment import use_own_gdal_data
    from headpond.public_data.downloads import Downloads
    from headpond_dags.cli.console import download_bar, say
    from headpond_dags.fetch import fetch_public_data, parts_named

    if resolution not in (None, 30, 90):
        raise InputError(f"--resolution {resolution}", "the DEM has no such cells", "Give 30 or 90.")
    named = None if parts is None else parts_named(parts)
    use_own_gdal_data()

    def fetched(own: "ProjectFile") -> list[str]:
        not_given = parts_not_given(own.values)
        for part in (part for part in named or () if part not in not_given):
            say(f"'{part}' is not fetched, as the project gives its own or switches it off.")
        with closing(Downloads(max_mb, retries, say, download_bar)) as downloads:
            return fetch_public_data(
                own, [part for part in named or not_given if part in not_given], resolution, downloads
            )

    return fetched


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR")],
    more_dem: Annotated[list[str] | None, typer.Argument(hidden=True)] = None,
    dem: Dem = None,
    axes: Annotated[Path | None, typer.Option(metavar="PATH", help="The dam axes. By default, ten are found.")] = None,
    at: Annotated[
        str | None, typer.Option(metavar="LAT,LON", help="Download public data for the catchment above this point.")
    ] = None,
    resolution: Resolution = None,
    parts: Parts = None,
    max_mb: MaxMb = _MAX_MB,
    retries: Retries = _RETRIES,
    settings: Settings = None,
) -> None:
    """Start a project from a point or axes, with public data, or on your own DEM. With none, write the example."""
    from headpond.config.load import parse_overrides
    from headpond_dags.cli import scaffold
    from headpond_dags.cli.console import progress_bar, show_findings, show_suggestions

    if dem or at or axes:
        if not (at or axes) and parts:
            raise InputError("headpond init", "--fetch needs to know the catchment", "Give --at, or --axes.")
        if not dem and (more_dem or (parts and "dem" not in parts.lower())):
            raise InputError("headpond init", "there is no DEM", "Give --dem, or add dem to --fetch.")
        fetching = _fetching(parts, resolution, max_mb, retries) if at or parts or not dem else None
        tiles, point = [*(dem or ()), *(more_dem or ())], scaffold.point_of(at) if at else None
        start = scaffold.Start(tiles, axes, parse_overrides(settings or ()), point, fetching)
        suggested, notices = scaffold.write_own_basin(folder, start, progress_bar)
        show_findings([], notices)
        if suggested:
            show_suggestions(suggested, folder / scaffold.AXES)
    elif settings or more_dem or parts:
        raise InputError("headpond init", "there is no DEM", "Give --at or --dem, or only a folder for the example.")
    else:
        scaffold.write_example(folder)
    project = folder / scaffold.PROJECT
    print(f'Wrote {project}. Run it with: headpond run "{project}"')


@app.command()
def fetch(
    project: ProjectArgument,
    resolution: Resolution = None,
    parts: Parts = None,
    max_mb: MaxMb = _MAX_MB,
    retries: Retries = _RETRIES,
) -> None:
    """Download public data for the catchments of a project's axes and places."""
    from headpond.config.included import INCLUDED
    from headpond.config.load import read_own_keys

    own = read_own_keys(project)
    lacking = _fetching(parts, resolution, max_mb, retries)(own)
    advice = "" if own.values.get("include") == INCLUDED else f" To use it, add `include: {INCLUDED}` to the project."
    print(f"Wrote {own.folder / INCLUDED}.{advice}")
    if lacking:
        raise HeadpondError(" ".join(lacking))


@app.command()
def schema(out: Annotated[Path, typer.Argument(metavar="FILE.json")]) -> None:
    """Write the JSON Schema of project files, for an editor."""
    from headpond.config.schema import schema_text

    if out.suffix.lower() != ".json":
        raise InputError(out, "the schema is written as JSON", "End the name with .json.")
    if out.is_file() and b"A Headpond project" not in out.read_bytes():
        raise InputError(out, "it exists already, and is not Headpond's schema", "Choose another name.")
    try:
        out.write_text(schema_text(), encoding="utf-8")
    except OSError as error:
        raise InputError(out, f"it cannot be written ({error.strerror})", "Choose another folder.") from None


@app.command()
def run(
    project: Annotated[Path | None, typer.Argument(metavar="[PROJECT.yaml]")] = None,
    dem: Dem = None,
    axes: Annotated[Path | None, typer.Option(metavar="PATH", help="The dam axes.")] = None,
    out: Out = None,
    settings: Settings = None,
    until: Annotated[
        str,
        typer.Option(
            metavar="STAGE",
            help="Stop after grid, drainage, catchments, tables, costs, inflows, plan, appraisal or analysis.",
        ),
    ] = "export",
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on a dask.distributed cluster.")] = None,
    workers: Annotated[int, typer.Option(min=1, max=60, help="Local processes.")] = _DEFAULT_WORKERS,
) -> None:
    """Run a project, or just a DEM and axes."""
    _run(_open(project, settings, dem=dem or (), axes=axes, out=out), until=until, workers=workers, scheduler=scheduler)


@app.command()
def check(project: ProjectArgument, settings: Settings = None) -> None:
    """Read and validate every input, and find each point's river."""
    from headpond_dags.check import check_inputs
    from headpond_dags.cli.console import show_findings

    found = check_inputs(_open(project, settings), with_points=True)
    show_findings(found.lines, found.notices)
    found.require_sound()
    print(f"{project} is valid.")


@app.command()
def dag(project: ProjectArgument, settings: Settings = None, out: Out = None) -> None:
    """Show the stages, and which are up to date."""
    from headpond_dags.run import stage_states

    states = stage_states(_open(project, settings, out=out))
    width = max(len(name) for name, _, _ in states)
    for name, fresh, needs in states:
        kinds = dict.fromkeys(
            f"{need.partition(':')[0]}:*" if ":" in need and len(needs) > 4 else need for need in needs
        )
        state = "up to date" if fresh else "to run"
        print(f"{name:{width}}  {state:10}  {'<- ' * bool(kinds)}{', '.join(kinds)}".rstrip())


@app.command()
def suggest(
    out: Annotated[Path, typer.Option(metavar="AXES.gpkg", help="A new GeoPackage.")],
    dem: Dem = None,
    project: Annotated[
        Path | None, typer.Option(metavar="PROJECT.yaml", help="Take its DEM, prices and flows.")
    ] = None,
    more_dem: Annotated[list[str] | None, typer.Argument(hidden=True)] = None,
    count: Annotated[int | None, typer.Option(metavar="N", help="How many axes; 10 by default.")] = None,
    rank_by: Annotated[
        str | None, typer.Option(help="storage_per_fill (the default), cost, or with flows cost_per_mwh.")
    ] = None,
    powerhouse: Annotated[
        bool | None, typer.Option(help="Try a powerhouse down the river. On for cost_per_mwh.")
    ] = None,
    max_waterway_m: Annotated[float | None, typer.Option(help="5000 by default.")] = None,
    min_catchment_km2: Annotated[float | None, typer.Option(help="5 by default.")] = None,
    max_catchment_km2: float | None = None,
    min_height_m: Annotated[float | None, typer.Option(help="15 by default.")] = None,
    max_height_m: Annotated[float | None, typer.Option(help="80 by default.")] = None,
    max_crest_m: Annotated[float | None, typer.Option(help="1500 by default.")] = None,
    spacing_m: Annotated[float | None, typer.Option(help="Between two axes; 2000 by default.")] = None,
    within: Annotated[Path | None, typer.Option(help="Polygons inside which the dams must stand.")] = None,
    exclude: Annotated[Path | None, typer.Option(help="Polygons that no dam or pool may touch.")] = None,
    settings: Settings = None,
) -> None:
    """Find the best dam sites on a DEM."""
    from headpond.config.load import parse_overrides
    from headpond_dags.cli.console import progress_bar, show_suggestions
    from headpond_dags.suggest import for_search, suggest_to_file

    filters = {"count": count, "rank_by": rank_by, "spacing_m": spacing_m, "within": within, "exclude": exclude}
    filters |= {"min_catchment_km2": min_catchment_km2, "max_catchment_km2": max_catchment_km2}
    filters |= {"min_height_m": min_height_m, "max_height_m": max_height_m, "max_crest_m": max_crest_m}
    filters |= {"propose_powerhouse": powerhouse, "max_waterway_m": max_waterway_m}
    tiles = [*(dem or ()), *(more_dem or ())]
    if project is None and (named := [path for path in tiles if path.lower().endswith((".yaml", ".yml"))]):
        project, tiles = Path(named[0]), [path for path in tiles if path != named[0]]
    if project is None and not tiles:
        raise InputError("headpond suggest", "there is no DEM to search", "Give --dem, or --project.")
    given = {key: str(value.absolute()) if isinstance(value, Path) else value for key, value in filters.items()}
    flags = {f"axes.suggest.{key}": value for key, value in given.items() if value is not None}
    file = for_search(_open(project, None, dem=tiles)).changed(flags | parse_overrides(settings or ()))
    with progress_bar() as progress:
        axes = suggest_to_file(file, out, progress)
    show_suggestions(axes, out)


@app.command()
def rents(
    prices: Annotated[Path, typer.Option(metavar="FILE", help="Hourly or finer prices.")],
    storage_mwh: Annotated[float, typer.Option(help="The reservoir.")],
    turbine_mw: Annotated[float, typer.Option(help="The turbines.")],
    inflow_mw: Annotated[str, typer.Option(metavar="X|FILE", help="A constant, or a series in MW.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The output folder.")],
    price_unit: Annotated[str | None, typer.Option(help="per_mwh or per_kwh, unless the file says.")] = None,
    week: Annotated[int | None, typer.Option(help="The week that the report plots.")] = None,
    settings: Settings = None,
) -> None:
    """Value a storage plant's reservoir, turbines and river under a time-of-use price."""
    inflow = (
        {"file": inflow_mw, "unit": "mw"} if any(c.isalpha() for c in inflow_mw.lower().replace("e", "")) else inflow_mw
    )
    plant = {"storage_mwh": storage_mwh, "turbine_mw": turbine_mw, "inflow_mw": inflow}
    keys = {"name": "Capacity rents", "rents.prices.file": prices, "rents.prices.unit": price_unit, "rents.week": week}
    _run(_open(None, settings, keys | {"rents.plant": plant}, out=out))


def _print_every_name() -> None:
    """On Windows, Python writes to a log or a pipe in the local code page, which lacks most of the world's letters."""
    for stream in (sys.stdout, sys.stderr):
        if not isinstance(stream, io.TextIOWrapper):
            continue
        if stream.isatty() or os.environ.get("PYTHONIOENCODING"):
            stream.reconfigure(errors="replace")
        else:
            stream.reconfigure(encoding="utf-8", errors="replace")


def main() -> None:
    # Else the workers would import any Python files in the working folder, which may be someone else's.
    os.environ["PYTHONSAFEPATH"] = "1"
    _print_every_name()
    try:
        app(prog_name="headpond", windows_expand_args=False)  # Else a quoted --dem glob becomes many arguments.
    except HeadpondError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    except MemoryError:
        print("Error: memory ran out. Lower terrain.memory_gb or --workers, or raise terrain.cell_m.", file=sys.stderr)
        sys.exit(1)
    finally:
        gc.freeze()  # Else Python spends a quarter of a second, on its way out, collecting its libraries' objects.
