"""Sets Headpond up in .venv, then runs the example or the tests. It needs only Python 3.11 or later.

python bootstrap.py example
python bootstrap.py test [pytest's arguments]
python bootstrap.py quick [pytest's arguments]     # all but the slow tests
"""

import hashlib
import os
import platform
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
PYTEST = ["-m", "pytest", "--numprocesses", "auto", "--maxprocesses", "4"]
COMMANDS = {
    "example": (".", ["-m", "headpond_dags", "run", "config/example.yaml"]),
    "test": (".[test]", [*PYTEST, "--dist", "loadscope"]),
    "quick": (".[test]", [*PYTEST, "--dist", "worksteal", "-m", "not slow"]),
}


def why_it_failed(system: str, machine: str) -> str:
    is_arm = machine.lower() in ("arm64", "aarch64") or machine.lower().startswith("arm")
    if is_arm == (system == "Darwin"):
        return "The installation failed. Check the network, delete .venv, and run this again."
    return (
        f"The installation failed. Whitebox, which routes the rivers, has no wheel for {system} on {machine}: none for "
        "Intel macOS, or for ARM Linux or Windows. Use an x86-64 Python on Linux or Windows, or an arm64 one on macOS."
    )


def install(requirement: str) -> None:
    """Install once, and again only when the dependencies change or the checkout moves."""
    recipe = (ROOT / "pyproject.toml").read_bytes() + f"{requirement} {ROOT}".encode()
    stamp = ENVIRONMENT / f"installed-{hashlib.sha256(recipe).hexdigest()[:12]}"
    if stamp.exists():
        return
    print(f"Installing into {ENVIRONMENT}. The first time takes a few minutes.", flush=True)
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    if subprocess.call([PYTHON, "-m", "pip", "install", "--quiet", "--editable", requirement], cwd=ROOT):
        sys.exit(why_it_failed(platform.system(), platform.machine()))
    stamp.touch()


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Headpond needs Python 3.11 or later.")
    if len(sys.argv) < 2 or sys.argv[1] not in COMMANDS:
        sys.exit(__doc__)
    requirement, arguments = COMMANDS[sys.argv[1]]
    install(requirement)
    return subprocess.call([PYTHON, *arguments, *sys.argv[2:]], cwd=ROOT)


if __name__ == "__main__":
    sys.exit(main())
