"""Content keys: a result is named by a hash of its stage's code, arguments and input files."""

import hashlib
from collections.abc import Callable, Sized
from dataclasses import fields, is_dataclass
from pathlib import Path

from pydantic import BaseModel


def file_hash(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def text_hash(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "replace")).hexdigest()


class Fingerprints:
    """Describes stage arguments as text. Each input file is hashed once, and listed in `files`."""

    def __init__(self, hash_input: Callable[[Path], str] = file_hash) -> None:
        self._hash_input = hash_input
        self.files: dict[Path, str] = {}

    def of(self, value: object) -> str:
        if isinstance(value, Path):
            if value not in self.files:
                self.files[value] = self._hash_input(value)
            return f"{value.name}:{self.files[value]}"
        if isinstance(value, BaseModel):
            return f"{type(value).__name__}{sorted(value.model_fields_set)}{self.of(dict(value))}"
        if is_dataclass(value):
            return type(value).__name__ + self.of({f.name: getattr(value, f.name) for f in fields(value) if f.compare})
        if isinstance(value, dict):
            return "{" + ",".join(f"{name!r}:{self.of(item)}" for name, item in value.items()) + "}"
        if isinstance(value, list | tuple):
            return "[" + ",".join(map(self.of, value)) + "]"
        if hasattr(value, "wkb_hex"):  # A geometry.
            return str(value.wkb_hex)
        if isinstance(value, Sized) and not isinstance(value, str):
            # A long array prints only its ends, so two different ones would share a key.
            raise TypeError(f"A stage cannot be keyed on a {type(value).__name__}. Make it an earlier stage's result.")
        return repr(value)
