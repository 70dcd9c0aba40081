"""Refusing to write over the base, without which nothing that was written could be read."""

from __future__ import annotations

import os
from typing import IO, cast

from ._arguments import Base
from ._buffers import Data, is_on_heap
from ._mappings import Extent, mapped_extents


def check_out(base: Base | None, out: Data) -> None:
    # Looking up a mapping can take longer than decoding a small buffer.
    if base is not None and not is_on_heap(out) and (needed := _base_extents(base)):
        _refuse_overlap(needed, mapped_extents(out, shared_only=True))


def check_file(base: Base | None, file: object) -> None:
    if base is not None and (needed := _base_extents(base)):
        _refuse_overlap(needed, _written_extents(file))


def _refuse_overlap(needed: list[Extent], written: list[Extent]) -> None:
    if any(one.overlaps(other) for one in needed for other in written):
        raise ValueError("the file to write is the base, which is needed to read it")


def _base_extents(base: Base) -> list[Extent]:
    if not isinstance(base, str | os.PathLike):
        return mapped_extents(base)
    status = os.stat(base)
    # An empty base counts too: it may just have been emptied by opening it for writing.
    return [Extent(status.st_dev, status.st_ino, end=max(status.st_size, 1))]


def _written_extents(file: object) -> list[Extent]:
    try:
        if isinstance(file, str | bytes | os.PathLike):
            status, start = os.stat(file), 0
        else:
            stream = cast(IO[bytes], file)
            status, start = os.fstat(stream.fileno()), stream.tell()
    except (AttributeError, NotImplementedError, OSError, TypeError):
        # It does not exist yet, or is no file on a disk.
        return []
    return [Extent(status.st_dev, status.st_ino, start)]
