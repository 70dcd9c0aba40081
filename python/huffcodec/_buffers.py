"""Flat views of the bytes of any buffer or array."""

from __future__ import annotations

import re
import sys
from pickle import PickleBuffer
from typing import TYPE_CHECKING, Protocol, TypeAlias, TypeGuard, cast

from ._native import address

if TYPE_CHECKING:
    from numpy import generic
    from numpy.typing import NDArray
    from typing_extensions import Buffer


class Array(Protocol):
    """A NumPy array or scalar, which type checkers see as a buffer only from Python 3.12 on."""

    @property
    def __array_interface__(self) -> object: ...


Data: TypeAlias = "Buffer | Array"

_FIELD_NAMES = re.compile(":[^:]*:")
_HAS_OBJECTS = "an array of Python objects holds only their addresses; pickle it instead"


def readable(data: Data) -> memoryview:
    """The bytes of `data` in C order, copied only if they do not lie that way."""
    view = _view(data)
    if view.c_contiguous:
        return _flat(view)
    # NumPy gathers items several times as fast as a memoryview does.
    array = view.obj if _is_array(data) else None
    return memoryview(array.tobytes() if _is_array(array) else view.tobytes())


def writable(out: Data) -> memoryview:
    """The bytes of `out` themselves."""
    view = _view(out)
    if view.readonly:
        raise TypeError("out is read-only")
    if not view.c_contiguous:
        raise ValueError("out must be contiguous and in C order")
    return _flat(view)


def addresses(data: Data) -> range:
    """From the lowest byte of `data` to the highest."""
    view = _view(data)
    if not view.nbytes:
        return range(0)
    first = address(_flat(view) if view.c_contiguous else view)
    axes = zip(view.shape or (), view.strides or (), strict=True)
    reaches = [(length - 1) * stride for length, stride in axes]
    return range(
        first + sum(reach for reach in reaches if reach < 0),
        first + sum(reach for reach in reaches if reach > 0) + view.itemsize,
    )


def owners(data: object) -> list[object]:
    """`data`, what that is a view of, and so on."""
    chain = []
    while data is not None:
        chain.append(data)
        data = data.obj if isinstance(data, memoryview) else data.base if _is_array(data) else None
    return chain


def is_on_heap(data: Data) -> bool:
    """Whether the bytes are known to be in memory that Python or NumPy has allocated."""
    owner = owners(data)[-1]
    return isinstance(owner, bytes | bytearray) or (_is_array(owner) and owner.flags.owndata)


def _flat(view: memoryview) -> memoryview:
    # A shape with a zero in it cannot be cast.
    return view.cast("B") if view.nbytes else memoryview(bytearray())


def _is_array(data: object) -> TypeGuard[NDArray[generic]]:
    # If NumPy was never imported, this is none of its arrays.
    numpy = sys.modules.get("numpy")
    return numpy is not None and isinstance(data, (numpy.ndarray, numpy.generic))


def _view(data: Data) -> memoryview:
    if _is_array(data):
        return _array_view(data)
    view = memoryview(cast("Buffer", data))
    if "O" in view.format and "O" in _FIELD_NAMES.sub("", view.format):
        raise TypeError(_HAS_OBJECTS)
    # Pickle hands over a buffer in Fortran order, and expects it back as it lay in memory.
    if isinstance(data, PickleBuffer) and not view.c_contiguous and view.f_contiguous:
        return data.raw()
    return view


def _array_view(array: NDArray[generic]) -> memoryview:
    """The buffer protocol has no name for bfloat16 or datetime64, so items go as plain bytes."""
    import numpy

    if array.dtype.hasobject:
        raise TypeError(_HAS_OBJECTS)
    masked = sys.modules.get("numpy.ma")
    if masked and isinstance(array, masked.MaskedArray):
        raise TypeError("a masked array would lose its mask; pass its data and its mask apart")
    if array.nbytes == 0:
        return memoryview(bytearray())
    view = numpy.asarray(array).view(f"V{array.itemsize}").data
    # A scalar's array is a copy, and what is written there would be lost.
    return view.toreadonly() if isinstance(array, numpy.generic) else view
