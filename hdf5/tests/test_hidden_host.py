"""The filter as a static libhdf5 would call it: from code that exports none of HDF5's symbols."""

from ctypes import (
    CDLL,
    CFUNCTYPE,
    Structure,
    byref,
    c_char_p,
    c_int,
    c_size_t,
    c_uint,
    c_void_p,
    memmove,
    string_at,
)
from pathlib import Path

import huffcodec
from huffcodec.hdf5 import PLUGIN_PATH
from support import GRID

READING = 0x100

libc = CDLL(None)
libc.malloc.restype = c_void_p


class Class(Structure):
    _fields_ = (
        ("numbers", c_int * 4),
        ("name", c_char_p),
        ("callbacks", c_void_p * 2),
        ("filter", CFUNCTYPE(c_size_t, c_uint, c_size_t, c_void_p, c_size_t, c_void_p, c_void_p)),
    )


def apply(flags, data):
    """What the filter returns, and what its buffer then holds."""
    plugin = CDLL(next(Path(PLUGIN_PATH).iterdir()))
    plugin.H5PLget_plugin_info.restype = c_void_p
    function = Class.from_address(plugin.H5PLget_plugin_info()).filter
    capacity, buffer = c_size_t(len(data)), c_void_p(libc.malloc(len(data)))
    memmove(buffer, data, len(data))
    length = function(flags, 0, None, len(data), byref(capacity), byref(buffer))
    held = string_at(buffer, capacity.value)
    libc.free(buffer)
    return length, held


def test_buffers_are_on_the_heap_of_c():
    packed = huffcodec.compress(GRID)
    assert apply(0, GRID.tobytes()) == (len(packed), packed)
    assert apply(READING, packed) == (GRID.nbytes, GRID.tobytes())


def test_a_failure_leaves_the_buffer():
    assert apply(READING, b"not huff") == (0, b"not huff")
