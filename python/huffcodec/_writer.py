"""The file objects for writing."""

from __future__ import annotations

import errno
import io
import os
import threading
from contextlib import AbstractContextManager, ExitStack, nullcontext
from numbers import Integral
from types import TracebackType
from typing import TYPE_CHECKING, Protocol

from ._arguments import Path
from ._buffers import Data, readable
from ._native import Encoder, Settings
from ._tracebacks import releases_buffers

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


def _is_success(exception: BaseException | None) -> bool:
    """Whether a `with` block that ends in `exception` has done what it meant to."""
    if isinstance(exception, SystemExit):
        # Any other code, even "" or 0.0, makes Python exit with a failure.
        return exception.code is None or (isinstance(exception.code, int) and exception.code == 0)
    if isinstance(exception, BaseExceptionGroup):
        return all(map(_is_success, exception.exceptions))
    return exception is None or isinstance(exception, GeneratorExit)


class Writer(io.BufferedIOBase):
    """Compresses into a file, which reads as cut short until `close` has succeeded.

    It has no `fileno`, or NumPy would write past the encoder. In a forked child it counts as
    closed, because only one process can carry the frame on.
    """

    mode = "wb"
    # Gone once the file is closed.
    _encoder: Encoder | None = None

    def __init__(self, file: Sink, settings: Settings, owned: ExitStack) -> None:
        self.name = getattr(file, "name", "")
        self._file = file
        self._is_buffered = isinstance(getattr(file, "raw", None), io.RawIOBase)
        self._opener = os.getpid()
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
        return self._encoder is None or self._is_inherited()

    def writable(self) -> bool:
        return True

    def tell(self) -> int:
        """The original bytes written since the file was opened."""
        self._open_encoder()
        return self._position

    @releases_buffers
    def write(self, data: Data, /) -> int:
        view = readable(data)
        with self._turn():
            encoder = self._begin()
            for start in range(0, len(view), _PIECE_SIZE):
                self._send(encoder.write(view[start : start + _PIECE_SIZE]))
            self._position += len(view)
            self._has_failed = False
        return len(view)

    def flush(self) -> None:
        """End the current block, so that a reader can decode all that was written so far."""
        with self._turn():
            self._send(self._begin().flush())
            self._flush_file()
            self._has_failed = False

    def close(self) -> None:
        """Complete the file."""
        with self._turn():
            try:
                if not self.closed:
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
        if _is_success(exception):
            self.close()
        else:
            self._release()

    def _is_inherited(self) -> bool:
        return os.getpid() != self._opener

    def _turn(self) -> AbstractContextManager[object]:
        # A thread that held the lock at a fork is not there to release it.
        return nullcontext() if self._is_inherited() else self._lock

    def _release(self) -> None:
        with self._turn():
            self._encoder = None
            self._owned.close()

    def _open_encoder(self) -> Encoder:
        if self._encoder is None:
            raise ValueError("I/O operation on closed file")
        if self._is_inherited():
            raise ValueError("only the process that opened the file can write to it")
        return self._encoder

    def _begin(self) -> Encoder:
        """A step counts as failed until it says otherwise, so no exception can go unrecorded."""
        if self._has_failed and not self.closed:
            raise OSError("an earlier write failed, so the file cannot be completed")
        self._has_failed = True
        # In no variable, where a traceback would keep the encoder's view of the base alive.
        return self._open_encoder()

    def _send(self, packed: bytes) -> None:
        while packed:
            result = self._file.write(packed)
            if result == 0 or (result is None and isinstance(self._file, io.RawIOBase)):
                raise BlockingIOError(errno.EAGAIN, "the compressed file takes no more bytes")
            # A raw file may take only a part; a plain object may not say what it took.
            count = int(result) if result is not True and isinstance(result, Integral) else 0
            packed = packed[count:] if count > 0 else b""
            if self._is_buffered:
                # A forked child would write what is left in the buffer a second time.
                self._flush_file()

    def _flush_file(self) -> None:
        if flush := getattr(self._file, "flush", None):
            flush()


class TextBuffer(Writer):
    is_detached = False

    def __del__(self) -> None:
        """Leaves closing to the text wrapper, which may be finalised later and still hold text."""
        if self.is_detached:
            super().__del__()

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
        if self.closed:
            # A forked child still has a descriptor to let go of.
            self.buffer.close()
        else:
            with self.buffer:
                self.flush()

    def detach(self) -> TextBuffer:  # type: ignore[override]  # The base classes' stubs disagree.
        buffer = super().detach()
        buffer.is_detached = True
        return buffer

    def __exit__(
        self,
        kind: type[BaseException] | None,
        exception: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if _is_success(exception):
            self.close()
        else:
            self.buffer.__exit__(kind, exception, traceback)
