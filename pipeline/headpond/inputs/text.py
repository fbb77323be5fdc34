"""Bytes to text: the one place that checks files and decodes them."""

import codecs
import re
from pathlib import Path

from headpond.errors import InputError

MAX_TABLE_BYTES = 100_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def require_file(path: Path, max_bytes: int | None = None) -> None:
    if not path.exists():
        raise InputError(
            path, "there is no such file", "Check the path; in a project file it is relative to that file."
        )
    if not path.is_file():
        raise InputError(path, "this is a folder", "Name a file in it.")
    size = path.stat().st_size
    if size == 0:
        raise InputError(path, "the file is empty", "Save or download it again.")
    if max_bytes and size > max_bytes:
        raise InputError(path, f"it is {size / 1e6:,.0f} MB, over the limit of {max_bytes / 1e6:g} MB", "Shorten it.")


def _detect(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    if head[1::2].count(0) > len(head) / 4:
        return "utf-16-le"
    if head[::2].count(0) > len(head) / 4:
        return "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"  # Digits and dates read the same in every code page; only names could differ.
    return "utf-8"


def read_text(path: Path, encoding: str | None = None, max_bytes: int = MAX_TABLE_BYTES) -> str:
    require_file(path, max_bytes)
    try:
        data = path.read_bytes()
        text = data.decode(encoding or _detect(data))
    except OSError as error:
        raise InputError(path, f"it cannot be opened ({error.strerror})", "Close it elsewhere and try again.") from None
    except (UnicodeDecodeError, LookupError) as error:
        raise InputError(
            path, f"its text cannot be decoded ({error})", "Save it as UTF-8, or set `encoding`."
        ) from None
    text = text.rstrip("\x00\x1a").replace("\ufeff", "")
    if "\x00" in text:
        raise InputError(path, "this is not a text file", "Save it as CSV or xlsx.")
    return re.sub(r"\r+\n|\r", "\n", text)
