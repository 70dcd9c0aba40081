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
