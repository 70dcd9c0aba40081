"""Opening a compressed file."""

from __future__ import annotations

import builtins
import io
import os
from contextlib import ExitStack, closing
from typing import Literal, cast, overload

from ._arguments import Base, Level, Path, settings
from ._base_guard import check_file
from ._reader import Reader, Source
from ._tracebacks import releases_buffers
from ._writer import PathSink, Sink, TextBuffer, TextWriter, Writer

_MODES = {action + form for action in "rwax" for form in ("", "b", "t")}


@overload
def open(
    file: Path | Source,
    mode: Literal["r", "rb"] = "rb",
    *,
    threads: int = 1,
    base: Base | None = None,
) -> Reader: ...
@overload
def open(
    file: Path | Sink,
    mode: Literal["w", "wb", "a", "ab", "x", "xb"],
    *,
    level: Level = "default",
    threads: int = 1,
    base: Base | None = None,
) -> Writer: ...
@overload
def open(
    file: Path | Source | Sink,
    mode: Literal["rt", "wt", "at", "xt"],
    *,
    level: Level = "default",
    threads: int = 1,
    base: Base | None = None,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> io.TextIOWrapper: ...
@overload
def open(
    file: Path | Source | Sink,
    mode: str,
    *,
    level: Level = "default",
    threads: int = 1,
    base: Base | None = None,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> Reader | Writer | io.TextIOWrapper: ...
@releases_buffers
def open(
    file: Path | Source | Sink,
    mode: str = "rb",
    *,
    level: Level = "default",
    threads: int = 1,
    base: Base | None = None,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> Reader | Writer | io.TextIOWrapper:
    """Open a compressed file, in the manner of `gzip.open`.

    If a `with` block that writes fails, the file reads as cut short. `sys.exit(0)` and the closing
    of a generator are not failures.

    Args:
        file: A path, or a binary file object, which is used from where it stands and left open.
        mode: "r", "w", "a" or "x", then "b" (the default) or "t".
        level, threads, base: As for `compress` and `decompress`.
        encoding, errors, newline: As for the built-in `open`, in text mode only.
    """
    if mode not in _MODES:
        raise ValueError(f"invalid mode: {mode!r}")
    action, is_text = mode[0], mode.endswith("t")
    # All that can be refused is, before a file is emptied.
    if is_text:
        encoding = io.text_encoding(encoding, 3)  # The caller is beyond the decorator.
        io.TextIOWrapper(io.BytesIO(), encoding, errors, newline)
    elif (encoding, errors, newline) != (None, None, None):
        raise ValueError("encoding, errors and newline need a text mode")
    chosen = settings(level, threads, base)
    if action != "r":
        check_file(base, file)

    with ExitStack() as owned:
        if isinstance(file, str | bytes | os.PathLike):
            if action == "r":
                file = owned.enter_context(builtins.open(file, "rb"))
            else:
                file = owned.enter_context(closing(PathSink(file, action)))
        elif not hasattr(file, method := "read" if action == "r" else "write"):
            raise TypeError(f"file must be a path or have a {method} method, not {type(file)}")
        if action == "r":
            reader = Reader(cast(Source, file), chosen, owned)
            return io.TextIOWrapper(reader, encoding, errors, newline) if is_text else reader
        if is_text:
            buffer = TextBuffer(cast(Sink, file), chosen, owned)
            return TextWriter(buffer, encoding, errors, newline)
        return Writer(cast(Sink, file), chosen, owned)
