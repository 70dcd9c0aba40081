import os
import pickle
import random
import subprocess
import tracemalloc
import zlib
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import huffcodec
from huffcodec import compress, decompress
from support import MIB, command, flipped, fresh_python, samples


@pytest.mark.parametrize("length", [0, 1, 1000, MIB, 4 * MIB, 4 * MIB + 1, 9 * MIB])
@pytest.mark.parametrize(
    ("level", "flag"), [("huffman", "-H"), ("fast", "-1"), ("default", "-6"), ("best", "-9")]
)
def test_bytes_equal_the_commands(length, level, flag):
    data = samples(length)
    expected = command(flag, input=data)
    for threads in (1, 3, 0):
        packed = compress(data, level=level, threads=threads)
        assert type(packed) is bytes
        assert packed == expected
        assert decompress(packed, threads=threads) == data


def test_noise_fits_the_room_made_for_it():
    noise = random.Random(0).randbytes(5 * MIB + 1)
    assert decompress(compress(noise)) == noise


def test_frames_follow_each_other():
    assert decompress(compress(b"one") + compress(b"") + compress(b"two")) == b"onetwo"


def test_base_in_memory_or_in_a_file(tmp_path):
    old = random.Random(0).randbytes(5 * MIB)
    new, base = flipped(old, 500), tmp_path / "base"
    base.write_bytes(old)
    expected = command("compress", "--base", base, input=new)
    assert len(expected) < 1000
    for form in (old, np.frombuffer(old, "f4"), base, str(base)):
        assert compress(new, base=form) == expected
        assert decompress(expected, base=form) == new
    with pytest.raises(huffcodec.WrongBaseError, match="none is given"):
        decompress(expected)
    with pytest.raises(huffcodec.WrongBaseError, match="wrong base"):
        decompress(expected, base=new)


def test_failures_of_the_system_are_os_errors(tmp_path):
    with pytest.raises(FileNotFoundError):
        compress(b"x", base=tmp_path / "absent")
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(OSError, match="not a regular file"):
        compress(b"x", base=tmp_path / "pipe")


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        ({"level": 9}, ValueError),
        ({"level": "Best"}, ValueError),
        ({"threads": -1}, ValueError),
        ({"threads": 1.5}, TypeError),
        ({"base": 7}, TypeError),
    ],
)
def test_bad_arguments(arguments, error):
    with pytest.raises(error):
        compress(b"x", **arguments)


def test_limit(data):
    packed = compress(data)
    assert decompress(packed, limit=len(data)) == decompress(packed, limit=1 << 99) == data
    for out in (None, bytearray(len(data))):
        with pytest.raises(huffcodec.LimitError, match=f"limit of {len(data) - 1} bytes"):
            decompress(packed, out=out, limit=len(data) - 1)
    with pytest.raises(ValueError, match="negative"):
        decompress(packed, limit=-1)


@pytest.mark.parametrize(
    "damage",
    [
        lambda packed: packed[:-1],
        lambda packed: packed + b"junk",
        lambda packed: flipped(packed, 7),
        lambda packed: flipped(packed, 5000),
    ],
)
def test_damage_has_the_commands_message(data, damage):
    packed = damage(compress(data))
    with pytest.raises(huffcodec.Error) as ours:
        decompress(packed)
    with pytest.raises(subprocess.CalledProcessError) as theirs:
        command("decompress", input=packed)
    assert str(ours.value) in theirs.value.stderr.decode()
    assert not isinstance(ours.value, OSError)
    assert pickle.loads(pickle.dumps(ours.value)).args == ours.value.args


def test_no_cut_or_flip_gives_other_data():
    data = samples(1500)
    packed = compress(data)
    for position in range(len(packed)):
        with pytest.raises(huffcodec.Error):
            decompress(packed[:position])
        try:
            result = decompress(flipped(packed, position))
        except huffcodec.Error:
            continue
        assert result == data


def forged(blocks):
    """A frame whose headers are sound and promise a MiB each, over payloads of one byte."""
    empty = compress(b"")
    frame, crc = bytearray(empty[:5]), zlib.crc32(empty[:5])
    fields = compress(bytes(MIB))[5:9] + (1).to_bytes(3, "little") + bytes(4)
    for _ in range(blocks):
        crc = zlib.crc32(fields, crc)
        frame += fields + crc.to_bytes(4, "little")[:3] + b"\0"
    end = b"\xff" + (blocks * MIB).to_bytes(8, "little")
    return bytes(frame) + end + zlib.crc32(end, crc).to_bytes(4, "little")


@pytest.mark.parametrize("blocks", [200, 1 << 20])
def test_false_sizes_claim_no_memory(blocks):
    packed = forged(blocks)
    with pytest.raises(huffcodec.LimitError):
        decompress(packed, limit=blocks * MIB - 1)
    tracemalloc.start()
    try:
        with pytest.raises(huffcodec.Error, match="damaged block"):
            decompress(packed)
        assert tracemalloc.get_traced_memory()[1] < MIB
    finally:
        tracemalloc.stop()


def test_true_sizes_beyond_memory_raise_memory_error():
    code = """
        import resource, huffcodec
        packed = huffcodec.compress(bytes(1 << 20)) * 4096
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
        try:
            huffcodec.decompress(packed)
        except MemoryError:
            print("refused")
    """
    assert fresh_python(code) == "refused"


def test_neither_input_nor_result_is_copied():
    array = np.frombuffer(samples(16 * MIB), "M8[s]").reshape(64, -1)
    out = np.empty_like(array)
    tracemalloc.start()
    try:
        packed = compress(array)
        assert tracemalloc.get_traced_memory()[1] < 17 * MIB
        assert tracemalloc.get_traced_memory()[0] < len(packed) + MIB
        tracemalloc.reset_peak()
        decompress(packed, out=out)
        assert tracemalloc.get_traced_memory()[1] < len(packed) + MIB
    finally:
        tracemalloc.stop()
    assert out.tobytes() == array.tobytes()


def test_many_threads_at_once():
    inputs = [samples(MIB + seed, seed) for seed in range(16)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda data: decompress(compress(data)), inputs)) == inputs


def test_over_four_gibibytes():
    # Pages that are only read take no memory.
    array = np.zeros((1 << 32) + MIB, "u1")
    array[-3:] = 1, 2, 3
    packed = compress(array, level="fast", threads=0)
    array[-3:] = 0
    assert decompress(packed, out=array, threads=0) is array
    assert array[-4:].tolist() == [0, 1, 2, 3]
    del array
    result = decompress(packed, threads=0)
    assert (len(result), result[-4:]) == ((1 << 32) + MIB, b"\0\1\2\3")
