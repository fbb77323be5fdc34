"""Run inside a GRASS session: times r.watershed, and r.water.outlet and r.lake on a sample of sites."""

import json
import sys
import time
from pathlib import Path

import grass.script as gs


def timed(module: str, **options: object) -> float:
    start = time.perf_counter()
    gs.run_command(module, overwrite=True, quiet=True, **options)
    return time.perf_counter() - start


def measure(site: dict) -> dict:
    gs.run_command("g.region", raster="dem")
    sampled = gs.raster_what("accumulation", site["axis"])
    outlet = site["axis"][max(range(len(sampled)), key=lambda n: float(sampled[n]["accumulation"]["value"]))]
    outlet_s = timed("r.water.outlet", input="pointer", output="basin", coordinates=outlet)
    cells = int(gs.parse_command("r.univar", map="basin", flags="g")["n"])
    west, south, east, north = site["window"]
    gs.run_command("g.region", w=west, s=south, e=east, n=north, align="dem")
    gs.run_command("r.in.gdal", input=site["dammed"], output="dammed", overwrite=True, quiet=True)
    lake = {"elevation": "dammed", "lake": "lake", "coordinates": site["seed"]}
    lake_s = [timed("r.lake", water_level=level, **lake) for level in site["levels"]]
    depth_sum = float(gs.parse_command("r.univar", map="lake", flags="g")["sum"])
    return {"outlet_s": outlet_s, "cells": cells, "lake_s": sum(lake_s) / len(lake_s), "depth_sum": depth_sum}


job = json.loads(Path(sys.argv[1]).read_text())
gs.run_command("r.in.gdal", input=job["dem"], output="dem", quiet=True)
gs.run_command("g.region", raster="dem")
drainage_s = timed("r.watershed", flags="sa", elevation="dem", accumulation="accumulation", drainage="pointer")
Path(sys.argv[2]).write_text(json.dumps({"drainage_s": drainage_s, "sites": [measure(site) for site in job["sites"]]}))
