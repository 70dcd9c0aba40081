"""Checks of the arguments that several calls share."""

import operator
import os
import stat
import sys
from typing import Literal, TypeAlias, get_args

from ._buffers import Data, readable
from ._native import Settings

Level: TypeAlias = Literal["huffman", "fast", "default", "best"]
Base: TypeAlias = "Data | str | os.PathLike[str]"
Path: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]

_LEVELS = get_args(Level)


def check_level(level: object) -> Level:
    if level not in _LEVELS:
        raise ValueError(f"level must be 'huffman', 'fast', 'default' or 'best', not {level!r}")
    checked: Level = _LEVELS[_LEVELS.index(level)]
    return checked


def check_count(name: str, value: int) -> int:
    count = operator.index(value)
    if count < 0:
        raise ValueError(f"{name} must not be negative, but is {count}")
    return min(count, sys.maxsize)


def settings(level: Level, threads: int, base: "Base | None") -> Settings:
    return Settings(check_level(level), check_count("threads", threads), _check_base(base))


def _check_base(base: "Base | None") -> memoryview | str | None:
    if base is None:
        return None
    if not isinstance(base, str | os.PathLike):
        return readable(base)
    # Opening a pipe could block for ever, and it cannot be read at a position anyway.
    if not stat.S_ISREG(os.stat(base).st_mode):
        raise OSError(f"the base {os.fspath(base)!r} is not a regular file")
    return os.fsdecode(base)
