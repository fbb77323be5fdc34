"""The result store: a folder for each key, which appears whole or not at all, and is checked before it is used."""

import importlib
import json
import pickle
import shutil
import tempfile
import threading
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from headpond.errors import HeadpondError
from headpond_dags.keys import file_hash
from headpond_dags.stage import Result, Stage, substitute

_VALUE, _INDEX, _FILES = "value.pickle", "index.json", "files"
_RUNS_KEPT = 4
_NEARLY_FULL_BYTES = 1_000_000
# Pyomo, HiGHS and matplotlib are not safe across threads, so a process does one stage at a time.
_ONE_AT_A_TIME = threading.Lock()


def disk_full(folder: Path) -> HeadpondError:
    return HeadpondError(
        f"The disk that holds {folder} is full. Free some space and run again; the last outputs are intact."
    )


@dataclass(frozen=True)
class Store:
    root: Path

    def files(self, key: str) -> dict[str, tuple[Path, str]]:
        """What a stage wrote: each file's place and hash, by its name."""
        index = json.loads((self.root / key / _INDEX).read_text(encoding="utf-8"))
        return {
            name.removeprefix(f"{_FILES}/"): (self.root / key / name, digest)
            for name, digest in index.items()
            if name != _VALUE
        }

    def has(self, key: str) -> bool:
        return (self.root / key / _INDEX).is_file()

    def is_sound(self, key: str) -> bool:
        try:
            index = json.loads((self.root / key / _INDEX).read_text(encoding="utf-8"))
            return _VALUE in index and all(
                file_hash(self.root / key / name) == digest for name, digest in index.items()
            )
        except (OSError, ValueError, AttributeError, TypeError):
            return False

    def discard(self, key: str) -> None:
        shutil.rmtree(self.root / key, ignore_errors=True)

    def load(self, key: str) -> Any:
        entry = self.root / key

        class Unpickler(pickle.Unpickler):
            def persistent_load(self, name: Any) -> Path:
                return Path(entry / name)

        with (entry / _VALUE).open("rb") as stream:
            return Unpickler(stream).load()

    def _save(self, value: Any, draft: Path, key: str) -> None:
        class Pickler(pickle.Pickler):
            def persistent_id(self, item: Any) -> str | None:
                # Paths are kept relative to their entry, so that the output folder can be moved.
                return item.relative_to(draft).as_posix() if isinstance(item, Path) and draft in item.parents else None

        with (draft / _VALUE).open("wb") as stream:
            Pickler(stream, pickle.HIGHEST_PROTOCOL).dump(value)
        index = {
            file.relative_to(draft).as_posix(): file_hash(file) for file in sorted(draft.rglob("*")) if file.is_file()
        }
        (draft / _INDEX).write_text(json.dumps(index), encoding="utf-8")
        try:
            draft.rename(self.root / key)
        except OSError:
            if not self.has(key):  # Else a worker that was thought lost got there first.
                raise

    def compute(self, stages: list[Stage]) -> None:
        """Run a batch of stages, which read their inputs from the store and leave their results in it."""
        loaded: dict[str, Any] = {}

        def load(result: Result) -> Any:
            if result.key not in loaded:
                loaded[result.key] = self.load(result.key)
            return result.within(loaded[result.key])

        with _ONE_AT_A_TIME:
            for stage in (stage for stage in stages if not self.has(stage.key)):
                draft = Path(tempfile.mkdtemp(prefix="draft-", dir=self.root))
                try:
                    draft.chmod(self.root.stat().st_mode)
                    module, _, name = stage.function.rpartition(".")
                    arguments = substitute(stage.arguments, load)
                    if stage.writes:
                        arguments["folder"] = draft / _FILES
                        arguments["folder"].mkdir()
                    self._save(getattr(importlib.import_module(module), name)(**arguments), draft, stage.key)
                except Exception as error:
                    # GDAL, SQLite and Whitebox each have their own words for this.
                    if shutil.disk_usage(self.root).free < _NEARLY_FULL_BYTES:
                        raise disk_full(self.root) from error
                    raise
                finally:
                    shutil.rmtree(draft, ignore_errors=True)

    def tidy(self, keys: list[str]) -> None:
        """Keep what the last few different runs used, and remove the rest, with any drafts of a run that was killed."""
        record = self.root / "runs.json"
        try:
            runs = [
                run for run in json.loads(record.read_text(encoding="utf-8")) if isinstance(run, list) and run != keys
            ]
        except (OSError, ValueError, TypeError):
            runs = []
        runs = [keys, *runs][:_RUNS_KEPT]
        record.write_text(json.dumps(runs), encoding="utf-8")
        kept = {key for run in runs for key in run}
        for entry in self.root.iterdir():
            if entry.is_dir() and entry.name not in kept and (entry.name.startswith("draft-") or self.has(entry.name)):
                self.discard(entry.name)
