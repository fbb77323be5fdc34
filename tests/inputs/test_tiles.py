"""Tiles that are not one surface, and tiles in archives."""

import gzip
import zipfile

import numpy as np
import pytest
import rasterio
from rasterio import Affine
from rasterio.warp import Resampling, reproject

from headpond import InputError
from helpers import (
    ROOT,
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

NORTH, SOUTH = (-600, 400, 600, 1900), (-600, -400, 600, 400)


def wooded(x, y):
    return closed_valley(x, y) + 12 * ((x > 30) & (np.abs(y - 500) < 400))


@pytest.mark.parametrize(
    ("first", "second", "cause"),
    [
        ({}, {"ground": wooded}, "differ by about 12 m in 1.%"),
        ({}, {"ground": lambda x, y: 0 * x + 9}, "differ by about .* in 100%"),
        ({}, {"ground": lambda x, y: closed_valley(x, y) + 30, "cell": 30, "bounds": (0, 0, 600, 510)}, "about 30 m"),
        ({"bounds": SOUTH}, {"ground": lambda x, y: closed_valley(x, y) + 3, "bounds": NORTH}, "steps by 3 m"),
        ({"bounds": SOUTH}, {"ground": lambda x, y: closed_valley(x, y) - 30, "cell": 20, "bounds": NORTH}, "by 30 m"),
    ],
    ids=["surface model", "counts", "coarser and higher", "datum", "datum and cell size"],
)
def test_tiles_that_are_not_one_surface_are_refused_by_name(tmp_path, first, second, cause):
    write_dem(tmp_path / "tiles" / "a.tif", **first)
    write_dem(tmp_path / "tiles" / "b.tif", **second)
    with pytest.raises(InputError, match=rf"(a.tif and b|b.tif and a).tif: these tiles are not one surface.*{cause}"):
        survey(tmp_path, tmp_path / "tiles")
    allowed = survey(tmp_path, tmp_path / "tiles", terrain__mixed_tiles="allow")
    assert any("are not one surface" in warning for warning in allowed.summary["warnings"])


def test_a_seam_along_a_river_and_rounded_heights_are_one_surface(tmp_path):
    heights, transform = sample(closed_valley)
    write_raster(tmp_path / "tiles" / "west.tif", heights[:, :60], transform)
    write_raster(tmp_path / "tiles" / "east.tif", heights[:, 60:], transform * transform.translation(60, 0))
    write_raster(tmp_path / "tiles" / "rounded.tif", np.round(heights[20:60]), transform * transform.translation(0, 20))
    assert_is_the_valley(survey(tmp_path, tmp_path / "tiles"))


def hgt_bytes(west):
    """The valley, twenty times as large, across the meridian of 7° east."""
    lon, lat = np.meshgrid(np.linspace(west, west + 1, 1201), np.linspace(44, 43, 1201))
    x, y = (lon - 7) * 80_880 / 20, (lat - 43.5) * 111_103 / 20
    inside = (np.abs(x) < 600) & (y > -400) & (y < 1900)
    return np.where(inside, np.round(20 * (closed_valley(x, y) - 40)), -32768).astype(">i2").tobytes()


def test_a_folder_of_nasadem_zips_and_gzipped_tiles(tmp_path):
    (folder := tmp_path / "tiles").mkdir()
    with zipfile.ZipFile(folder / "NASADEM_HGT_n43e006.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("n43e006.hgt", hgt_bytes(6))
        for companion in ("num", "swb"):
            archive.writestr(f"n43e006.{companion}", bytes(1201**2))
    (folder / "N43E007.hgt.gz").write_bytes(gzip.compress(hgt_bytes(7), 1))
    with zipfile.ZipFile(folder / "photos.zip", "w") as archive:
        archive.writestr("photo.tif", b"not a DEM")
    axes = write_layer(tmp_path / "axes.gpkg", {"dam": [(-6000, 0), (6000, 0)]}, crs=local_crs(7, 43.5))
    outputs = survey(tmp_path, folder, axes, site_defaults__max_height_m=450, terrain__cell_m=200)
    assert outputs.at_level(1600)["volume_mcm"] == pytest.approx(20**3 * 20**3 / 0.006 / 1e6, rel=0.03)
    assert len(list(folder.iterdir())) == 3


def test_a_raster_geopackage_is_read_and_read_again_when_it_changes(tmp_path):
    path = write_raster(tmp_path / "tiles" / "dem.gpkg", *sample(closed_valley), driver="GPKG", RASTER_TABLE="old")
    axes = write_layer(path, layer="axes")
    assert_is_the_valley(survey(tmp_path, path.parent, axes))
    assert not survey(tmp_path, path.parent, axes).ran()
    with rasterio.open(path, "r+") as dataset:
        dataset.write(dataset.read(1) + 7, 1)
    assert survey(tmp_path, path, axes).site()["bed_m"] == pytest.approx(107.5)
    heights, transform = sample_in(UTM, closed_valley, UTM, 10)
    write_raster(path, heights, transform, driver="GPKG", RASTER_TABLE="new", APPEND_SUBDATASET="YES")
    with pytest.raises(InputError, match=r"dem.gpkg: it holds several rasters \(new, old\).*terrain.variable"):
        survey(tmp_path, path, axes)
    assert_is_the_valley(survey(tmp_path, path, axes, terrain__variable="new"))


def test_neighbours_that_were_warped_one_by_one_are_one_surface(tmp_path):
    for tile in (ROOT / "data_raw" / "cumberland" / "dem").iterdir():
        with rasterio.open(tile) as source:
            heights, transform = np.full((450, 380), np.nan, "float32"), Affine(90, 0, 730_000, 0, -90, 4_040_000)
            reproject(
                rasterio.band(source, 1),
                heights,
                dst_transform=transform,
                dst_crs="EPSG:32616",
                dst_nodata=np.nan,
                resampling=Resampling.average,
            )
        write_raster(tmp_path / "tiles" / tile.name, heights, transform, "EPSG:32616")
    outputs = survey(tmp_path, tmp_path / "tiles", ROOT / "data_raw" / "cumberland" / "axes.geojson")
    assert outputs.site("South Gorge")["catchment_km2"] == pytest.approx(72.2, rel=0.02)
