"""Keeping the caller's buffers out of tracebacks."""

import functools
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def releases_buffers(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Makes `function` hold no view once it has raised.

    A traceback keeps its frames' variables alive. While one of them is a view of an `mmap`, that
    cannot be closed, and the `BufferError` from its `with` block would hide the first exception.
    """

    @functools.wraps(function)
    def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        try:
            return function(*args, **kwargs)
        except BaseException as exception:
            del args, kwargs
            for frame, _ in traceback.walk_tb(exception.__traceback__):
                if frame.f_globals.get("__package__") == __package__:
                    # A frame that still runs, as this one does, refuses.
                    with suppress(RuntimeError):
                        frame.clear()
            raise

    return call
