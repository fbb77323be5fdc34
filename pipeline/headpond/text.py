"""Bytes to text: the one place that checks files and decodes them."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from typing import IO, Any

from headpond.errors import InputError

MAX_TABLE_BYTES = 100_000_000  # A table is held in memory whole.
ZIP_START = b"PK\x03\x04"
_PACKED: dict[bytes, Callable[[IO[bytes]], Any]] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
_OF_THE_SYSTEM = re.compile(r"(^|/)(__MACOSX/|\.DS_Store$|Thumbs\.db$)")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_WESTERN = re.compile(
    rb"[\xa1-\xff]{3}"  # Western words have no three accents in a row,
    rb"|(?<![A-Za-z])[\xc0-\xff][\xa1-\xff](?![A-Za-z])"  # nor only two,
    rb"|[\xc2-\xc5][\x80-\xbf]|\xe2[\x80-\xbf]{2}"  # nor these pieces of UTF-8,
    rb"|[\x81-\x83\x86-\x88\x8d\x8f\x90\x9d]"  # nor the bytes that lead Japanese characters.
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


def _detect(data: bytes) -> str | None:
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
        return None
    return "utf-8"


def _as_western(data: bytes, path: Path, holds_names: bool) -> str:
    """Digits and dates read the same in every code page, so a doubtful guess matters only for names."""
    if holds_names and (odd := _NOT_WESTERN.search(data)):
        line = data.count(b"\n", 0, odd.start()) + 1
        raise InputError(
            f"{path}, line {line}",
            "its text is neither all UTF-8 nor Western, so names would be garbled",
            "Save it as UTF-8; for a CSV file you can set `encoding` instead.",
        )
    return data.decode("cp1252", errors="replace")


def _member_of(archive: zipfile.ZipFile, path: Path, member: str | None) -> str:
    names = [name for name in archive.namelist() if not name.endswith("/") and not _OF_THE_SYSTEM.search(name)]
    chosen = [name for name in names if member in (None, name, PurePosixPath(name).name)]
    if len(chosen) != 1:
        listed = ", ".join(f"'{name}'" for name in names[:20]) or "nothing"
        raise InputError(path, f"it holds {listed}", "Choose one file with `member`.")
    return chosen[0]


def _unpacked(data: bytes, path: Path, max_bytes: int, member: str | None) -> bytes:
    """Known by its first bytes, whatever its name. A workbook is a zip too, and is left as it is."""
    if data.startswith(ZIP_START):
        archive = zipfile.ZipFile(io.BytesIO(data))
        if "[Content_Types].xml" in archive.namelist():
            return data
        return archive.open(_member_of(archive, path, member)).read(max_bytes + 1)
    for start, opened in _PACKED.items():
        if data.startswith(start):
            return bytes(opened(io.BytesIO(data)).read(max_bytes + 1))
    return data


def read_bytes(path: Path, max_bytes: int = MAX_TABLE_BYTES, member: str | None = None) -> bytes:
    """Unpacked, if it is a gzip, bzip2, xz or zip file. The limit holds for what is in it too."""
    require_file(path, max_bytes)
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(path, f"it cannot be opened ({error.strerror})", "Close it elsewhere and try again.") from None
    try:
        data = _unpacked(data, path, max_bytes, member)
    except (EOFError, OSError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
        raise InputError(path, f"it cannot be unpacked ({error})", "Download or save it again.") from None
    if len(data) > max_bytes:
        raise InputError(path, f"unpacked, it is over the limit of {max_bytes / 1e6:g} MB", "Shorten it.")
    return data


def read_text(
    path: Path, encoding: str | None = None, max_bytes: int = MAX_TABLE_BYTES, holds_names: bool = True
) -> str:
    return decoded(read_bytes(path, max_bytes), path, encoding, holds_names)


def decoded(data: bytes, path: Path, encoding: str | None, holds_names: bool) -> str:
    try:
        encoding = encoding or _detect(data)
        text = data.decode(encoding) if encoding else _as_western(data, path, holds_names)
    except (UnicodeDecodeError, LookupError) as error:
        raise InputError(
            path, f"its text cannot be decoded ({error})", "Save it as UTF-8, or set `encoding`."
        ) from None
    text = text.rstrip("\x00\x1a").replace("\ufeff", "")
    if "\x00" in text:
        raise InputError(path, "this is not a text file", "Save it as CSV or xlsx.")
    return re.sub(r"\r+\n|\r", "\n", text)
