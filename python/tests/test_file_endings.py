"""Which ways of leaving a writer complete its file, and in which process."""

import asyncio
import gc

import pytest

import huffcodec
from huffcodec import decompress
from support import fresh_python

both_modes = pytest.mark.parametrize(("mode", "content"), [("wb", b"some"), ("wt", "some")])


def leave_with(exception, path, mode, content):
    def block():
        with huffcodec.open(path, mode) as file:
            file.write(content)
            raise exception

    with pytest.raises(type(exception)) as caught:
        block()
    assert caught.value is exception


@both_modes
@pytest.mark.parametrize(
    "exception",
    [
        SystemExit(),
        SystemExit(0),
        SystemExit(False),
        GeneratorExit(),
        BaseExceptionGroup("", [GeneratorExit(), SystemExit(0)]),
    ],
    ids=repr,
)
def test_a_clean_way_out_completes_the_file(path, mode, content, exception):
    leave_with(exception, path, mode, content)
    assert decompress(path.read_bytes()) == b"some"


@both_modes
@pytest.mark.parametrize(
    "exception",
    [
        *map(SystemExit, [1, -1, True, "no input", "", "0", 0.0]),
        KeyboardInterrupt(),
        asyncio.CancelledError(),
        BaseExceptionGroup("", [SystemExit(0), KeyError()]),
    ],
    ids=repr,
)
def test_a_failure_leaves_it_truncated(path, mode, content, exception):
    leave_with(exception, path, mode, content)
    with pytest.raises(huffcodec.Error, match="truncated"):
        decompress(path.read_bytes())


@both_modes
def test_an_abandoned_generator_completes_its_file(path, mode, content):
    def logged(items):
        with huffcodec.open(path, mode) as file:
            for item in items:
                file.write(item)
                yield item

    assert content in logged([content] * 5)
    assert decompress(path.read_bytes()) == b"some"


def test_an_exit_in_the_middle_of_a_write_completes_nothing(data):
    class Exiting(list):
        def write(self, piece):
            self.append(piece)
            if len(self) == 2:
                raise SystemExit(0)

    sink = Exiting()
    with pytest.raises(OSError, match="earlier write failed"), huffcodec.open(sink, "wb") as file:
        file.write(data)
    with pytest.raises(huffcodec.Error, match="truncated"):
        decompress(b"".join(sink))


def test_a_detached_buffer_completes_the_file_when_dropped(path):
    text = huffcodec.open(path, "wt")
    text.write("text, ")
    binary = text.detach()
    del text
    gc.collect()
    binary.write(b"then bytes")
    del binary
    assert decompress(path.read_bytes()) == b"text, then bytes"


@both_modes
@pytest.mark.parametrize("target", ["path", "open(path, 'wb')"])
@pytest.mark.parametrize(
    "ending",
    [
        "pass",
        "file.close()",
        "file.__exit__(None, None, None)",
        "file.__exit__(SystemExit, SystemExit(0), None)",
        "file.__exit__(KeyError, KeyError(), None)",
        "file.cycle = file; del file; gc.collect()",
        "atexit.register(file.close)",
        "refused(file.write, content); refused(file.flush)",
    ],
)
def test_a_forked_child_leaves_its_parents_file_alone(path, mode, content, target, ending):
    code = f"""
        import atexit, gc, os, sys, unittest, huffcodec
        refused = lambda *call: unittest.TestCase().assertRaises(ValueError, *call)
        sys.unraisablehook = lambda _: os._exit(1)
        path, content = sys.argv[1], {content!r}
        file = huffcodec.open({target}, {mode!r})
        file.write(content)
        size = os.path.getsize(path)
        if os.fork() == 0:
            {ending}
            sys.exit()
        assert os.wait()[1] == 0
        assert os.path.getsize(path) == size
        file.write(content)
        file.close()
    """
    fresh_python(code, path)
    assert decompress(path.read_bytes()) == b"somesome"


def test_a_child_does_not_wait_for_a_thread_that_it_lacks():
    code = """
        import os, signal, threading, huffcodec
        writing, forked = threading.Event(), threading.Event()

        class Stalling(list):
            def write(self, piece):
                self.append(piece)
                if len(self) == 2:
                    writing.set()
                    forked.wait()

        file = huffcodec.open(sink := Stalling(), "wb")
        file.write(b"some")
        threading.Thread(target=file.flush).start()
        writing.wait()
        if os.fork() == 0:
            signal.alarm(60)  # A child that hangs must not outlive the test.
            file.close()
            os._exit(0)
        forked.set()
        file.close()
        print(os.wait()[1], huffcodec.decompress(b"".join(sink)))
    """
    assert fresh_python(code) == "0 b'some'"
