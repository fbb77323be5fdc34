"""Moves a finished run's files into the output folder, and never loses one that Headpond did not write."""

import json
import shutil
import sqlite3
from collections.abc import Callable
from contextlib import closing, suppress
from itertools import count
from pathlib import Path
from typing import Literal, TypeVar

from headpond_dags.engine.keys import file_hash

SUMMARY = "summary.json"
S = TypeVar("S")
Files = dict[str, tuple[Path, str]]
"""Where each file lies and its hash, by its name in the output folder."""
Remark = tuple[Literal["file_kept", "file_in_use"], str]
"""What the user should know of a file that could not simply be replaced."""


def write_whole(path: Path, text: str, staging: Path) -> None:
    draft = staging / f"{path.name}.draft"
    draft.write_text(text, encoding="utf-8")
    draft.replace(path)


def _is_open_database(path: Path) -> bool:
    """QGIS keeps a journal beside a GeoPackage that it holds open; replacing the file under it would corrupt both."""
    if not path.with_name(f"{path.name}-wal").exists():
        return False
    with suppress(sqlite3.Error), closing(sqlite3.connect(path, timeout=0)) as database:
        database.execute("PRAGMA journal_mode=DELETE")
    return path.with_name(f"{path.name}-wal").exists()


def _beside(path: Path, tag: str) -> Path:
    return path.with_name(f"{path.stem}.{tag}{path.suffix}")


class Publisher:
    """The manifest lists, for each file that Headpond wrote, the hashes that it may have."""

    def __init__(self, out: Path, private: Path) -> None:
        self.out, self.staging, self.manifest = out, private / "staging", private / "manifest.json"
        self.remarks: list[Remark] = []
        try:
            listed = json.loads(self.manifest.read_text(encoding="utf-8"))
            self.written = {
                n: list(hashes) for n, hashes in listed.items() if out.resolve() in (out / n).resolve().parents
            }
        except (OSError, ValueError, AttributeError, TypeError):
            self.written = {}

    def _record(self) -> None:
        write_whole(self.manifest, json.dumps(self.written), self.staging)

    def _is_ours(self, name: str, digest: str) -> bool:
        # QGIS rewrites parts of a GeoPackage just by showing it.
        return digest in self.written.get(name, ()) or (name in self.written and name.endswith((".gpkg", SUMMARY)))

    def _keep_aside(self, name: str) -> None:
        kept = next(path for n in count(1) if not (path := _beside(self.out / name, f"kept-{n}")).exists())
        (self.out / name).rename(kept)
        self.remarks.append(("file_kept", f"{name} was not as Headpond wrote it, so it was kept as {kept.name}."))

    def _place(self, name: str, draft: Path, digest: str, foreign: bool) -> str:
        """Returns the name under which the file went."""
        target = self.out / name
        target.parent.mkdir(exist_ok=True)
        try:
            if target.suffix == ".gpkg" and target.exists() and _is_open_database(target):
                raise PermissionError
            if foreign:
                self._keep_aside(name)
            draft.replace(target)
        except PermissionError:
            spare = _beside(target, "new").relative_to(self.out).as_posix()
            self.written[spare] = [digest]
            draft.replace(self.out / spare)
            text = (
                f"{name} is open in another program, so it still holds the earlier result. The new one is {spare}. "
                "Close the file and run again to replace it."
            )
            self.remarks.append(("file_in_use", text))
            return spare
        self.written[name] = [digest]
        return name

    def _remove_stale(self, name: str) -> None:
        path = self.out / name
        try:
            if path.is_file() and not self._is_ours(name, file_hash(path)):
                text = f"{name} is no longer a result of this project, but it was edited, so it was left."
                self.remarks.append(("file_kept", text))
            elif path.is_file():
                path.unlink()
        except PermissionError:
            self.remarks.append(
                ("file_in_use", f"{name} is stale, but open in another program. Close it and run again.")
            )
            return
        del self.written[name]
        if path.parent != self.out:
            with suppress(OSError):
                path.parent.rmdir()

    def _replace_files(self, files: Files, drafts: dict[str, Path], foreign: set[str]) -> set[str]:
        """Returns the names of the run's files. The manifest goes first, so that a killed run disowns none."""
        for name, (_, digest) in files.items():
            if name not in foreign or name not in drafts:
                self.written[name] = [*self.written.get(name, ()), digest]
        self._record()
        if SUMMARY in foreign:
            self._keep_aside(SUMMARY)
        self.written[SUMMARY] = []
        if drafts:
            (self.out / SUMMARY).unlink(missing_ok=True)
        current = {*files, SUMMARY}
        for name, draft in drafts.items():
            current.add(self._place(name, draft, files[name][1], name in foreign))
        for name in sorted(set(self.written) - current):
            self._remove_stale(name)
        self.written |= {name: [digest] for name, (_, digest) in files.items() if name not in drafts}
        self._record()
        return current

    def publish(self, files: Files, summarise: Callable[[list[str], list[Remark]], S]) -> S:
        """Every file is copied before any is replaced, and summary.json, which marks a whole set, comes last.

        `summarise` gives its content, from the names of the files and the remarks on them.
        """
        shutil.rmtree(self.staging, ignore_errors=True)
        self.staging.mkdir()
        present = {name: file_hash(self.out / name) for name in (*files, SUMMARY) if (self.out / name).is_file()}
        foreign = {name for name, digest in present.items() if not self._is_ours(name, digest)}
        changed = [name for name, (_, digest) in files.items() if present.get(name) != digest]
        drafts = {name: self.staging / str(number) for number, name in enumerate(changed)}
        try:
            for name, draft in drafts.items():
                shutil.copyfile(files[name][0], draft)
            summary = summarise(sorted(self._replace_files(files, drafts, foreign)), self.remarks)
            write_whole(self.out / SUMMARY, json.dumps(summary, indent=2, ensure_ascii=False) + "\n", self.staging)
        finally:
            shutil.rmtree(self.staging, ignore_errors=True)
        return summary
