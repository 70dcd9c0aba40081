"""An exception holds no view, so a mapping can be closed while it is on its way."""

import io
import mmap

import numpy as np
import pytest

import huffcodec
from huffcodec import compress, decompress
from support import MIB, samples

OLD = samples(2 * MIB)
CHANGES = compress(OLD, base=OLD)


class FullDisk:
    def __init__(self, writes):
        self.writes = writes

    def write(self, piece):
        if not self.writes:
            raise OSError("no room")
        self.writes -= 1


def read(mapped):
    with huffcodec.open(io.BytesIO(CHANGES), base=mapped) as file:
        file.read()


def write(mapped):
    with huffcodec.open(FullDisk(1), "wb", base=mapped) as file:
        file.write(mapped)


def close_after_a_failure(mapped):
    with (
        huffcodec.open(FullDisk(1), "wb", base=mapped) as file,
        pytest.raises(OSError, match="room"),
    ):
        file.write(mapped)


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda mapped: decompress(CHANGES, base=mapped), huffcodec.WrongBaseError),
        (lambda mapped: decompress(CHANGES, base=np.frombuffer(mapped)), huffcodec.WrongBaseError),
        (lambda mapped: decompress(CHANGES, out=mapped), huffcodec.WrongBaseError),
        (lambda mapped: decompress(CHANGES, out=memoryview(mapped)[::2]), ValueError),
        (lambda mapped: decompress(memoryview(mapped)), huffcodec.Error),
        (lambda mapped: compress(memoryview(mapped), level=0), ValueError),
        (lambda mapped: huffcodec.open(FullDisk(0), "wt", base=mapped), OSError),
        (lambda mapped: huffcodec.open(io.BytesIO()).readinto(mapped), huffcodec.Error),
        (lambda mapped: huffcodec.open(io.BytesIO()).readinto(memoryview(mapped)), huffcodec.Error),
        (read, huffcodec.WrongBaseError),
        (write, OSError),
        (close_after_a_failure, OSError),
    ],
)
def test_closing_a_mapping_does_not_hide_the_exception(call, error):
    with pytest.raises(error), mmap.mmap(-1, len(OLD)) as mapped:
        call(mapped)
    assert mapped.closed


def test_the_callers_own_frames_keep_their_variables():
    sink = FullDisk(0)
    with pytest.raises(OSError, match="no room") as caught:
        huffcodec.open(sink, "wb")
    assert caught.traceback[-1].locals["self"] is sink
