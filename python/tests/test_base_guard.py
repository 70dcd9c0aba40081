import ctypes
import io
import mmap

import numpy as np
import pytest

import huffcodec
from huffcodec import _mappings, compress, decompress
from support import flipped, samples

SIZE = 1 << 16
OLD = samples(SIZE)
NEW = flipped(OLD, 5)
CHANGES = compress(NEW, base=OLD)


def plain_map(path):
    with open(path, "r+b") as file:
        return mmap.mmap(file.fileno(), 0)


MEMMAP_VIEWS = {
    "memmap": np.memmap,
    "asarray": lambda path: np.asarray(np.memmap(path)),
    "reshaped": lambda path: np.asarray(np.memmap(path)).view("M8[s]").reshape(8, -1),
    "memoryview": lambda path: memoryview(np.memmap(path)),
    "frombuffer": lambda path: np.frombuffer(np.memmap(path).data, "f4"),
}
VIEWS = MEMMAP_VIEWS | {
    "mmap": plain_map,
    "array on mmap": lambda path: np.frombuffer(plain_map(path), "i2"),
    "ctypes": lambda path: (ctypes.c_char * SIZE).from_buffer(plain_map(path)),
    "dlpack": lambda path: np.from_dlpack(np.memmap(path)),
}
BASES = VIEWS | {
    "path": str,
    "copy on write": lambda path: np.memmap(path, mode="c"),
    "reversed": lambda path: memoryview(plain_map(path))[::-3],
    "transposed": lambda path: np.asarray(np.memmap(path, shape=(256, 256))).T,
    "one item": lambda path: np.asarray(np.memmap(path))[9, ...],
}


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "the old one"
    path.write_bytes(OLD)
    return path


def refused():
    return pytest.raises(ValueError, match="is the base")


@pytest.mark.parametrize("form", BASES)
def test_no_form_of_a_base_is_written_over(old, form):
    base = BASES[form](old)
    with refused():
        decompress(CHANGES, base=base, out=np.memmap(old))
    for mode in ("ab", "wb", "wt"):
        with refused():
            huffcodec.open(old, mode, base=base)
    with open(old, "r+b") as file, refused():
        huffcodec.open(file, "wb", base=base)
    assert old.read_bytes() == OLD


@pytest.mark.parametrize("form", VIEWS)
def test_no_form_of_out_hides_its_file(old, form):
    with refused():
        decompress(CHANGES, base=old, out=VIEWS[form](old))
    assert old.read_bytes() == OLD


def test_the_file_is_known_under_any_name(old, path):
    base, out = np.memmap(old), np.memmap(old)
    old.rename(path)
    with refused():
        huffcodec.open(path, "wb", base=base)
    path.unlink()
    with refused():
        decompress(CHANGES, base=base, out=out)


def test_what_leaves_the_base_as_it_is_is_allowed(old, path):
    base = np.memmap(old)
    assert decompress(CHANGES, base=base, out=np.memmap(old, mode="c")).tobytes() == NEW
    assert decompress(CHANGES, base=base, out=np.memmap(path, "u1", "w+", 0, SIZE)).tobytes() == NEW
    copy = base.copy()
    assert decompress(CHANGES, base=copy, out=base).tobytes() == NEW
    path.replace(old)
    with huffcodec.open(old, "wb", base=base) as file:
        file.write(OLD)
    assert decompress(old.read_bytes(), base=NEW) == OLD


def test_parts_of_one_file_may_adjoin_but_not_overlap(path):
    path.write_bytes(bytes(5000) + OLD + bytes(SIZE))
    base = np.memmap(path, offset=5000, shape=SIZE)
    for view in (base, base[::-1]):
        with refused():
            decompress(CHANGES, base=view, out=np.memmap(path, offset=4999 + SIZE, shape=SIZE))
    decompress(CHANGES, base=base, out=np.memmap(path, offset=5000 + SIZE))
    with open(path, "ab") as sink, huffcodec.open(sink, "wb", base=base) as file:
        file.write(NEW)
    assert path.read_bytes() == bytes(5000) + OLD + NEW + CHANGES


@pytest.mark.parametrize("form", MEMMAP_VIEWS)
def test_a_memmap_is_guarded_on_a_system_without_proc(old, form, monkeypatch):
    def absent(*arguments):
        raise FileNotFoundError

    monkeypatch.setattr(_mappings, "open", absent, raising=False)
    with refused():
        decompress(CHANGES, base=MEMMAP_VIEWS[form](old), out=MEMMAP_VIEWS[form](old))
    assert old.read_bytes() == OLD


def test_a_sink_needs_no_descriptor(old):
    class Sink(io.BytesIO):
        def fileno(self):
            return None

    with huffcodec.open(sink := Sink(), "wb", base=old) as file:
        file.write(NEW)
    assert sink.getvalue() == CHANGES
