"""The file objects for writing."""

from __future__ import annotations

import errno
import io
import os
import threading
from contextlib import ExitStack
from types import TracebackType
from typing import TYPE_CHECKING, Protocol

from ._arguments import Path
from ._buffers import Data, readable
from ._native import Encoder, Settings

# A long write goes in pieces, which bounds its memory and lets Ctrl-C in.
_PIECE_SIZE = 1 << 20


class Sink(Protocol):
    def write(self, data: bytes, /) -> object: ...


class PathSink:
    """A file that only `close` closes. The garbage collector may finalise a file object before
    the writer that still needs it."""

    def __init__(self, path: Path, action: str) -> None:
        with io.FileIO(path, action) as file:
            self.name, self._descriptor = os.fspath(path), os.dup(file.fileno())

    def write(self, data: bytes, /) -> int:
        return os.write(self._descriptor, data)

    def close(self) -> None:
        os.close(self._descriptor)


class Writer(io.BufferedIOBase):
    """Compresses into a file, which reads as cut short until `close` has succeeded.

    It has no `fileno`, or NumPy would write past the encoder.
    """

    mode = "wb"
    # Gone once the file is closed.
    _encoder: Encoder | None = None

    def __init__(self, file: Sink, settings: Settings, owned: ExitStack) -> None:
        self.name = getattr(file, "name", "")
        self._file = file
        self._lock = threading.RLock()
        self._position = 0
        self._has_failed = False
        encoder = Encoder(settings)
        # The header goes first, or an append that failed early would leave no trace.
        self._send(encoder.flush())
        self._owned = owned.pop_all()
        self._encoder = encoder

    @property
    def closed(self) -> bool:
        return self._encoder is None

    def writable(self) -> bool:
        return True

    def tell(self) -> int:
        """The original bytes written since the file was opened."""
        self._open_encoder()
        return self._position

    def write(self, data: Data, /) -> int:
        view = readable(data)
        with self._lock:
            encoder = self._begin()
            for start in range(0, len(view), _PIECE_SIZE):
                self._send(encoder.write(view[start : start + _PIECE_SIZE]))
            self._position += len(view)
            self._has_failed = False
        return len(view)

    def flush(self) -> None:
        """End the current block, so that a reader can decode all that was written so far."""
        with self._lock:
            self._send(self._begin().flush())
            self._flush_file()
            self._has_failed = False

    def close(self) -> None:
        """Complete the file."""
        with self._lock:
            if self.closed:
                return
            try:
                self._send(self._begin().finish())
                self._flush_file()
            finally:
                self._release()

    def __exit__(
        self,
        kind: type[BaseException] | None,
        exception: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if kind is None:
            self.close()
        else:
            self._release()

    def _release(self) -> None:
        with self._lock:
            self._encoder = None
            self._owned.close()

    def _open_encoder(self) -> Encoder:
        if self._encoder is None:
            raise ValueError("I/O operation on closed file")
        return self._encoder

    def _begin(self) -> Encoder:
        """A step counts as failed until it says otherwise, so no exception can go unrecorded."""
        encoder = self._open_encoder()
        if self._has_failed:
            raise OSError("an earlier write failed, so the file cannot be completed")
        self._has_failed = True
        return encoder

    def _send(self, packed: bytes) -> None:
        while packed:
            count = self._file.write(packed)
            if count == 0 or (count is None and isinstance(self._file, io.RawIOBase)):
                raise BlockingIOError(errno.EAGAIN, "the compressed file takes no more bytes")
            # A raw file may take only a part; a plain object may not say what it took.
            packed = packed[count:] if isinstance(count, int) and count > 0 else b""

    def _flush_file(self) -> None:
        if flush := getattr(self._file, "flush", None):
            flush()


class TextBuffer(Writer):
    def __del__(self) -> None:
        """Leaves closing to the text wrapper, which may be finalised later and still hold text."""

    def seekable(self) -> bool:
        """A text wrapper writes a byte order mark, and answers `tell`, only if this is true."""
        return True


if TYPE_CHECKING:
    _TextWrapper = io.TextIOWrapper[TextBuffer]
else:
    _TextWrapper = io.TextIOWrapper


class TextWriter(_TextWrapper):
    """Passes on to its buffer that a `with` block has failed, which the base class does not."""

    def close(self) -> None:
        if not self.closed:
            with self.buffer:
                self.flush()

    def __exit__(
        self,
        kind: type[BaseException] | None,
        exception: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if kind is None:
            self.close()
        else:
            self.buffer.__exit__(kind, exception, traceback)
