"""Headpond's stages: typed functions from data to data. docs/python.md lists the public ones."""

from headpond.errors import HeadpondError, InputError

__all__ = ["HeadpondError", "InputError"]
