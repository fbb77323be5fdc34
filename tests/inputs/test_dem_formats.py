"""The same valley, saved in every way that DEMs come."""

import zipfile

import numpy as np
import pytest
import rasterio
import rasterio.shutil
import xarray
from rasterio import Affine

from headpond import InputError
from helpers import (
    ORIGIN,
    UTM,
    assert_is_the_valley,
    closed_valley,
    local_crs,
    sample,
    sample_in,
    survey,
    write_dem,
    write_layer,
    write_raster,
)


def assert_whole_valley(outputs):
    assert_is_the_valley(outputs)
    assert (outputs.site()["status"], outputs.site()["catchment_km2"]) == ("ok", pytest.approx(0.9 * 1.7, rel=0.03))


def quarters(folder, heights, transform, overlap=0, crs=UTM):
    corners = [(0, 0), (0, 61), (170, 0), (170, 61)]
    return [
        write_raster(
            folder / f"{3 - n}.tif",
            heights[row : row + 170 + overlap, col : col + 61 + overlap],
            transform * Affine.translation(col, row),
            crs,
        )
        for n, (row, col) in enumerate(corners)
    ]


@pytest.mark.slow
@pytest.mark.parametrize("overlap", [0, 7])
def test_tiles_give_the_same_in_any_order_and_however_named(tmp_path, overlap):
    whole = survey(tmp_path, write_dem(tmp_path / "dem.tif")).table("storage")
    tiles = quarters(tmp_path / "tiles [é]", *sample(closed_valley), overlap)
    for dem in (tiles, tiles[::-1], tiles[0].parent, tiles[0].parent / "*.tif"):
        assert survey(tmp_path, dem, tmp_path / "axes.gpkg").table("storage").equals(whole)


@pytest.mark.parametrize(
    "options",
    [
        {"compress": "lzw", "predictor": 2},
        {"compress": "deflate", "predictor": 3},
        {"compress": "zstd"},
        {"driver": "COG"},
        {"driver": "AAIGrid"},
    ],
    ids=str,
)
def test_compressions_and_drivers(tmp_path, options):
    path = tmp_path / ("dem.asc" if options.get("driver") == "AAIGrid" else "dem.tif")
    assert_whole_valley(survey(tmp_path, write_raster(path, *sample(closed_valley), **options)))


@pytest.mark.parametrize("kind", ["nan", "tagged", "mask", -9999, -32768, -3.4028235e38, 32767, 0])
def test_no_data_however_it_is_marked(tmp_path, kind):
    heights, transform = sample(closed_valley)
    void = np.zeros(heights.shape, dtype=bool)
    void[:, :6] = void[150, 60:62] = True
    heights[void] = {"nan": np.nan, "tagged": -1234, "mask": 55}.get(kind, kind)
    path = write_raster(tmp_path / "dem.tif", heights, transform, nodata=-1234 if kind == "tagged" else None)
    if kind == "mask":
        with rasterio.open(path, "r+") as dataset:
            dataset.write_mask(~void)
    outputs = survey(tmp_path, path)
    assert_whole_valley(outputs)
    assert "DEM: 2 cells in small voids were interpolated." in outputs.summary["warnings"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("crs", "lon", "lat", "cell"),
    [
        ("EPSG:4326", 10, 60, (1e-4, 1e-4)),
        ("EPSG:4326", -70.5, -33, 1e-4),
        ("EPSG:4326", 12.0001, 45, 1e-4),
        ("EPSG:3857", 10, 60, 20),
        ("EPSG:3857", 30, 0.1, 10),
        ("EPSG:3035", 10, 52, (10, 15)),
        ("+proj=sinu +lon_0=0 +R=6371007.181", 60, 40, 8),
        ("EPSG:3031", 40, -80, 10),
    ],
)
def test_other_coordinate_systems(tmp_path, crs, lon, lat, cell):
    local = local_crs(lon, lat)
    dem = write_raster(tmp_path / "dem.tif", *sample_in(crs, closed_valley, local, cell), crs)
    assert_whole_valley(survey(tmp_path, dem, write_layer(tmp_path / "axes.gpkg", crs=local)))


def test_tiles_across_the_antimeridian(tmp_path):
    local = local_crs(180, -17)
    heights, transform = sample_in("EPSG:4326", closed_valley, local, 1e-4)
    west = write_raster(tmp_path / "w.tif", heights[:, :56], transform, "EPSG:4326")
    beyond = Affine.translation(-360, 0) * transform * Affine.translation(56, 0)
    east = write_raster(tmp_path / "e.tif", heights[:, 56:], beyond, "EPSG:4326")
    assert_whole_valley(survey(tmp_path, [west, east], write_layer(tmp_path / "axes.gpkg", crs=local)))


def test_tiles_of_different_crs_and_cell_size(tmp_path):
    south = write_dem(tmp_path / "south.tif", bounds=(-600, -400, 600, 500))
    north = sample_in("EPSG:4326", closed_valley, UTM, 2e-4, bounds=(-600, 480, 600, 1900))
    assert_whole_valley(survey(tmp_path, [south, write_raster(tmp_path / "north.tif", *north, "EPSG:4326")]))


def test_a_grid_in_feet_needs_its_height_unit(tmp_path):
    local, feet = local_crs(-84.3, 37.5), "EPSG:3089"
    heights, transform = sample_in(feet, closed_valley, local, 30)
    dem = write_raster(tmp_path / "dem.tif", heights / np.float32(0.3048), transform, feet)
    axes = write_layer(tmp_path / "axes.gpkg", crs=local)
    with pytest.raises(InputError, match=r"dem.tif: its grid is in feet.*terrain.z_unit"):
        survey(tmp_path, dem, axes)
    assert_whole_valley(survey(tmp_path, dem, axes, terrain__z_unit="ft"))
    with rasterio.open(dem, "r+") as dataset:
        dataset.units = ["US survey foot"]
    assert_whole_valley(survey(tmp_path, dem, axes))


def test_a_vertical_crs_in_feet_gives_the_height_unit(tmp_path):
    heights, transform = sample(closed_valley)
    dem = write_raster(tmp_path / "dem.tif", heights / np.float32(0.3048), transform, "EPSG:32633+6360")
    assert_whole_valley(survey(tmp_path, dem))


def test_scale_and_offset(tmp_path):
    heights, transform = sample(closed_valley)
    path = write_raster(tmp_path / "dem.tif", np.round((heights - 110) * 100).astype("int16"), transform)
    with rasterio.open(path, "r+") as dataset:
        dataset.scales, dataset.offsets = [0.01], [110]
    assert_whole_valley(survey(tmp_path, path))


def test_a_south_up_raster(tmp_path):
    heights, transform = sample(closed_valley)
    flipped = transform * Affine.translation(0, len(heights)) * Affine.scale(1, -1)
    assert_whole_valley(survey(tmp_path, write_raster(tmp_path / "dem.tif", heights[::-1], flipped)))


def test_no_crs_is_asked_for_by_its_key(tmp_path):
    dem = write_raster(tmp_path / "dem.asc", *sample(closed_valley), crs=None, driver="AAIGrid")
    with pytest.raises(InputError, match=r"dem.asc: it states no CRS. Set terrain.crs"):
        survey(tmp_path, dem)
    assert_whole_valley(survey(tmp_path, dem, tmp_path / "axes.gpkg", terrain__crs=UTM))


def test_a_vrt_is_rebuilt_when_its_source_changes(tmp_path):
    rasterio.shutil.copy(write_dem(tmp_path / "dem.tif"), tmp_path / "dem.vrt", driver="VRT")
    assert_whole_valley(survey(tmp_path, tmp_path / "dem.vrt"))
    write_dem(tmp_path / "dem.tif", lambda x, y: closed_valley(x, y) + 7)
    assert survey(tmp_path, tmp_path / "dem.vrt", tmp_path / "axes.gpkg").site()["bed_m"] == pytest.approx(107.5)
    (tmp_path / "dem.tif").unlink()
    with pytest.raises(InputError, match=r"dem.vrt"):
        survey(tmp_path, tmp_path / "dem.vrt", tmp_path / "axes.gpkg")


def test_netcdf_coordinates_outrank_a_stale_transform(tmp_path):
    heights, transform = sample(closed_valley)
    x, y = transform.c + 5 + 10 * np.arange(heights.shape[1]), transform.f - 5 - 10 * np.arange(len(heights))
    mapping = {
        "crs_wkt": rasterio.CRS.from_string(UTM).to_wkt(),
        "GeoTransform": f"{ORIGIN[0] - 5000} 30 0 {ORIGIN[1]} 0 -30",
    }
    variables = {"z": (("x", "y"), heights[::-1].T, {"grid_mapping": "crs", "units": "m"}), "crs": ((), 0, mapping)}
    xarray.Dataset(variables, {"x": x, "y": y[::-1]}).to_netcdf(tmp_path / "dem.nc")
    assert_whole_valley(survey(tmp_path, tmp_path / "dem.nc"))


def test_zipped_hgt_with_sea(tmp_path):
    local = local_crs(6.5, 43.5)
    lon, lat = np.meshgrid(np.linspace(6, 7, 1201), np.linspace(44, 43, 1201))
    x, y = (lon - 6.5) * 80_880 / 20, (lat - 43.5) * 111_103 / 20  # The valley, twenty times as large.
    heights = np.where((np.abs(x) < 600) & (y > -400) & (y < 1900), 20 * np.maximum(closed_valley(x, y) - 90, 0), 0)
    with zipfile.ZipFile(tmp_path / "N43E006.hgt.zip", "w") as archive:
        archive.writestr("N43E006.hgt", np.round(np.minimum(heights, 20 * (y + 401))).clip(0).astype(">i2").tobytes())
    axes = write_layer(tmp_path / "axes.gpkg", {"dam": [(-6000, 0), (6000, 0)]}, crs=local)
    outputs = survey(tmp_path, tmp_path / "N43E006.hgt.zip", axes, site_defaults__max_height_m=450)
    assert outputs.site()["status"] == "ok"
    assert outputs.at_level(600)["volume_mcm"] == pytest.approx(20**3 * 20**3 / 0.006 / 1e6, rel=0.03)


def test_a_huge_grid_is_refused_with_its_estimate_and_the_mend(tmp_path):
    (tmp_path / "huge.vrt").write_text(
        f'<VRTDataset rasterXSize="100000" rasterYSize="100000"><SRS>{UTM}</SRS>'
        "<GeoTransform>450000, 1, 0, 5050000, 0, -1</GeoTransform>"
        '<VRTRasterBand dataType="Float32" band="1"/></VRTDataset>'
    )
    with pytest.raises(InputError, match=r"huge.vrt: the grid would be 100,000 × 100,000.*500 GB.*terrain.cell_m to 3"):
        survey(tmp_path, tmp_path / "huge.vrt")


@pytest.mark.parametrize("keep", [0, 100, 50_000])
def test_a_truncated_file_is_named(tmp_path, keep):
    path = write_dem(tmp_path / "dem.tif")
    path.write_bytes(path.read_bytes()[:keep])
    with pytest.raises(InputError, match=r"dem.tif: "):
        survey(tmp_path, path)
