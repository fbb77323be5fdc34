"""An invented country, served on loopback as the public services say that they serve the real one.

One valley runs east along 36.5°N, from 84.12°W across the edge of two tiles at 84°W. The sea lies south of 36°N.
"""

import hashlib
import io
import json
import re
import threading
import zipfile
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pandas as pd
from rasterio import Affine, MemoryFile

from invented_weather import weather

POINT, SOURCE_LON, HALF_WIDTH = (36.5, -83.93), -84.12, 0.03
KM_EAST, KM_NORTH = 89.6, 110.97  # In a degree.
CATCHMENT_KM2 = (POINT[1] - SOURCE_LON) * KM_EAST * 2 * HALF_WIDTH * KM_NORTH
CELL_HEIGHT_M, PEOPLE_PER_CELL = 420.0, 0.01


def ground_m(lon, lat):
    """Beyond its divides the land falls away. The valley narrows and widens, so that it has sites for dams."""
    across_km, along_km = np.abs(lat - POINT[0]) * KM_NORTH, (lon - SOURCE_LON) * KM_EAST
    edge_km = HALF_WIDTH * KM_NORTH
    side = np.where(across_km < edge_km, across_km, edge_km - 0.02 * (across_km - edge_km)) / edge_km
    return 700 - np.where(along_km > 0, 4 * along_km, -3 * along_km) + 450 * side ** (1 + 0.15 * np.sin(along_km))


def _tif(values, transform, **options):
    with MemoryFile() as file:
        height, width = values.shape
        options |= {
            "crs": "EPSG:4326",
            "transform": transform,
            "dtype": values.dtype,
            "tiled": True,
            "compress": "deflate",
        }
        with file.open("GTiff", width, height, 1, **options) as dataset:
            dataset.write(values, 1)
        return file.read()


@cache
def dem_tile(south, west, per_degree):
    """Its edges lie half a cell off the whole degrees."""
    steps = np.arange(per_degree) / per_degree
    heights_m = ground_m(west + steps[None, :], south + 1 - steps[:, None]).astype("float32")
    cell = 1 / per_degree
    return _tif(heights_m, Affine(cell, 0, west - cell / 2, 0, -cell, south + 1 + cell / 2), zlevel=1)


@cache
def land_tile(south, west):
    """Crops in the west and trees in the east, on wider cells than the real ones."""
    return _tif(
        np.full((1200, 1200), 40 if west < -84 else 10, "uint8"),
        Affine(1 / 400, 0, west, 0, -1 / 400, south + 3),
        nodata=0,
    )


@cache
def people_tile(name, row, col):
    """Also on wider cells."""
    corner = Affine(1 / 120, 0, -180.007917 + 10 * (col - 1), 0, -1 / 120, 89.099583 - 10 * (row - 1))
    people = np.full((1200, 1200), PEOPLE_PER_CELL)
    people[:310] = -200
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(f"{name}.tif", _tif(people, corner, nodata=-200))
    return packed.getvalue()


@cache
def _weather():
    return weather(70, mean_c=13, yearly_mm=1500, start="1981-01-01").round(2)


def power_reply(query, is_broken=False):
    """The status, and the JSON."""
    asked = {name: values[0] for name, values in parse_qs(query).items()}
    needed = {"parameters", "community", "longitude", "latitude", "start", "end", "format"}
    if asked.keys() != needed or asked["start"] < "19810101" or asked["end"] > f"{pd.Timestamp.now():%Y%m%d}":
        return 422, json.dumps({"messages": ["The request is not valid."]}).encode()
    days = _weather()[asked["start"] : asked["end"]].set_axis(["PRECTOTCORR", "T2M"], axis=1)
    days = days.assign(PRECTOTCORR=-999.0) if is_broken else days
    reply = {
        "geometry": {"coordinates": [float(asked["longitude"]), float(asked["latitude"]), CELL_HEIGHT_M]},
        "properties": {"parameter": days.set_axis(days.index.strftime("%Y%m%d")).to_dict()},
        "header": {"api": {"version": "v2.8.0"}, "fill_value": -999.0},
        "parameters": {"T2M": {"units": "C"}, "PRECTOTCORR": {"units": "mm/day"}},
    }
    return 200, json.dumps(reply).encode()


def _file_at(path):
    """None for one that does not exist."""
    if match := re.fullmatch(
        r"/copernicus-dem-(30|90)m.s3.amazonaws.com/(Copernicus_DSM_COG_(.0)_N(\d\d)_00_W(\d{3})_00_DEM)/\2.tif", path
    ):
        is_land = int(match[1]) == 3 * int(match[3]) and match[4] == "36"
        return dem_tile(36, -int(match[5]), 3600 * 30 // int(match[1])) if is_land else None
    if path == "/copernicus-dem-90m.s3.amazonaws.com/tileList.txt":
        return "".join(f"Copernicus_DSM_COG_30_N36_00_W{west:03}_00_DEM\n" for west in range(80, 90)).encode()
    if match := re.fullmatch(
        r"/esa-worldcover.s3.eu-central-1.amazonaws.com/v200/2021/map/"
        r"ESA_WorldCover_10m_2021_v200_N36W(084|087)_Map.tif",
        path,
    ):
        return land_tile(36, -int(match[1]))
    folder = "/jeodpp.jrc.ec.europa.eu/ftp/jrc-opendata/GHSL/GHS_POP_GLOBE_R2023A"
    name = "GHS_POP_E2020_GLOBE_R2023A_4326_3ss"
    if path == f"{folder}/{name}/V1-0/tiles/{name}_V1_0_R6_C10.zip":
        return people_tile(f"{name}_V1_0_R6_C10", 6, 10)
    return None


class _Handler(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def do_HEAD(self):
        self.do_GET()

    def _reply(self, fault):
        path, query = urlsplit(self.path)[2:4]
        if isinstance(fault, int):
            return fault, b"<?xml version='1.0'?><Error/>", {"Retry-After": "1"} if fault == 429 else {}
        if fault == "page":
            return 200, b"<!DOCTYPE html><html>Sign in to this network</html>", {}
        if path == "/power.larc.nasa.gov/api/temporal/daily/point":
            return *power_reply(query, fault == "no values"), {}
        if (body := _file_at(path)) is None:
            return 404, b"", {}
        tag = f'"{hashlib.md5(body).hexdigest()}"'
        body = body[:-2000] + bytes(1) + body[-1999:] if fault == "a wrong byte" else body
        if (start := re.fullmatch(r"bytes=(\d+)-", self.headers.get("Range", ""))) and self.headers.get(
            "If-Range", tag
        ) == tag:
            return (
                206,
                body[int(start[1]) :],
                {"ETag": tag, "Content-Range": f"bytes {start[1]}-{len(body) - 1}/{len(body)}"},
            )
        return 200, body, {"ETag": tag}

    def do_GET(self):
        fault = None
        if self.command == "GET":
            faults = next((faults for part, faults in self.server.faults.items() if part in self.path), iter(()))
            fault = next(faults, None)
        status, body, headers = self._reply(fault)
        if self.command == "GET":
            self.server.asked.append((self.path, status))
        self.send_response(status)
        for name, value in (headers | {"Content-Length": len(body)}).items():
            self.send_header(name, str(value))
        self.end_headers()
        if self.command == "GET":
            self.wfile.write(body[: len(body) // 2] if fault == "cut" else body)


class Services(ThreadingHTTPServer):
    """`faults` has, for a part of an address, an iterator of what goes wrong with each request for it."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.faults, self.asked = {}, []
        self.url = f"http://127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def statuses(self, part):
        return [status for path, status in self.asked if part in path]
