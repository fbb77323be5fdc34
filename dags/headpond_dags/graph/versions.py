"""The code on which every result rests. When it changes, so does every key."""

import hashlib
from functools import cache
from importlib import metadata
from pathlib import Path

import headpond

_LIBRARIES = (
    *("headpond", "whitebox-workflows", "pyomo", "highspy", "piqp", "pounce-solver"),
    *("rasterio", "pyogrio", "shapely", "numpy", "pandas"),
)


@cache
def versions() -> dict[str, str]:
    return {name: metadata.version(name) for name in _LIBRARIES}


@cache
def code_hash() -> str:
    root, digest = Path(headpond.__file__).parent, hashlib.sha256(repr(versions()).encode())
    for file in sorted(root.rglob("*")):
        if file.suffix in (".py", ".html"):
            digest.update(file.read_bytes())
    return digest.hexdigest()
