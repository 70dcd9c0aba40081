"""Compressing and decompressing in memory."""

from __future__ import annotations

from typing import TypeVar, overload

from . import _native
from ._arguments import Base, Level, check_count, settings
from ._base_guard import check_out
from ._buffers import Data, readable, writable
from ._tracebacks import releases_buffers

Out = TypeVar("Out", bound=Data)


@releases_buffers
def compress(
    data: Data, *, level: Level = "default", threads: int = 1, base: Base | None = None
) -> bytes:
    """Compress the bytes of `data`, to the same result as the `huff` command.

    Args:
        data: Any buffer or NumPy array, taken in C order. Its type and shape are not stored.
        level: "huffman", "fast", "default" or "best".
        threads: The most threads to use, or 0 for one per core. It does not change the result.
        base: An earlier version of the data, or the path of a file that holds one. Mostly the
            changes are then stored, and decompressing needs the same base.
    """
    return _native.compress(readable(data), settings(level, threads, base))


@overload
def decompress(
    data: Data,
    *,
    out: None = None,
    limit: int | None = None,
    threads: int = 1,
    base: Base | None = None,
) -> bytes: ...
@overload
def decompress(
    data: Data, *, out: Out, limit: int | None = None, threads: int = 1, base: Base | None = None
) -> Out: ...
@releases_buffers
def decompress(
    data: Data,
    *,
    out: Data | None = None,
    limit: int | None = None,
    threads: int = 1,
    base: Base | None = None,
) -> Data:
    """Decompress all the frames in `data`, and return new bytes or `out`.

    Args:
        data: Any buffer.
        out: A writable buffer or array in C order, of exactly the original size, to fill in
            place. After an error it may be partly filled.
        limit: The most original bytes to accept. Set it for data that you do not trust, which
            can stand for 55,000 times its size.
        threads: The most threads to use, or 0 for one per core.
        base: The base that the data was compressed against.

    Raises:
        Error: The data is damaged or cut short; as `LimitError`, it is larger than `limit`; as
            `WrongBaseError`, its base is missing or different.
    """
    most = None if limit is None else check_count("limit", limit)
    chosen = settings("default", threads, base)
    if out is None:
        return _native.decompress(readable(data), most, chosen)
    room = writable(out)
    check_out(base, out)
    _native.decompress_into(readable(data), room, most, chosen)
    return out
