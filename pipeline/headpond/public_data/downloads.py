"""Files from the network: announced, limited in size, resumed, verified and kept in a cache."""

import hashlib
import os
import re
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from urllib.parse import urlsplit

import platformdirs
import requests
from filelock import FileLock
from requests.adapters import HTTPAdapter
from urllib3 import Retry

from headpond.errors import HeadpondError, InputError

_TIMEOUTS_S = (15, 180)  # To connect, and between two packets. The weather service works out each reply.
_TRIED_AGAIN = (429, 500, 502, 503, 504)
_FIRST_WAIT_S = 0.5  # It doubles with each try, unless the service says how long to wait.
_LONGEST_WAIT_S = 300
_CHUNK_BYTES = 1 << 16
_MD5_TAG = re.compile(r'"([0-9a-f]{32})"')  # Amazon's tag of a file that was stored in one part.

Bar = Callable[[str, int | None], AbstractContextManager[Callable[[int], None]]]
"""Given a name and a size, it gives what is told of the bytes so far."""


class ServiceError(HeadpondError):
    """A service is down, or gives something else than was asked for."""


class AbsentError(ServiceError):
    """It has no such file, or, with status 403, will not say."""

    def __init__(self, message: str, status: int) -> None:
        super().__init__(message)
        self.status = status


@dataclass(frozen=True)
class Wanted:
    """`verify` raises ValueError, or what its library does, unless the file is whole and the right one."""

    url: str
    name: str
    usual_bytes: int
    verify: Callable[[Path], object]


@contextmanager
def _no_bar(_name: str, _size: int | None) -> Iterator[Callable[[int], None]]:
    yield lambda _: None


class Downloads:
    def __init__(self, limit_mb: float, retries: int, say: Callable[[str], None], bar: Bar = _no_bar) -> None:
        self.say, self._bar, self._limit_mb, self._retries = say, bar, limit_mb, retries
        self._announced: dict[str, int] = {}
        self._received_bytes = 0
        self._mirror = os.environ.get("HEADPOND_MIRROR", "").strip().rstrip("/")
        cache = Path(os.environ.get("HEADPOND_CACHE") or platformdirs.user_cache_path("headpond", False))
        self.cache = cache / "downloads"
        retry = Retry(
            retries,
            status_forcelist=_TRIED_AGAIN,
            backoff_factor=_FIRST_WAIT_S,
            raise_on_status=False,
            retry_after_max=_LONGEST_WAIT_S,
        )
        self._asking, self._session = requests.Session(), requests.Session()
        for scheme in ("http://", "https://"):
            self._session.mount(scheme, HTTPAdapter(max_retries=retry))
        for session in (self._asking, self._session):  # A range of a compressed stream could not be resumed.
            session.headers.update(
                {"User-Agent": f"headpond/{metadata.version('headpond')}", "Accept-Encoding": "identity"}
            )

    def close(self) -> None:
        self._asking.close()
        self._session.close()

    def _address(self, url: str) -> str:
        return f"{self._mirror}/{url.removeprefix('https://')}" if self._mirror else url

    def _cached(self, wanted: Wanted) -> Path:
        """By its whole address, so that a mirror's file never passes for the service's own."""
        digest = hashlib.sha256(self._address(wanted.url).encode()).hexdigest()[:12]
        return self.cache / f"{digest}-{wanted.name}"

    def _size(self, wanted: Wanted) -> int:
        """A service that works out each reply is not asked twice."""
        if self._cached(wanted).exists():
            return 0
        if not urlsplit(wanted.url).query:
            with suppress(requests.RequestException, KeyError, ValueError):
                reply = self._asking.head(self._address(wanted.url), timeout=_TIMEOUTS_S, allow_redirects=True)
                if reply.status_code in (403, 404):
                    return 0
                if reply.ok:
                    return int(reply.headers["Content-Length"])
        return wanted.usual_bytes

    def _require_within_limit(self, total_bytes: float) -> None:
        if total_bytes > 1e6 * self._limit_mb:
            cause = f"they come to {total_bytes / 1e6:,.4g} MB or more, over the limit of {self._limit_mb:,g} MB"
            mend = (
                "To go on, raise --max-mb: what has come is kept. A 90 m --resolution, or less to --fetch, needs less."
            )
            raise InputError("the downloads", cause, mend)

    def announce(self, what: str, files: list[Wanted]) -> None:
        """Says how much they add, before any of it is downloaded."""
        new = [wanted for wanted in files if wanted.url not in self._announced]
        for wanted in new:
            self._announced[wanted.url] = self._size(wanted)
        sizes = [size for wanted in new if (size := self._announced[wanted.url])]
        total_bytes = sum(self._announced.values())
        if sizes:
            count = f"{len(sizes):,} file{'s' * (len(sizes) > 1)}"
            self.say(f"{what}: {sum(sizes) / 1e6:,.1f} MB to download, in {count}; {total_bytes / 1e6:,.1f} MB in all.")
        self._require_within_limit(total_bytes)

    def _receive(self, wanted: Wanted, part: Path, tag_file: Path) -> None:
        """Goes on from the bytes that it has, if the file is still the same."""
        tag = tag_file.read_text(encoding="utf-8") if tag_file.exists() else ""
        had_bytes = part.stat().st_size if part.exists() and not urlsplit(wanted.url).query else 0
        headers = {"Range": f"bytes={had_bytes}-"} | ({"If-Range": tag} if tag else {}) if had_bytes else {}
        host = urlsplit(wanted.url).netloc
        with self._session.get(self._address(wanted.url), headers=headers, stream=True, timeout=_TIMEOUTS_S) as reply:
            status = reply.status_code
            if status in (403, 404):
                raise AbsentError(f"{host} answers {status} for {wanted.name}", status)
            if status == 416 or (
                status == 206 and not reply.headers.get("Content-Range", "").startswith(f"bytes {had_bytes}-")
            ):
                part.unlink(missing_ok=True)
                raise requests.exceptions.ChunkedEncodingError("it cannot go on from where it was cut")
            if not reply.ok:
                raise ServiceError(f"{host} answers {status} {reply.reason}")
            had_bytes = had_bytes if status == 206 else 0
            tag_file.write_text(reply.headers.get("ETag", ""), encoding="utf-8")
            length = reply.headers.get("Content-Length", "")
            size = had_bytes + int(length) if length.isdigit() else None
            with part.open("ab" if had_bytes else "wb") as stream, self._bar(wanted.name, size) as show:
                for chunk in reply.iter_content(_CHUNK_BYTES):
                    stream.write(chunk)
                    had_bytes += len(chunk)
                    self._received_bytes += len(chunk)
                    show(had_bytes)
                    self._require_within_limit(self._received_bytes)

    def _fault_in(self, wanted: Wanted, path: Path, tag: str = "") -> str | None:
        with path.open("rb") as stream:
            if stream.read(200).lstrip().lower().startswith((b"<!doctype", b"<html", b"<?xml")):
                return "a web page"
            stream.seek(0)
            md5 = _MD5_TAG.fullmatch(tag) if "amazonaws.com" in wanted.url else None
            if md5 and hashlib.file_digest(stream, lambda: hashlib.md5(usedforsecurity=False)).hexdigest() != md5[1]:
                return "a file with the wrong checksum"
        try:
            wanted.verify(path)
        except Exception as error:  # Each library has its own.
            return f"a file that cannot be used ({error})"
        return None

    def _download(self, wanted: Wanted, path: Path) -> None:
        part, tag_file = path.with_name(f"{path.name}.part"), path.with_name(f"{path.name}.tag")
        host, failures = urlsplit(wanted.url).netloc, 0
        while True:
            had_bytes = part.stat().st_size if part.exists() else 0
            try:
                self._receive(wanted, part, tag_file)
            except requests.RequestException as error:
                has_gained = part.exists() and part.stat().st_size > had_bytes
                if not has_gained and not isinstance(error, requests.exceptions.ChunkedEncodingError):
                    raise ServiceError(f"{host} cannot be reached ({type(error).__name__})") from None
                failures += not has_gained
                fault = "only a part, again and again"
            else:
                fault = self._fault_in(wanted, part, tag_file.read_text(encoding="utf-8")) or ""
                tag_file.unlink()
                if not fault:
                    part.replace(path)
                    return
                part.unlink()
                failures += 1 if had_bytes else max(self._retries, 1)  # A whole wrong file is asked for once more.
            if failures > self._retries:
                raise ServiceError(f"for {wanted.name}, {host} gives {fault}")

    def get(self, wanted: Wanted) -> Path:
        """The file, in the cache."""
        path = self._cached(wanted)
        try:
            self.cache.mkdir(parents=True, exist_ok=True)
            with FileLock(path.with_name(f"{path.name}.lock")):
                if path.exists() and self._fault_in(wanted, path):
                    path.unlink()
                if not path.exists():
                    self._download(wanted, path)
        except OSError as error:
            mend = "Free some space, or name another folder in HEADPOND_CACHE."
            raise InputError(self.cache, f"it cannot be written ({error.strerror})", mend) from None
        return path

    def forget(self, wanted: Wanted) -> None:
        """One that proved damaged as it was read."""
        self._cached(wanted).unlink(missing_ok=True)
