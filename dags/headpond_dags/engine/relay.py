"""Carries word of a long stage's progress from any worker to the console, through a file in the store."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from headpond import news

_FILE = "news.txt"
_POLL_S = 0.3


@contextmanager
def telling(folder: Path, stage: str) -> Iterator[None]:
    def append(text: str) -> None:
        if (folder / _FILE).is_file():  # Someone is listening.
            with suppress(OSError), (folder / _FILE).open("a", encoding="utf-8") as stream:
                stream.write(f"{stage}: {text}\n")

    token = news.listener.set(append)
    try:
        yield
    finally:
        news.listener.reset(token)


@contextmanager
def listening(folder: Path, hear: Callable[[str], None] | None) -> Iterator[None]:
    path, done = folder / _FILE, threading.Event()
    path.unlink(missing_ok=True)  # In someone else's folder, it could be a link to a file of the user's.
    if hear is None:
        yield
        return
    path.touch()

    def follow() -> None:
        with path.open(encoding="utf-8", errors="replace") as stream:
            while True:
                ended = done.wait(_POLL_S)
                for line in stream.readlines():
                    hear(line.rstrip())
                if ended:
                    return

    thread = threading.Thread(target=follow, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
        with suppress(OSError):
            path.unlink()
