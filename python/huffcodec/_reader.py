"""The file object for reading."""

from __future__ import annotations

import io
import threading
from contextlib import ExitStack
from typing import TYPE_CHECKING, Protocol

from ._buffers import writable
from ._native import Decoder, Settings
from ._tracebacks import releases_buffers

if TYPE_CHECKING:
    from typing_extensions import Buffer

_BUFFER_SIZE = 128 << 10


class Source(Protocol):
    def read(self, size: int, /) -> bytes: ...


def _can_seek(file: Source) -> bool:
    try:
        return bool(getattr(file, "seekable", lambda: True)())
    except (AttributeError, NotImplementedError, io.UnsupportedOperation):
        # A wrapper may ask a stream that cannot say, as a member of a streamed tar file does.
        return False


def _decoder_for(file: Source, settings: Settings) -> Decoder:
    seek = getattr(file, "seek", None)
    if seek is not None and _can_seek(file):
        return Decoder(file.read, seek, settings)
    # On a pipe, `read` would wait for more than the block that has arrived.
    return Decoder(file.read1 if isinstance(file, io.BufferedReader) else file.read, None, settings)


class _RawReader(io.RawIOBase):
    def __init__(self, decoder: Decoder) -> None:
        self._decoder = decoder

    def close(self) -> None:
        # The decoder holds blocks, the base and the file.
        vars(self).pop("_decoder", None)
        super().close()

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def readinto(self, buffer: Buffer, /) -> int:
        return self._decoder.readinto(memoryview(buffer))

    def readall(self) -> bytes:
        piece, everything = memoryview(bytearray(_BUFFER_SIZE)), io.BytesIO()
        while count := self._decoder.readinto(piece):
            everything.write(piece[:count])
        return everything.getvalue()

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        return self._decoder.seek(offset, whence)

    def tell(self) -> int:
        return self._decoder.tell()


class Reader(io.BufferedIOBase):
    """Decompresses a file. Seeking decodes only the blocks that are then read.

    It has no `fileno` and is no `BufferedReader`, or NumPy would read the compressed bytes.
    """

    mode = "rb"

    def __init__(self, file: Source, settings: Settings, owned: ExitStack) -> None:
        self.name = getattr(file, "name", "")
        self._buffer = io.BufferedReader(_RawReader(_decoder_for(file, settings)), _BUFFER_SIZE)
        # The buffer has a lock too, but `tell` does not take it.
        self._lock = threading.RLock()
        self._owned = owned.pop_all()

    @property
    def closed(self) -> bool:
        return self._buffer.closed

    def close(self) -> None:
        with self._lock, self._owned:
            self._buffer.close()

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        """True even over a pipe, as for gzip. There, only seeking forward is sure to work."""
        return True

    def read(self, size: int | None = -1, /) -> bytes:
        with self._lock:
            return self._buffer.read(size)

    def read1(self, size: int = -1, /) -> bytes:
        with self._lock:
            return self._buffer.read1(size)

    @releases_buffers
    def readinto(self, buffer: Buffer, /) -> int:
        with self._lock:
            return self._buffer.readinto(writable(buffer))

    def readline(self, size: int | None = -1, /) -> bytes:
        with self._lock:
            return self._buffer.readline(size)

    def peek(self, size: int = 0, /) -> bytes:
        """Some of the next bytes, without moving on."""
        with self._lock:
            return self._buffer.peek(size)

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        with self._lock:
            return self._buffer.seek(offset, whence)

    def tell(self) -> int:
        with self._lock:
            if self.closed:
                raise ValueError("I/O operation on closed file")
            return self._buffer.tell()
