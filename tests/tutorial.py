"""Follows docs/tutorial.md: runs its commands, and adds its YAML to the project."""

import re
import shlex
import shutil

from helpers import ROOT, cli


def follow(folder):
    """Yields what each command printed."""
    shutil.copytree(ROOT / "data_raw" / "cumberland" / "dem", folder / "data_raw" / "cumberland" / "dem")
    page, project = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8"), folder / "study" / "project.yaml"
    for kind, block in re.findall(r"```(\w*)\n(.*?)```", page, re.DOTALL):
        if kind == "console":  # These commands need the network.
            continue
        if kind == "yaml":
            project.write_text(project.read_text(encoding="utf-8") + block, encoding="utf-8")
            continue
        for line in block.splitlines():
            program, *arguments = shlex.split(line)
            done = cli(*arguments, cwd=folder)
            assert (program, done.returncode) == ("headpond", 0), done.stderr
            yield done.stdout
