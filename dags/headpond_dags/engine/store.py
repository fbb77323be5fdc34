"""The result store: a folder for each key, which appears whole or not at all, and is checked before it is used.

A result is a pickle, and loading a pickle runs code. So each entry is signed with the user's own secret, and an entry
that someone else wrote, or changed, counts as absent.
"""

import hashlib
import hmac
import io
import json
import os
import pickle
import re
import secrets
import shutil
import threading
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import TypeVar, cast

from headpond.errors import HeadpondError, InputError
from headpond.threads import side_by_side
from headpond_dags.engine.keys import file_hash
from headpond_dags.engine.moving import move_into_place
from headpond_dags.engine.pending import resolve
from headpond_dags.engine.relay import telling
from headpond_dags.engine.stage import Graph, Stage

R = TypeVar("R")
_VALUE, _INDEX, _FILES, _DRAFT = "value.pickle", "index.json", "files", "draft-"
_RUNS_KEPT = 4  # Enough to go back and forth among a few variants.
# In the words of the system, NumPy, GDAL and SQLite.
_NO_ROOM = re.compile(
    r"no space left|not enough space|quota exceeded|file too large|requested and \d+ written|write (error|failed)"
    r"|free disk space|disk is full|disk i/o error",
    re.IGNORECASE,
)
_NEARLY_FULL_BYTES = 1_000_000  # A write that fails for lack of room may leave a little free.
# The stages' libraries are not safe across threads, so a process does one stage at a time.
_ONE_AT_A_TIME = threading.Lock()


def _is_lack_of_room(error: BaseException | None) -> bool:
    """A library may delete its half-written file as it fails, and then the disk no longer looks full."""
    while error is not None and not isinstance(error, InputError):
        if _NO_ROOM.search(str(error)):
            return True
        error = error.__cause__ or error.__context__
    return False


def _can_grow(draft: Path) -> bool:
    """Tried by writing, as the free space tells nothing of a quota."""
    try:
        with (draft / "room").open("wb") as stream:
            stream.write(os.urandom(_NEARLY_FULL_BYTES))
    except OSError:
        return False
    return True


def disk_full(folder: Path) -> HeadpondError:
    return HeadpondError(
        f"The disk that holds {folder} is full. Free some space and run again; the last outputs are intact."
    )


@dataclass(frozen=True)
class Store:
    root: Path
    secret: bytes = field(repr=False)

    def _signature(self, key: str, hashes: object) -> str:
        return hmac.new(self.secret, json.dumps([key, hashes]).encode(), "sha256").hexdigest()

    def _hashes(self, key: str) -> dict[str, str]:
        """The hash of each of an entry's files, by its name. Empty unless this user signed them, for this key."""
        try:
            index = json.loads((self.root / key / _INDEX).read_text(encoding="utf-8"))
            signed = hmac.compare_digest(index["signature"], self._signature(key, index["hashes"]))
        except (OSError, ValueError, KeyError, TypeError, RecursionError):
            return {}
        return dict(index["hashes"]) if signed else {}

    def files(self, key: str) -> dict[str, tuple[Path, str]]:
        """What a stage wrote: each file's place and hash, by its name."""
        return {
            name.removeprefix(f"{_FILES}/"): (self.root / key / name, digest)
            for name, digest in self._hashes(key).items()
            if name != _VALUE
        }

    def is_sound(self, key: str) -> bool:
        hashes = self._hashes(key)
        try:
            return bool(hashes) and all(file_hash(self.root / key / name) == digest for name, digest in hashes.items())
        except OSError:
            return False

    def out_of_date(self, graph: Graph, wanted: Iterable[str]) -> list[Stage]:
        """The stages to run for the wanted keys, in order. Only the results that will be read are checked."""
        needed, stale = set(wanted), []
        for stage in reversed(list(graph)):
            if stage.key in needed and not self.is_sound(stage.key):
                stale.append(stage)
                needed.update(stage.needs)
        return stale[::-1]

    def discard(self, key: str) -> None:
        entry = self.root / key
        if entry.is_symlink() or entry.is_file():
            entry.unlink()
        shutil.rmtree(entry, ignore_errors=True)

    def load(self, key: str) -> object:
        entry = self.root / key

        class Unpickler(pickle.Unpickler):
            def persistent_load(self, name: str) -> Path:
                return entry / name

        # These very bytes are checked, as the file might be swapped after any earlier look.
        data = (entry / _VALUE).read_bytes()
        if hashlib.sha256(data).hexdigest() != self._hashes(key).get(_VALUE):
            raise HeadpondError(f"{entry} was changed during the run, so it was not loaded. Run again.")
        return Unpickler(io.BytesIO(data)).load()

    def value(self, result: R) -> R:
        """The real value of what `Graph.add` returned."""
        return cast(R, resolve(result, self.load))

    def _save(self, value: object, draft: Path, key: str) -> None:
        class Pickler(pickle.Pickler):
            def persistent_id(self, item: object) -> str | None:
                # Paths are kept relative to their entry, so that the output folder can be moved.
                return item.relative_to(draft).as_posix() if isinstance(item, Path) and draft in item.parents else None

        with (draft / _VALUE).open("wb") as stream:
            Pickler(stream, pickle.HIGHEST_PROTOCOL).dump(value)
        files = [file for file in sorted(draft.rglob("*")) if file.is_file()]
        names = [file.relative_to(draft).as_posix() for file in files]
        hashes = dict(zip(names, side_by_side(file_hash, files), strict=True))
        index = {"hashes": hashes, "signature": self._signature(key, hashes)}
        (draft / _INDEX).write_text(json.dumps(index), encoding="utf-8")
        try:
            move_into_place(draft, self.root / key)
        except OSError:
            if not self._hashes(key):  # Else a worker that was thought lost got there first.
                raise

    def compute(self, stages: list[Stage]) -> None:
        """Run a batch of stages, which read their inputs from the store and leave their results in it."""
        load = cache(self.load)
        with _ONE_AT_A_TIME:
            for stage in (stage for stage in stages if not self._hashes(stage.key)):
                # Not mkdtemp, whose folders a colleague can neither read nor remove on Windows, even after chmod.
                draft = self.root / f"{_DRAFT}{secrets.token_hex(8)}"
                draft.mkdir()
                try:
                    draft.chmod(self.root.stat().st_mode)
                    with telling(self.root, stage.name):
                        self._save(stage.run(load, draft / _FILES), draft, stage.key)
                except Exception as error:
                    if _is_lack_of_room(error) or not _can_grow(draft):
                        raise disk_full(self.root) from error
                    raise
                finally:
                    shutil.rmtree(draft, ignore_errors=True)

    def tidy(self, keys: list[str]) -> None:
        """Keep what the last few different runs used, and remove the rest, with any drafts of a run that was killed."""
        record = self.root / "runs.json"
        try:
            runs = [list(map(str, run)) for run in json.loads(record.read_text(encoding="utf-8")) if run != keys]
        except (OSError, ValueError, TypeError):
            runs = []
        runs = [keys, *runs][:_RUNS_KEPT]
        record.unlink(missing_ok=True)  # In someone else's folder, it could be a link to a file of the user's.
        record.write_text(json.dumps(runs), encoding="utf-8")
        kept = {key for run in runs for key in run}
        for entry in self.root.iterdir():
            if entry.name not in kept and (entry.name.startswith(_DRAFT) or (entry / _INDEX).is_file()):
                self.discard(entry.name)
