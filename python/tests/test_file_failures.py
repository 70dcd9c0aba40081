import errno
import io
from contextlib import suppress

import pytest

import huffcodec
from huffcodec import compress, decompress
from support import MIB, flipped, fresh_python


class Marked(BaseException):
    pass


class Failing(io.BytesIO):
    """Raises `error` from one method, once it is set."""

    method = error = None

    def __getattribute__(self, name):
        found = super().__getattribute__(name)
        if name != super().__getattribute__("method"):
            return found

        def call(*arguments):
            if self.error:
                raise self.error
            return found(*arguments)

        return call


@pytest.mark.parametrize("mode", ["wb", "xb", "ab", "wt", "at"])
@pytest.mark.parametrize("length", [0, 10, 3 * MIB])
@pytest.mark.parametrize("flushes", [False, True])
def test_a_failed_block_leaves_a_truncated_file(path, mode, length, flushes):
    if "a" in mode:
        path.write_bytes(compress(b"earlier"))
    with suppress(Marked), huffcodec.open(path, mode) as file:
        file.write(("x" if "t" in mode else b"x") * length)
        if flushes:
            file.flush()
        raise Marked
    assert file.closed
    file.close()
    del file
    with pytest.raises(huffcodec.Error, match="truncated"):
        huffcodec.open(path).read()


@pytest.mark.parametrize("error", [Marked(), InterruptedError(), KeyboardInterrupt()])
@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("method", ["read", "seek"])
def test_a_sources_exception_comes_through(data, error, threads, method):
    source = Failing(compress(data))
    source.method = method
    file = huffcodec.open(source, threads=threads)
    source.error = error
    with pytest.raises(type(error)) as caught:
        file.seek(0, io.SEEK_END)
    assert caught.value is error
    source.error = None
    file.seek(5)
    assert file.read() == data[5:]


def test_a_pipe_that_failed_gets_no_advice_to_seek(data):
    source = Failing(compress(data))
    source.seekable, source.method, source.error = lambda: False, "read", Marked()
    file = huffcodec.open(source)
    with pytest.raises(Marked):
        file.read()
    with pytest.raises(OSError, match="earlier read failed") as caught:
        file.read()
    assert "seek" not in str(caught.value)


@pytest.mark.parametrize("mode", ["wb", "wt"])
@pytest.mark.parametrize("method", ["write", "flush"])
def test_a_sinks_exception_comes_through(mode, method):
    sink = Failing()
    sink.method = method
    file = huffcodec.open(sink, mode)
    sink.error = error = Marked()
    with pytest.raises(Marked) as caught, file:
        file.write("x" if "t" in mode else b"x")
    assert caught.value is error
    assert file.closed


def test_a_swallowed_failure_cannot_be_completed(data):
    sink = Failing()
    sink.method = "write"
    file = huffcodec.open(sink, "wb")
    sink.error = Marked()
    with pytest.raises(Marked):
        file.write(data)
    sink.error = None
    for step in (lambda: file.write(b"more"), file.flush, file.close):
        with pytest.raises(OSError, match="earlier write failed"):
            step()
    with pytest.raises(huffcodec.Error, match="truncated"):
        decompress(sink.getvalue())


def test_a_full_disk():
    with pytest.raises(OSError, match="No space") as caught, huffcodec.open("/dev/full", "wb"):
        pass
    assert caught.value.errno == errno.ENOSPC


@pytest.mark.parametrize(
    ("result", "error"),
    [(None, BlockingIOError), ("text", TypeError), (bytes(MIB), OSError)],
    ids=type,
)
def test_a_source_that_misbehaves(result, error):
    class Source:
        def read(self, size):
            return result

    with pytest.raises(error):
        huffcodec.open(Source()).read()


def test_damage_repeats_until_a_seek_passes_it(data):
    file = huffcodec.open(io.BytesIO(flipped(compress(data), 5000)))
    for _ in range(2):
        with pytest.raises(huffcodec.Error, match=r"damaged block at original bytes 0\.\.1048576"):
            file.read(1)
    file.seek(MIB)
    assert file.read() == data[MIB:]


@pytest.mark.parametrize(
    ("mode", "arguments", "error"),
    [
        ("w+", {}, ValueError),
        ("wbt", {}, ValueError),
        ("wb", {"encoding": "utf-8"}, ValueError),
        ("wb", {"level": 3}, ValueError),
        ("wb", {"base": "absent"}, FileNotFoundError),
        ("wt", {"encoding": "absent"}, LookupError),
    ],
)
def test_bad_arguments_leave_the_file_alone(path, mode, arguments, error):
    path.write_bytes(b"precious")
    with pytest.raises(error):
        huffcodec.open(path, mode, **arguments)
    assert path.read_bytes() == b"precious"


def test_wrong_direction_and_closed_files(path):
    with pytest.raises(TypeError, match="path"):
        huffcodec.open(7)
    with huffcodec.open(path, "wb") as writer, pytest.raises(io.UnsupportedOperation):
        writer.read()
    with huffcodec.open(path) as reader, pytest.raises(io.UnsupportedOperation):
        reader.write(b"x")
    for step in (lambda: writer.write(b""), writer.tell, reader.read, reader.tell, reader.peek):
        with pytest.raises(ValueError, match="closed"):
            step()


@pytest.mark.parametrize("ending", ["del file, cycle; gc.collect()", "pass"])
@pytest.mark.parametrize(("mode", "content"), [("wb", b"some"), ("wt", "some")])
def test_a_file_in_a_cycle_is_completed(path, mode, content, ending):
    code = f"""
        import gc, huffcodec, sys
        file = huffcodec.open(sys.argv[1], {mode!r})
        file.write({content!r})
        cycle = [file]
        cycle.append(cycle)
        {ending}
    """
    fresh_python(code, str(path))
    assert decompress(path.read_bytes()) == b"some"
