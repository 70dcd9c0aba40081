import pickle

import h5py
import numpy as np
import pytest

import huffcodec
from huffcodec.hdf5 import FILTER_ID, Huff
from support import DIGITS, GRID, parameters, stored


def test_the_id_never_changes():
    assert FILTER_ID == 35144


@pytest.mark.parametrize("level", DIGITS)
def test_a_chunk_is_a_huff_file_of_its_level(file, level):
    choices = [Huff(level), {"compression": Huff(level)}]
    choices += [{"compression": FILTER_ID, "compression_opts": (n,)} for n in DIGITS[level]]
    for choice in choices:
        dataset = file.create_dataset(None, data=GRID, chunks=GRID.shape, **choice)
        assert stored(dataset) == huffcodec.compress(GRID, level=level)
        assert (dataset[...] == GRID).all()


def test_the_level_is_optional(file):
    for choice in [Huff(), {"compression": FILTER_ID}]:
        dataset = file.create_dataset(None, data=GRID, chunks=GRID.shape, **choice)
        assert stored(dataset) == huffcodec.compress(GRID)
        assert parameters(dataset) == (6, GRID.nbytes, GRID.nbytes)


@pytest.mark.parametrize(
    ("options", "cause"), [((10,), "from 0 to 9, not 10"), ((1, 2), "only parameter is the level")]
)
def test_unfit_parameters_create_no_dataset(file, options, cause):
    with pytest.raises(ValueError, match=cause):
        file.create_dataset("grid", data=GRID, compression=FILTER_ID, compression_opts=options)
    assert "grid" not in file


def test_the_settings_are_a_value():
    assert pickle.loads(pickle.dumps(Huff("best"))) == Huff("best") != Huff()
    assert repr(Huff("best")) == "Huff(level='best')"
    with pytest.raises(ValueError, match="level must be"):
        Huff(9)


@pytest.mark.parametrize("dtype", ["?", "u1", ">i2", "f2", "f8", "c8", "S5", "u1,f8", "(3,)i4"])
def test_any_type_and_partial_chunks(file, dtype):
    dataset = file.create_dataset("data", (37, 50), dtype, chunks=(16, 16), **Huff())
    values = np.zeros((37, 50), dtype)
    values.view("u1")[...] = np.random.default_rng(0).integers(0, 2, values.view("u1").shape)
    dataset[...] = values
    assert dataset[...].tobytes() == values.tobytes()
    assert len(huffcodec.decompress(stored(dataset))) == 256 * np.dtype(dtype).itemsize


def test_types_whose_size_differs_in_the_file(file):
    text = h5py.string_dtype()
    words = np.array([b"one", b"three"] * 50, text)
    records = np.array([(1, b"one"), (3, b"three")] * 50, [("n", "u1"), ("word", text)])
    for values in [words, records]:
        dataset = file.create_dataset(None, data=values, **Huff())
        assert dataset[...].tolist() == values.tolist()
        assert huffcodec.decompress(stored(dataset))


@pytest.mark.parametrize("length", [1, 1000, (2 << 20) + 1])
def test_noise_keeps_its_checksum(file, length):
    noise = np.random.default_rng(0).integers(0, 256, length, "u1")
    dataset = file.create_dataset("noise", data=noise, chunks=noise.shape, **Huff())
    assert stored(dataset) == huffcodec.compress(noise)
    assert (dataset[...] == noise).all()


def test_growing_and_changing_a_dataset(file):
    dataset = file.create_dataset("grid", data=GRID, maxshape=(None, 300), fillvalue=7, **Huff())
    dataset.resize(250, axis=0)
    expected = np.vstack([GRID, np.full((50, 300), 7)])
    dataset[190:210, 5] = expected[190:210, 5] = -1
    assert (dataset[...] == expected).all()


@pytest.mark.parametrize(
    "others",
    [{"shuffle": True}, {"fletcher32": True}, {"scaleoffset": 0, "shuffle": True}],
    ids=str,
)
def test_beside_other_filters(file, others):
    noise = np.random.default_rng(0).integers(-(1 << 31), 1 << 31, GRID.shape, "i4")
    for values in [GRID.astype("i4"), noise]:
        dataset = file.create_dataset(None, data=values, **others, **Huff())
        assert stored(dataset).startswith(b"\x89HUF")
        assert (dataset[...] == values).all()


def test_copied_properties_get_the_new_length(file):
    properties = file.create_dataset("old", data=GRID, **Huff("fast")).id.get_create_plist()
    dataset = file.create_dataset("new", data=GRID, dtype="f8", chunks=(10, 10), dcpl=properties)
    assert parameters(dataset) == (1, 800, 800)
    assert (dataset[...] == GRID).all()


def test_a_chunk_of_four_gibibytes_is_refused(tmp_path):
    file = h5py.File(tmp_path / "huge.h5", "w", libver="latest")
    with file, pytest.raises(ValueError, match=r"4 ?Gi?B"):
        file.create_dataset("huge", (1 << 30,), "f4", chunks=(1 << 30,), **Huff())
