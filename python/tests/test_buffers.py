import array
import ctypes
import mmap

import ml_dtypes
import numpy as np
import pytest

from huffcodec import compress, decompress
from support import samples

TYPES = [
    *["?", "u1", "<i2", ">f4", "f2", "c16", "g", "M8[ns]", ">m8[s]", "S3", "U2", "V3"],
    ml_dtypes.bfloat16,
    ml_dtypes.float8_e4m3fn,
    [("when", "M8[s]"), ("Order", ">i2"), ("xyz", ml_dtypes.bfloat16, 3)],
]


def filled(shape, dtype):
    count = int(np.prod(shape))
    return np.frombuffer(samples(count * np.dtype(dtype).itemsize), dtype, count).reshape(shape)


@pytest.mark.parametrize("dtype", TYPES, ids=str)
@pytest.mark.parametrize("shape", [(), (0,), (3, 0, 2), (500,), (20, 30)])
def test_any_type_and_shape(dtype, shape):
    original = filled(shape, dtype)
    packed = compress(original)
    assert packed == compress(original.tobytes())
    out = np.empty_like(original)
    assert decompress(packed, out=out) is out
    assert out.tobytes() == original.tobytes()


@pytest.mark.parametrize("dtype", [">f4", "M8[s]", ml_dtypes.bfloat16])
@pytest.mark.parametrize(
    "rearrange",
    [
        np.asfortranarray,
        lambda grid: grid[::2, 1::3],
        lambda grid: grid[::-1],
        lambda grid: grid[:, 4],
        lambda grid: np.broadcast_to(grid[0], (5, 30)),
    ],
)
def test_other_layouts_are_taken_in_c_order(dtype, rearrange):
    original = rearrange(filled((20, 30), dtype))
    assert decompress(compress(original)) == original.tobytes(order="C")


@pytest.mark.parametrize(
    "buffer",
    [
        bytearray(b"abc"),
        memoryview(b"abcdef")[::-2],
        memoryview(np.asfortranarray(filled((4, 5), ">i2"))),
        memoryview(np.zeros(4, [("Oh", "i4")])),
        array.array("d", [1.5, 2.5]),
        array.array("i"),
        (ctypes.c_int16 * 3)(1, 2, 3),
        ctypes.c_double(1.5),
        np.float32(1.5),
    ],
    ids=lambda buffer: type(buffer).__name__,
)
def test_other_buffers(buffer):
    assert decompress(compress(buffer)) == memoryview(buffer).tobytes()


def test_mapped_memory_as_input_and_output(data):
    packed = compress(data)
    with mmap.mmap(-1, len(packed)) as source, mmap.mmap(-1, len(data)) as out:
        source.write(packed)
        decompress(source, out=out)
        assert out[:] == data


@pytest.mark.parametrize(
    "value",
    [
        "text",
        7,
        None,
        [1, 2],
        np.array([1, "a"], object),
        np.zeros(2, [("a", "i4"), ("b", "O")]),
        np.array(["a"], np.dtypes.StringDType()),
        memoryview(np.array([1], object)),
        (ctypes.py_object * 1)(1),
        np.ma.array([1, 2], mask=[0, 1]),
    ],
    ids=lambda value: type(value).__name__,
)
def test_what_is_not_plain_bytes_is_refused(value):
    with pytest.raises(TypeError):
        compress(value)


@pytest.mark.parametrize(
    ("out", "error", "message"),
    [
        (bytes(8), TypeError, "read-only"),
        (np.frombuffer(bytes(8), "f4"), TypeError, "read-only"),
        (np.float64(0), TypeError, "read-only"),
        (np.array([0], object), TypeError, "objects"),
        (bytearray(7), ValueError, "out has 7 bytes, but the data has 8"),
        (bytearray(9), ValueError, "out has 9 bytes, but the data has 8"),
        (np.zeros(16, "u1")[::2], ValueError, "contiguous"),
        (np.zeros((2, 4), "u1", order="F"), ValueError, "C order"),
    ],
)
def test_unfit_out_is_refused_untouched(out, error, message):
    before = memoryview(out).tobytes()
    with pytest.raises(error, match=message):
        decompress(compress(b"12345678"), out=out)
    assert memoryview(out).tobytes() == before


def test_out_may_adjoin_but_not_overlap():
    packed = compress(b"12345678")
    memory, end = memoryview(bytearray(packed + bytes(8))), len(packed)
    with pytest.raises(ValueError, match="overlaps"):
        decompress(memory[:end], out=memory[end - 1 : -1])
    with pytest.raises(ValueError, match="overlaps"):
        decompress(packed, out=memory[end:], base=memory[-1:])
    assert decompress(memory[:end], out=memory[end:]) == b"12345678"
