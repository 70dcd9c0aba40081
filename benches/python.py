#!/usr/bin/env python3
"""Times huffcodec beside the Rust library, on two threads, and as a Zarr codec beside others.

Needs cargo, and huffcodec, numpy, zarr and pcodec, which `.ci/python` leaves in target/python/venv.
All contenders take turns in every round, and the median of the rounds' ratios counts.
"""

import argparse
import hashlib
import json
import subprocess
import tempfile
import time
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

import numpy as np
import zarr
from numpy.typing import NDArray
from zarr.codecs import BloscCodec
from zarr.codecs.numcodecs import PCodec

import huffcodec
from huffcodec.zarr import HuffCodec

MIB = 1 << 20
# A turn covers about this many bytes, so that it outlasts the clock's and the scheduler's noise.
TURN_BYTES = 64 * MIB
CALLS = ("compress", "decompress", "into out")
Pieces = Sequence[bytes]
Ratios = list[float]


def build_library_speed() -> Path:
    manifest = Path(__file__).parents[1] / "python/Cargo.toml"
    command = ["cargo", "build", "--release", "--locked", "--example", "library_speed"]
    command += ["--manifest-path", str(manifest), "--message-format", "json-render-diagnostics"]
    lines = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout.splitlines()
    return next(Path(built) for line in lines if (built := json.loads(line).get("executable")))


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def call_each(call: Callable[[bytes], object], pieces: Pieces, passes: int) -> None:
    """Each result is freed before the next call, as in the Rust library's turn."""
    for _ in range(passes):
        for piece in pieces:
            call(piece)


def workloads(data: bytes, length: int) -> list[Callable[[int], None]]:
    """One for each of CALLS, which takes the number of passes."""
    pieces = [data[end - length : end] for end in range(length, len(data) + 1, length)]
    packed = [huffcodec.compress(piece) for piece in pieces]
    if [huffcodec.decompress(piece) for piece in packed] != pieces:
        raise SystemExit("huffcodec did not give the input back")
    return [
        partial(call_each, huffcodec.compress, pieces),
        partial(call_each, huffcodec.decompress, packed),
        partial(call_each, partial(huffcodec.decompress, out=bytearray(length)), packed),
    ]


def medians(rounds: Sequence[Ratios]) -> Ratios:
    return [median(column) for column in zip(*rounds, strict=True)]


def against_library(program: Path, file: Path, length: int, rounds: int) -> Ratios:
    """Like with like: new memory for each result on both sides, or the same `out` on both."""
    data = file.read_bytes()
    ours, passes, ratios = workloads(data, length), max(1, TURN_BYTES // len(data)), []
    command = [str(program), str(file), str(length), str(passes)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as library:
        assert library.stdin is not None
        assert library.stdout is not None
        for _ in range(rounds):
            library.stdin.write(b"\n")
            library.stdin.flush()
            row = []
            for work, theirs in zip(ours, library.stdout.readline().split(), strict=True):
                work(1)
                row.append(float(theirs) / seconds(partial(work, passes)))
            ratios.append(row)
    return medians(ratios)


def two_threads(file: Path, length: int, rounds: int) -> Ratios:
    """Each thread has data of its own, and does what one did alone.

    SHA-256 also releases the GIL, and so shows what a second core is worth at that moment.
    """
    data = file.read_bytes()
    passes = max(1, TURN_BYTES // len(data))
    pairs = list(zip(workloads(data, length), workloads(file.read_bytes(), length), strict=True))
    control = partial(call_each, hashlib.sha256, [data[: len(data) // 4]])
    pairs.append((control, control))
    with ThreadPoolExecutor(2) as pool:

        def together(works: Sequence[Callable[[int], None]]) -> float:
            return seconds(lambda: list(pool.map(lambda work: work(passes), works)))

        ratios = [
            [2 * together(pair[:1]) / together(pair) for pair in pairs] for _ in range(rounds + 1)
        ]
    # The first round only starts the threads.
    return medians(ratios[1:])


def report_calls(
    title: str, calls: Sequence[str], files: list[Path], measure: Callable[[Path, int], Ratios]
) -> None:
    def show(name: str, ratios: Ratios) -> None:
        print(f"  {name:42}" + "".join(f"{ratio:12.2f}" for ratio in ratios), flush=True)

    print(f"{title:44}" + "".join(f"{call:>12}" for call in calls))
    rows = []
    for file in files:
        size = file.stat().st_size
        for length in sorted({MIB, size}):
            rows.append(measure(file, length))
            show(f"{file.stem}, calls of {length / MIB:.1f} MiB", rows[-1])
    columns = list(zip(*rows, strict=True))
    show("geometric mean", [geometric_mean(column) for column in columns])
    show("lowest", [min(column) for column in columns])


def zarr_turn(array: NDArray[np.float32], codecs: dict[str, Any]) -> list[float]:
    """The size in percent, and the seconds to write and to read."""
    with tempfile.TemporaryDirectory() as folder:
        stored = zarr.create_array(
            folder, shape=array.shape, dtype=array.dtype, chunks=(512, 512), **codecs
        )
        write = seconds(partial(stored.__setitem__, ..., array))
        read = seconds(partial(stored.__getitem__, ...))
        if np.asarray(stored[...]).tobytes() != array.tobytes():
            raise SystemExit(f"Zarr did not give the input back with {codecs}")
        return [100 * stored.nbytes_stored() / array.nbytes, write, read]


def report_zarr(file: Path, rounds: int) -> None:
    warnings.filterwarnings("ignore", "Numcodecs codecs are not in the Zarr")
    blosc = partial(BloscCodec, shuffle="shuffle", typesize=4)
    contenders: dict[str, dict[str, Any]] = {
        "default (zstd)": {},
        "huff": {"compressors": HuffCodec()},
        "huff fast": {"compressors": HuffCodec("fast")},
        "Blosc zstd 3, shuffle": {"compressors": blosc(cname="zstd", clevel=3)},
        "Blosc lz4 5, shuffle": {"compressors": blosc(cname="lz4", clevel=5)},
        "pcodec": {"serializer": PCodec(), "compressors": None},
    }
    array = np.load(file)
    runs = [[zarr_turn(array, codecs) for codecs in contenders.values()] for _ in range(rounds + 1)]
    print(f"Zarr, {file.stem}, 1 MiB chunks   size %   GB/s to write and read (x default)")
    for index, name in enumerate(contenders):
        line = f"  {name:28} {runs[0][index][0]:8.2f}"
        for column in (1, 2):
            speed = median(array.nbytes / run[index][column] / 1e9 for run in runs[1:])
            ratio = median(run[0][column] / run[index][column] for run in runs[1:])
            line += f" {speed:7.2f} ({ratio:4.2f})"
        print(line)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of .npy files, with relief-f32.npy")
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--only", default="", help="time calls only on files with this in the name")
    parser.add_argument("--library", type=Path, help="the example library_speed, if it is built")
    arguments = parser.parse_args()
    relief, rounds = arguments.data / "relief-f32.npy", arguments.rounds
    named = sorted(arguments.data.glob(f"*{arguments.only}*.npy" if arguments.only else "*.npy"))
    files = [file for file in named if file.stat().st_size >= MIB]
    if not files or not relief.is_file() or rounds < 1:
        parser.error("needs relief-f32.npy, an array of 1 MiB or more, and at least one round")
    library = partial(against_library, arguments.library or build_library_speed(), rounds=rounds)
    report_calls("x the Rust library (target: 0.90)", CALLS, files, library)
    threads = partial(two_threads, rounds=rounds)
    report_calls("two threads, x one (target: 1.60)", [*CALLS, "(SHA-256)"], files, threads)
    report_zarr(relief, rounds)


if __name__ == "__main__":
    main()
