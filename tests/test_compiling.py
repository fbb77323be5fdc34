"""A compiled kernel is kept on disk, and renewed when any code that it rests on changes."""

import subprocess
import sys

import pytest

FILES = {
    "__init__.py": "",
    "units.py": "FACTOR = 2.0\n",
    "unrelated.py": "OTHER = 1\n",
    "routing/__init__.py": "",
    "routing/inner.py": (
        "from headpond.compiling import arithmetic\n"
        "from kernels.units import (\n    FACTOR,\n)\n"
        "@arithmetic\n"
        "def inner(x):\n    return FACTOR * x\n"
    ),
    "outer.py": (
        "from headpond.compiling import arithmetic\n"
        "from kernels.routing import inner\n"
        "@arithmetic\n"
        "def outer(x):\n    return inner.inner(x) + 1\n"
    ),
}
SCRIPT = "from kernels.outer import outer; print(outer(10.0), len(outer.stats.cache_hits))"


@pytest.mark.slow
def test_the_cache_follows_the_kernels_and_constants_of_other_files(tmp_path):
    for name, text in FILES.items():
        (tmp_path / "kernels" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "kernels" / name).write_text(text, encoding="utf-8")

    def after_edit(name, old, new):
        """The result, and whether it came from the cache."""
        (tmp_path / "kernels" / name).write_text(FILES[name].replace(old, new), encoding="utf-8")
        printed = subprocess.check_output([sys.executable, "-B", "-c", SCRIPT], cwd=tmp_path, text=True).split()
        return float(printed[0]), printed[1] == "1"

    assert after_edit("unrelated.py", "1", "2") == (21, False)
    assert after_edit("unrelated.py", "1", "3") == (21, True)
    assert after_edit("routing/inner.py", "FACTOR * x", "FACTOR + x") == (13, False)
    assert after_edit("units.py", "2.0", "5.0") == (16, False)
