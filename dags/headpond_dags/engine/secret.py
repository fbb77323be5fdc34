"""The secret with which this user's runs sign what they store. It lies outside every output folder."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

import platformdirs

_SECRET_BYTES = 32


def secret_file() -> Path:
    return Path(
        os.environ.get("HEADPOND_SECRET_FILE") or platformdirs.user_config_path("headpond", False) / "store.secret"
    )


def new_secret() -> bytes:
    return secrets.token_bytes(_SECRET_BYTES)


def user_secret() -> bytes | None:
    """It is made on first use. None if it can be neither read nor saved."""
    path = secret_file()
    try:
        if not path.exists() or path.stat().st_size == 0:
            path.parent.mkdir(parents=True, exist_ok=True)
            handle, draft = tempfile.mkstemp(dir=path.parent)  # Only its owner can read it.
            try:
                with os.fdopen(handle, "wb") as stream:
                    stream.write(new_secret())
                Path(draft).replace(path)
            finally:
                with suppress(FileNotFoundError):
                    Path(draft).unlink()
        secret = path.read_bytes()
    except OSError:
        return None
    return secret if len(secret) >= _SECRET_BYTES else None
