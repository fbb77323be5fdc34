"""Moves a finished run's files into the output folder, and never loses an input or an edit."""

import errno
import json
import shutil
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Literal, TypeVar

from headpond_dags.engine.databases import content_hash, has_journal, is_held_open
from headpond_dags.engine.keys import file_hash
from headpond_dags.engine.moving import move_into_place

SUMMARY = "summary.json"
_DATABASE = ".gpkg"
_MOST_SPARES = 100  # Only bounds the work.
S = TypeVar("S")
Files = dict[str, tuple[Path, str]]
"""Where each file lies and its hash, by its name in the output folder."""
Remark = tuple[Literal["file_kept", "file_in_use", "input_kept"], str]
"""What the user should know of a file that could not simply be replaced."""


def write_whole(path: Path, text: str, staging: Path) -> None:
    draft = staging / f"{path.name}.draft"
    draft.write_text(text, encoding="utf-8")
    move_into_place(draft, path)


def _beside(path: Path, tag: str) -> Path:
    return path.with_name(f"{path.stem}.{tag}{path.suffix}")


def _remove_views(path: Path) -> None:
    """The pyramids and statistics that QGIS made of an earlier raster would be shown for the new one."""
    for suffix in (".ovr", ".aux.xml") if path.suffix == ".tif" else ():
        with suppress(OSError):
            path.with_name(path.name + suffix).unlink()


def is_among(path: Path, inputs: Collection[Path]) -> bool:
    """By any spelling, or through any link."""
    return path.exists() and any(other.exists() and path.samefile(other) for other in inputs)


def names_for(name: str) -> Iterator[str]:
    """A file's own name, and those that it takes if that must not or cannot be replaced."""
    for tag in ("", "new", *(f"new-{number}" for number in range(2, _MOST_SPARES))):
        yield _beside(Path(name), tag).as_posix() if tag else name


class Publisher:
    """The manifest lists, for each file that Headpond wrote, the hashes that it may have."""

    def __init__(self, out: Path, private: Path, inputs: Collection[Path] = ()) -> None:
        self.out, self.staging, self.manifest = out, private / "staging", private / "manifest.json"
        self.inputs = [path for path in inputs if out.resolve() in path.resolve().parents]
        self.remarks: list[Remark] = []
        self.spares: dict[str, str] = {}  # Where a file went instead.
        try:
            listed = json.loads(self.manifest.read_text(encoding="utf-8"))
            self.written = {
                n: list(hashes) for n, hashes in listed.items() if out.resolve() in (out / n).resolve().parents
            }
        except (OSError, ValueError, AttributeError, TypeError):
            self.written = {}

    def _record(self) -> None:
        write_whole(self.manifest, json.dumps(self.written), self.staging)

    def _has_one_of(self, name: str, hashes: Collection[str]) -> bool:
        path = self.out / name
        if not path.is_file():
            return False
        if path.suffix != _DATABASE:
            return file_hash(path) in hashes
        return (not has_journal(path) and file_hash(path) in hashes) or content_hash(path) in hashes

    def _is_ours(self, name: str) -> bool:
        """The summary is listed with no hash until it is written."""
        return name in self.written and (not self.written[name] or self._has_one_of(name, self.written[name]))

    def _hashes(self, name: str, source: Path, digest: str) -> list[str]:
        if not name.endswith(_DATABASE):
            return [digest]
        known = self.written.get(name, [])
        return known if len(known) == 2 and known[0] == digest else [digest, content_hash(source) or digest]

    def _keep_aside(self, name: str) -> None:
        kept = next(path for n in count(1) if not (path := _beside(self.out / name, f"kept-{n}")).exists())
        (self.out / name).rename(kept)
        self.remarks.append(("file_kept", f"{name} was not as Headpond wrote it, so it was kept as {kept.name}."))

    def _replace(self, name: str, draft: Path, hashes: list[str]) -> bool:
        """False if another program holds the file. The manifest goes first, so that a killed run disowns none."""
        target = self.out / name
        target.parent.mkdir(exist_ok=True)
        try:
            if self._has_one_of(name, hashes):
                pass  # A spare that is up to date.
            elif target.suffix == _DATABASE and is_held_open(target):
                return False
            else:
                if target.exists() and not self._is_ours(name):
                    self._keep_aside(name)
                if not set(hashes) <= set(self.written.get(name, ())):
                    self.written[name] = [*self.written.get(name, ()), *hashes]
                    self._record()
                draft.replace(target)
                _remove_views(target)
        except PermissionError:
            return False
        self.written[name] = hashes
        return True

    def _place(self, name: str, draft: Path, hashes: list[str]) -> None:
        for spare in names_for(name):
            if not is_among(self.out / spare, self.inputs) and self._replace(spare, draft, hashes):
                break
        else:
            raise PermissionError(errno.EACCES, "it cannot be replaced", str(self.out / name))
        if spare == name:
            return
        self.spares[name] = spare
        if is_among(self.out / name, self.inputs):
            text = f"{name} is an input of this project, so it was left as it is. The new results are in {spare}."
            self.remarks.append(("input_kept", f"{text} Keep inputs in a file of their own."))
        else:
            text = f"{name} is open in another program, so it holds the earlier result. The new one is {spare}."
            self.remarks.append(("file_in_use", f"{text} A map shows it once its project is opened again."))

    def _remove_stale(self, name: str) -> None:
        path = self.out / name
        try:
            if is_among(path, self.inputs):
                pass
            elif path.suffix == _DATABASE and is_held_open(path):
                raise PermissionError
            elif path.is_file() and not self._is_ours(name):
                text = f"{name} is no longer a result of this project, but it was edited, so it was left."
                self.remarks.append(("file_kept", text))
            elif path.is_file():
                path.unlink()
                _remove_views(path)
        except PermissionError:
            self.remarks.append(
                ("file_in_use", f"{name} is stale, but open in another program. Close it and run again.")
            )
            return
        del self.written[name]
        if path.parent != self.out:
            with suppress(OSError):
                path.parent.rmdir()

    def _replace_files(self, hashes: dict[str, list[str]], drafts: dict[str, Path]) -> set[str]:
        """Returns the names of the run's files."""
        if (self.out / SUMMARY).exists() and not self._is_ours(SUMMARY):
            self._keep_aside(SUMMARY)
        for name in hashes:
            self.written[name] = [*self.written.get(name, ()), *hashes[name]] if name in drafts else hashes[name]
        self.written[SUMMARY] = []
        self._record()
        if drafts:
            (self.out / SUMMARY).unlink(missing_ok=True)
        for name, draft in drafts.items():
            self._place(name, draft, hashes[name])
        current = {*hashes, *self.spares.values(), SUMMARY}
        for name in sorted(set(self.written) - current):
            self._remove_stale(name)
        self.written = {name: list(dict.fromkeys(known)) for name, known in self.written.items()}
        self._record()
        return current

    def publish(self, files: Files, summarise: Callable[[list[str]], S]) -> S:
        """Every file is copied before any is replaced, and summary.json, which marks a whole set, comes last.

        `summarise` gives its content from the names of the files, once `remarks` and `spares` are known.
        """
        shutil.rmtree(self.staging, ignore_errors=True)
        self.staging.mkdir()
        hashes = {name: self._hashes(name, *files[name]) for name in files}
        changed = [name for name in files if not self._has_one_of(name, hashes[name])]
        drafts = {name: self.staging / str(number) for number, name in enumerate(changed)}
        try:
            for name, draft in drafts.items():
                shutil.copyfile(files[name][0], draft)
            summary = summarise(sorted(self._replace_files(hashes, drafts)))
            write_whole(self.out / SUMMARY, json.dumps(summary, indent=2, ensure_ascii=False) + "\n", self.staging)
            self.written[SUMMARY] = [file_hash(self.out / SUMMARY)]
            self._record()
        finally:
            shutil.rmtree(self.staging, ignore_errors=True)
        return summary
