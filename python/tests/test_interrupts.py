"""Long calls let other threads and signal handlers run. No test here reads a clock."""

import pytest

from support import fresh_python

# The second thread can see the first byte change only if the GIL is free during the call.
DECOMPRESS = """
    import signal, sys, threading, numpy, huffcodec
    signal.signal(signal.SIGINT, signal.default_int_handler)
    piece = numpy.random.default_rng(0).integers(1, 3, 1 << 20, dtype="u1")
    packed, out = huffcodec.compress(piece) * 4096, numpy.zeros(1 << 32, "u1")

    def interrupt():
        while not out[0]:
            pass
        signal.raise_signal(signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    try:
        huffcodec.decompress(packed, out=out, threads=int(sys.argv[1]))
    except KeyboardInterrupt:
        print("finished" if out[-1] else "interrupted")
"""

# The input is untouched memory, so page faults show how far the call has come.
COMPRESS = """
    import mmap, resource, signal, sys, tempfile, threading, huffcodec
    signal.signal(signal.SIGINT, signal.default_int_handler)
    size = 1 << 32
    zeros = mmap.mmap(-1, size, mmap.MAP_PRIVATE, mmap.PROT_READ)
    zeros.madvise(mmap.MADV_NOHUGEPAGE)
    faults = lambda: resource.getrusage(resource.RUSAGE_SELF).ru_minflt
    before, pages = faults(), size // mmap.PAGESIZE

    def interrupt():
        while faults() - before < pages // 200:
            pass
        signal.raise_signal(signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    try:
        {call}
    except KeyboardInterrupt:
        print("finished" if faults() - before >= pages else "interrupted")
"""


@pytest.mark.parametrize("threads", ["1", "2"])
def test_decompress(threads):
    assert fresh_python(DECOMPRESS, threads) == "interrupted"


@pytest.mark.parametrize(
    "call",
    [
        "huffcodec.compress(zeros, level='best')",
        "huffcodec.compress(zeros, level='best', threads=2)",
        "huffcodec.open(tempfile.TemporaryFile(), 'wb', level='best').write(zeros)",
    ],
)
def test_compress(call):
    assert fresh_python(COMPRESS.format(call=call)) == "interrupted"


@pytest.mark.parametrize(
    "call",
    [
        "huffcodec.compress(data)",
        "huffcodec.decompress(packed)",
        "huffcodec.open(io.BytesIO(), 'wb').write(data)",
        "huffcodec.open(io.BytesIO(packed), threads=2).read()",
        "huffcodec.open(Slow(packed)).read()",
    ],
)
def test_python_may_exit_while_a_daemon_thread_is_in_a_call(call):
    code = f"""
        import io, sys, threading, time, huffcodec
        data = bytes(range(100)) * 100_000
        packed, started = huffcodec.compress(data), threading.Event()

        class Slow(io.BytesIO):
            def read(self, size):
                time.sleep(0.01)
                return super().read(size)

        class Lingering:
            # Shutdown lasts until the thread has asked for the GIL again.
            def __del__(self, sleep=time.sleep):
                sleep(0.2)

        def work():
            while True:
                {call}
                started.set()

        threading.Thread(target=work, daemon=True).start()
        started.wait()
        sys.stdin = Lingering()
        print("exiting")
    """
    assert fresh_python(code) == "exiting"
