import gc
import io
import os
import pickle
import random
import tarfile
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np
import pytest

import huffcodec
from huffcodec import compress, decompress
from support import MIB, command, flipped, fresh_python


@pytest.mark.parametrize("threads", [1, 2])
def test_writing_in_pieces_equals_the_command(path, data, threads):
    with huffcodec.open(path, "wb", level="fast", threads=threads) as file:
        assert file.write(data[:11]) == 11
        assert file.write(np.frombuffer(data[11:], "f2")) == len(data) - 11
        assert file.tell() == len(data)
    assert path.read_bytes() == command("--fast", input=data)
    with huffcodec.open(os.fsencode(path), threads=threads) as file:
        assert file.read() == data


def test_append_and_exclusive(path):
    for mode, part in (("x", b"one"), ("ab", b"two")):
        with huffcodec.open(path, mode) as file:
            file.write(part)
    with pytest.raises(FileExistsError):
        huffcodec.open(path, "xt")
    assert decompress(path.read_bytes()) == b"onetwo"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_text(path, encoding):
    with huffcodec.open(path, "wt", encoding=encoding, newline="\r\n") as file:
        file.write("één\ntwee\n")
    assert path.read_bytes() == compress("één\r\ntwee\r\n".encode(encoding))
    with huffcodec.open(path, "rt", encoding=encoding) as file:
        assert file.readline() == "één\n"
        place = file.tell()
        assert list(file) == ["twee\n"]
        file.seek(place)
        assert file.read() == "twee\n"


def test_lines_and_peek():
    with huffcodec.open(io.BytesIO(compress(b"one\ntwo\nthree"))) as file:
        assert file.peek(1).startswith(b"o")
        assert (file.readline(), file.tell(), file.readline(1)) == (b"one\n", 4, b"t")
        assert list(file) == [b"wo\n", b"three"]
        assert file.read1() == file.peek() == b""


@pytest.mark.parametrize("threads", [1, 2])
def test_seeks_like_a_plain_file(data, threads):
    source, plain, choose = io.BytesIO(b"pre" + compress(data)), io.BytesIO(data), random.Random(0)
    source.seek(3)
    with huffcodec.open(source, threads=threads) as file:
        for _ in range(60):
            target, whence = choose.randrange(len(data) + 9999), choose.randrange(3)
            offset = target - (0, plain.tell(), len(data))[whence]
            assert file.seek(offset, whence) == plain.seek(offset, whence)
            size = choose.choice([1, 5000, MIB])
            assert (file.read(size), file.tell()) == (plain.read(size), plain.tell())
        for offset, whence in ((-1, 0), (-len(data) - 1, 2), (0, 7)):
            with pytest.raises(ValueError, match=r"negative|whence"):
                file.seek(offset, whence)
    assert not source.closed


def test_readinto_an_array(data):
    out = np.empty(1000, "M8[s]")
    assert huffcodec.open(io.BytesIO(compress(data))).readinto(out) == 8000
    assert out.tobytes() == data[:8000]


def test_what_is_flushed_comes_through_a_pipe_at_once():
    out, into = os.pipe()
    with open(out, "rb") as source, open(into, "wb") as sink:
        with huffcodec.open(sink, "wb") as writer:
            reader = huffcodec.open(source)
            writer.write(b"line\n")
            writer.flush()
            assert reader.readline() == b"line\n"
        with pytest.raises(io.UnsupportedOperation):
            reader.seek(0, io.SEEK_END)


def test_an_object_with_only_read_seeks_forward(data):
    class Bare:
        read = io.BytesIO(compress(data)).read

    with huffcodec.open(Bare()) as file:
        file.seek(2 * MIB)
        assert file.read(9) == data[2 * MIB :][:9]
        with pytest.raises(io.UnsupportedOperation):
            file.seek(0)


@pytest.mark.parametrize("result", [True, np.True_, None, "done"], ids=repr)
def test_a_result_that_is_no_count_means_all_was_written(result):
    class Vague(io.BytesIO):
        def write(self, piece):
            super().write(piece)
            return result

    sink = Vague()
    with huffcodec.open(sink, "wb") as file:
        file.write(b"once")
    assert sink.getvalue() == compress(b"once")


@pytest.mark.parametrize("integer", [int, np.int64])
def test_short_writes_are_continued(data, integer):
    class Slow(io.BytesIO):
        def write(self, piece):
            return integer(super().write(piece[:50_000]))

    sink = Slow()
    with huffcodec.open(sink, "wb") as file:
        file.write(data)
    assert sink.getvalue() == compress(data)


def test_base(path, tmp_path, data):
    base, new = tmp_path / "base", flipped(data, 9)
    base.write_bytes(data)
    with huffcodec.open(path, "wb", base=base) as file:
        file.write(new)
    assert path.read_bytes() == compress(new, base=data)
    assert huffcodec.open(path, base=data).read() == new
    with pytest.raises(huffcodec.WrongBaseError):
        huffcodec.open(path).read()
    with pytest.raises(ValueError, match="is the base"):
        huffcodec.open(base, "wb", base=base)
    assert base.read_bytes() == data


def test_numpy_and_pickle(path, data):
    array = np.frombuffer(data[: 2 * MIB], "i2").reshape(512, -1).T
    with huffcodec.open(path, "wb") as file:
        np.save(file, array)
        pickle.dump(array, file, protocol=5)
        with pytest.raises(OSError, match="fileno"):
            array.tofile(file)
    with huffcodec.open(path) as file:
        np.testing.assert_array_equal(np.load(file), array)
        np.testing.assert_array_equal(pickle.load(file), array)
        with pytest.raises(io.UnsupportedOperation):
            file.fileno()


class Columns:
    """Pickles an array in Fortran order as one buffer."""

    def __init__(self, buffer, shape):
        self.array = np.ndarray(shape, "i4", buffer, order="F")

    def __reduce_ex__(self, protocol):
        return Columns, (pickle.PickleBuffer(self.array), self.array.shape)


# Pickle copies a small buffer itself, and passes a large one on.
@pytest.mark.parametrize("shape", [(3, 4), (300, 400), (30, 40, 50)])
def test_a_pickled_buffer_keeps_its_order(path, shape):
    columns = Columns(np.arange(np.prod(shape), dtype="i4"), shape)
    with huffcodec.open(path, "wb") as file:
        pickle.dump(columns, file, protocol=5)
    np.testing.assert_array_equal(pickle.load(huffcodec.open(path)).array, columns.array)

    buffers = []
    rest = pickle.dumps(columns, protocol=5, buffer_callback=buffers.append)
    restored = pickle.loads(rest, buffers=[decompress(compress(each)) for each in buffers])
    np.testing.assert_array_equal(restored.array, columns.array)


@pytest.mark.parametrize("wrap", [np.asarray, memoryview])
def test_other_layouts_are_written_in_c_order(path, wrap):
    grid = np.arange(600).reshape(20, 30)
    views = [grid.T, grid[::-2, 1::3]]
    with huffcodec.open(path, "wb") as file:
        file.writelines(map(wrap, views))
    assert decompress(path.read_bytes()) == b"".join(view.tobytes() for view in views)


def test_npz(path):
    with huffcodec.open(path, "wb") as file:
        np.savez(file, a=np.arange(5), b=np.ones(3))
    with huffcodec.open(path) as file:
        assert np.load(file)["b"].tolist() == [1, 1, 1]


@pytest.mark.parametrize("style", ["", "|"])
def test_tarfile(path, tmp_path, data, style):
    (tmp_path / "member").write_bytes(data)
    with huffcodec.open(path, "wb") as file, tarfile.open(None, "w" + style, file) as archive:
        archive.add(tmp_path / "member", "a")
        archive.add(tmp_path / "member", "b")
    with huffcodec.open(path) as file, tarfile.open(None, "r" + style, file) as archive:
        assert [(m.name, archive.extractfile(m).read()) for m in archive] == [
            ("a", data),
            ("b", data),
        ]


@pytest.mark.parametrize(("mode", "content"), [("wb", b"kept"), ("wt", "kept")])
def test_a_file_that_is_not_closed_is_completed(path, mode, content):
    huffcodec.open(path, mode).write(content)
    assert decompress(path.read_bytes()) == b"kept"
    path.unlink()
    code = f"import sys, huffcodec; f = huffcodec.open(sys.argv[1], {mode!r}); f.write({content!r})"
    fresh_python(code, path)
    assert decompress(path.read_bytes()) == b"kept"


@pytest.mark.parametrize("style", ["r", "r|"])
def test_members_of_a_tar_file(path, data, style):
    packed, member = compress(data), tarfile.TarInfo("member.huff")
    member.size = len(packed)
    with tarfile.open(path, "w") as archive:
        archive.addfile(member, io.BytesIO(packed))
    with tarfile.open(path, style) as archive:
        file = huffcodec.open(archive.extractfile(archive.next()))
        file.seek(MIB + 1)
        assert file.read() == data[MIB + 1 :]


@pytest.mark.parametrize(
    ("step", "position"),
    [
        (lambda file: file.read(), 7),
        (lambda file: file.read1(2), 2),
        (lambda file: file.readinto(bytearray(3)), 3),
        (lambda file: file.readline(), 4),
        (lambda file: file.peek(), 0),
        (lambda file: file.seek(-1, io.SEEK_END), 6),
    ],
)
def test_tell_waits_for_another_threads_step(step, position):
    reading, resume = threading.Event(), threading.Event()

    class Stalling(io.BytesIO):
        def read(self, size):
            reading.set()
            resume.wait()
            return super().read(size)

    with huffcodec.open(Stalling(compress(b"one\ntwo"))) as file, ThreadPoolExecutor(2) as pool:
        stepped = pool.submit(step, file)
        reading.wait()
        told = pool.submit(file.tell)
        # Only gives `tell` its chance to go wrong. The right result does not depend on it.
        wait([told], timeout=0.05)
        resume.set()
        assert (told.result(), stepped.exception()) == (position, None)


@pytest.mark.parametrize("mode", ["rb", "rt"])
@pytest.mark.parametrize("can_seek", [False, True])
def test_a_source_that_keeps_its_reader_is_collected(mode, can_seek):
    class Download(io.BytesIO):
        def __init__(self):
            super().__init__(compress(b"some"))
            self.contents = huffcodec.open(self, mode)

        def seekable(self):
            return can_seek

    download = Download()
    gc.collect()
    assert len(download.contents.read()) == 4
    reference = weakref.ref(download)
    del download
    gc.collect()
    assert reference() is None


def test_the_file_objects_have_public_types(path):
    with huffcodec.open(path, "wb") as writer:
        assert type(writer) is huffcodec.Writer
    with huffcodec.open(path) as reader:
        assert type(reader) is huffcodec.Reader
    assert {"Reader", "Writer"} <= set(huffcodec.__all__)
