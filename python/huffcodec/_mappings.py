"""The parts of files that a buffer maps."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from ._buffers import Data, addresses, is_on_heap, owners


class Extent(NamedTuple):
    """Some bytes of a file, or by default all that it has and will have."""

    device: int
    inode: int
    start: int = 0
    end: int = sys.maxsize

    def overlaps(self, other: Extent) -> bool:
        is_same_file = (self.device, self.inode) == (other.device, other.inode)
        return is_same_file and max(self.start, other.start) < min(self.end, other.end)


def mapped_extents(data: Data, *, shared_only: bool = False) -> list[Extent]:
    """With `shared_only`, those that a write to `data` would change."""
    if is_on_heap(data):
        return []
    try:
        # Only the kernel knows what is behind an `mmap.mmap`, or another library's tensor.
        with open("/proc/self/maps", "rb") as table:
            lines = table.readlines()
    except OSError:
        return list(_memmap_extents(data))
    return list(_listed_extents(lines, addresses(data), shared_only))


def _listed_extents(lines: list[bytes], wanted: range, shared_only: bool) -> Iterator[Extent]:
    for line in lines:
        span, _, rest = line.partition(b" ")
        low, _, high = span.partition(b"-")
        start, end = max(int(low, 16), wanted.start), min(int(high, 16), wanted.stop)
        if start >= end:
            continue
        rights, offset, device, inode, *path = rest.rstrip(b"\n").split(maxsplit=4)
        if not int(inode) or (shared_only and not rights.endswith(b"s")):
            continue
        identity = os.makedev(*(int(part, 16) for part in device.split(b":"))), int(inode)
        # On btrfs and overlayfs, `stat` may give other numbers than the table.
        with suppress(OSError):
            status = os.stat(b"".join(path))
            identity = status.st_dev, status.st_ino
        shift = int(offset, 16) - int(low, 16)
        yield Extent(*identity, start + shift, end + shift)


def _memmap_extents(data: Data) -> Iterator[Extent]:
    """Without the kernel's table, a `numpy.memmap` at least names its file."""
    for owner in owners(data):
        if filename := getattr(owner, "filename", None):
            with suppress(FileNotFoundError):
                status = os.stat(filename)
                yield Extent(status.st_dev, status.st_ino)
