"""What a VRT reads from, and DEMs in NetCDF."""

import socket
import threading
import zipfile
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import numpy as np
import pyproj
import pytest
import xarray

from headpond import InputError
from headpond.config.terrain import Terrain
from headpond.inputs.fingerprints import input_hash
from headpond.inputs.grids.dem import describe_tiles
from helpers import UTM, cli, closed_valley, run, valley_project, write_dem


def write_vrt(path, source, relative=0):
    path.write_text(
        f'<VRTDataset rasterXSize="120" rasterYSize="230"><SRS>{UTM}</SRS>'
        "<GeoTransform>499400, 10, 0, 5001900, 0, -10</GeoTransform>"
        f'<VRTRasterBand dataType="Float32" band="1"><SimpleSource><SourceFilename relativeToVRT="{relative}">{source}'
        "</SourceFilename><SourceBand>1</SourceBand></SimpleSource></VRTRasterBand></VRTDataset>",
        encoding="utf-8",
    )
    return path


@pytest.mark.parametrize("spelling", ["/vsizip/{}/dem.tif", "/vsizip/{{{}}}/dem.tif"])
def test_a_tile_in_a_zip_behind_two_vrts_is_part_of_the_key(tmp_path, spelling):
    write_vrt(tmp_path / "inner.vrt", spelling.format((tmp_path / "tiles.zip").as_posix()))
    vrt, hashes = write_vrt(tmp_path / "outer.vrt", "inner.vrt", relative=1), set()
    for ground in (closed_valley, lambda x, y: closed_valley(x, y) + 1):
        with zipfile.ZipFile(tmp_path / "tiles.zip", "w") as archive:
            archive.write(write_dem(tmp_path / "made" / "dem.tif", ground), "dem.tif")
        hashes.add(input_hash(vrt))
    assert len(hashes) == 2
    assert describe_tiles(Terrain(dem=[vrt]))[0].shape == (230, 120)


@pytest.fixture
def listener():
    """A port of our own, to see whether anything calls."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.setblocking(False)
        yield server


@pytest.mark.parametrize("prefix", ["/vsicurl/", "", "/vsizip//vsicurl/"])
@pytest.mark.parametrize("key", ["terrain__dem", "impacts__land_cover"])
def test_a_vrt_that_would_reach_the_network_is_refused_before_it_does(tmp_path, listener, prefix, key):
    project = valley_project(tmp_path)
    write_vrt(tmp_path / "inner.tif", f"{prefix}http://127.0.0.1:{listener.getsockname()[1]}/dem.tif")
    write_vrt(tmp_path / "outer.vrt", "inner.tif", relative=1)
    with pytest.raises(InputError, match=r"outer.vrt: it reads from the network.*terrain.allow_network"):
        run(project, "tables", **{key: "outer.vrt"})
    with pytest.raises(BlockingIOError):
        listener.accept()


@pytest.mark.slow
def test_a_project_may_allow_the_network(tmp_path):
    project = valley_project(tmp_path)
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        write_vrt(tmp_path / "web.vrt", f"http://127.0.0.1:{server.server_port}/dem.tif")
        settings = ("--set", "terrain={dem: web.vrt, allow_network: true}")
        done = cli("run", project, *settings, "--until", "tables", "--workers", 1)
        server.shutdown()
    assert "1 of 1 sites can hold a reservoir" in done.stdout, done.stderr


@pytest.mark.parametrize(("unit", "metres", "cell_m"), [("kilometers", 1000, 30), ("km", 1000, 5), ("m", 1, 0.5)])
def test_netcdf_coordinates_in_kilometres_and_single_precision(tmp_path, unit, metres, cell_m):
    centres = (np.arange(400) + 0.5) * cell_m
    x, y = (500_010 + centres) / metres, (5_000_010 - centres) / metres
    heights = (("y", "x"), np.ones((400, 400)), {"grid_mapping": "crs"})
    axes = {name: (name, values.astype("float32"), {"units": unit}) for name, values in (("x", x), ("y", y))}
    xarray.Dataset({"z": heights, "crs": ((), 0, pyproj.CRS(UTM).to_cf())}, axes).to_netcdf(tmp_path / "dem.nc")
    [tile] = describe_tiles(Terrain(dem=[tmp_path / "dem.nc"]))
    assert tile.transform == pytest.approx((cell_m, 0, 500_010, 0, -cell_m, 5_000_010), abs=cell_m / 100)
