import h5py
import numpy as np
import pytest

import huffcodec
from huffcodec.hdf5 import FILTER_ID, Huff
from support import GRID, parameters, python, stored

ROW = GRID[0]
PACKED = huffcodec.compress(ROW)


@pytest.fixture
def rows(file):
    return file.create_dataset("rows", data=GRID[:2], chunks=(1, 300), **Huff())


def fails(dataset, chunk, cause=""):
    dataset.id.write_direct_chunk((0, 0), chunk)
    with pytest.raises(OSError, match=f"huff: .*{cause}"):
        dataset[0]
    assert (dataset[1] == GRID[1]).all()


def test_every_cut(rows):
    for length in range(1, len(PACKED)):
        fails(rows, PACKED[:length])


def test_every_byte_changed(rows):
    for position in range(len(PACKED)):
        damaged = bytearray(PACKED)
        damaged[position] ^= 1 << position % 8
        fails(rows, bytes(damaged))


@pytest.mark.parametrize(
    ("chunk", "cause"),
    [
        (PACKED[:-20], "truncated"),
        (PACKED + b"more", "trailing bytes"),
        (ROW.tobytes(), "not a huff file"),
        (huffcodec.compress(ROW, base=ROW), "against a base"),
        (huffcodec.compress(b""), "has 0 bytes, but the dataset's chunks have 1200"),
        (huffcodec.compress(ROW.tobytes()[:-1]), "has 1199 bytes"),
        (huffcodec.compress(ROW.tobytes() + b"x"), "has 1201 bytes"),
        (PACKED * 2, "has 2400 bytes"),
        (huffcodec.compress(bytes(1 << 20)) * 8192, f"has {8 << 30} bytes"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_error_has_the_cause(rows, chunk, cause):
    fails(rows, chunk, cause)


def test_the_length_is_exact_after_a_checksum_and_shuffle(file):
    """NetCDF puts them in this order."""
    properties = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    properties.set_fletcher32()
    rows = file.create_dataset(
        "rows", data=GRID[:2], chunks=(1, 300), dcpl=properties, shuffle=True, **Huff()
    )
    assert (rows[0] == ROW).all()
    fails(rows, PACKED, "has 1200 bytes, but the dataset's chunks have 1204")


def test_the_length_is_bounded_after_an_unknown_filter(file):
    properties = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    properties.set_deflate(1)
    rows = file.create_dataset("rows", data=GRID[:2], chunks=(1, 300), dcpl=properties, **Huff())
    assert (rows[0] == ROW).all()
    fails(rows, huffcodec.compress(bytes(1 << 20)), "chunks have 1 to 67936")


def created_without_the_plugin(values):
    python(f"""
        import h5py
        with h5py.File("bare.h5", "w") as file:
            file.create_dataset("rows", (2, 300), "f4", chunks=(1, 300), compression={FILTER_ID},
                                compression_opts={values}, allow_unknown_filter=True)
    """)
    return h5py.File("bare.h5", "r+", rdcc_nbytes=0)


@pytest.mark.parametrize("values", [(), (6,)])
def test_a_dataset_with_no_noted_length(values):
    with created_without_the_plugin(values) as file:
        rows = file["rows"]
        rows[...] = GRID[:2]
        assert (parameters(rows), stored(rows)) == (values, PACKED)
        fails(rows, huffcodec.compress(b""), "has 0 bytes")
        fails(rows, huffcodec.compress(bytes(1 << 20)) * 8192, f"has {8 << 30} bytes")


@pytest.mark.parametrize("values", [(6, 80, 80), (10,)])
def test_an_optional_filter_that_cannot_write_leaves_the_chunk_whole(values):
    with created_without_the_plugin(values) as file:
        file["rows"][...] = GRID[:2]
        assert file["rows"].id.read_direct_chunk((0, 0)) == (1, ROW.tobytes())
        assert (file["rows"][...] == GRID[:2]).all()


def test_reading_ignores_the_level():
    with created_without_the_plugin((10, 1200, 1200)) as file:
        file["rows"].id.write_direct_chunk((0, 0), PACKED)
        assert (file["rows"][0] == ROW).all()


def test_too_little_memory_fails_only_the_read():
    with h5py.File("large.h5", "w") as file:
        large = file.create_dataset("large", (3 << 30,), "u1", chunks=(3 << 30,), **Huff())
        large.id.write_direct_chunk((0,), huffcodec.compress(np.zeros(1 << 20, "u1")) * 3072)
    printed = python("""
        import resource, h5py, huffcodec.hdf5
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + (1 << 30),) * 2)
        try:
            h5py.File("large.h5")["large"][0]
        except OSError as error:
            print(error)
    """)
    assert f"huff: no memory for {3 << 30} bytes" in printed
