"""Moves a finished run's files into the output folder, and never loses one that Headpond did not write."""

import json
import shutil
import sqlite3
from contextlib import closing, suppress
from itertools import count
from pathlib import Path
from typing import Any

from headpond_dags.keys import file_hash

SUMMARY = "summary.json"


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
        self.warnings: list[str] = []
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
        self.warnings.append(f"{name} was not as Headpond wrote it, so it was kept as {kept.name}.")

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
            self.warnings.append(
                f"{name} is open in another program, so it still holds the earlier result. The new one is {spare}. "
                "Close the file and run again to replace it."
            )
            return spare
        self.written[name] = [digest]
        return name

    def _remove_stale(self, name: str) -> None:
        path = self.out / name
        try:
            if path.is_file() and not self._is_ours(name, file_hash(path)):
                self.warnings.append(
                    f"{name} is no longer a result of this project, but it was edited, so it was left."
                )
            elif path.is_file():
                path.unlink()
        except PermissionError:
            self.warnings.append(f"{name} is stale, but open in another program. Close it and run again.")
            return
        del self.written[name]
        if path.parent != self.out:
            with suppress(OSError):
                path.parent.rmdir()

    def publish(self, files: dict[str, tuple[Path, str]], summary: dict[str, Any]) -> dict[str, Any]:
        """Every file is copied before any is replaced, and summary.json, which marks a whole set, comes last."""
        shutil.rmtree(self.staging, ignore_errors=True)
        self.staging.mkdir()
        present = {name: file_hash(self.out / name) for name in (*files, SUMMARY) if (self.out / name).is_file()}
        changed = {
            name: self.staging / str(number) for number, name in enumerate(files) if present.get(name) != files[name][1]
        }
        try:
            for name, draft in changed.items():
                shutil.copyfile(files[name][0], draft)
            foreign = {name for name, digest in present.items() if not self._is_ours(name, digest)}
            self.written |= {
                name: [*self.written.get(name, ()), files[name][1]]
                for name in files
                if name not in foreign or name not in changed
            }
            self._record()
            if SUMMARY in foreign:
                self._keep_aside(SUMMARY)
            self.written[SUMMARY] = []
            if changed:
                (self.out / SUMMARY).unlink(missing_ok=True)
            current = {
                *files,
                SUMMARY,
                *(self._place(name, draft, files[name][1], name in foreign) for name, draft in changed.items()),
            }
            for name in sorted(set(self.written) - current):
                self._remove_stale(name)
            self.written |= {name: [files[name][1]] for name in files if name not in changed}
            self._record()
            summary = summary | {"warnings": [*summary["warnings"], *self.warnings], "files": sorted(current)}
            write_whole(self.out / SUMMARY, json.dumps(summary, indent=2, ensure_ascii=False) + "\n", self.staging)
        finally:
            shutil.rmtree(self.staging, ignore_errors=True)
        return summary
