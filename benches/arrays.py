#!/usr/bin/env python3
"""Times huff and huff0 beside zstd, Blosc2 and pcodec on .npy files, in memory, on one thread.

Needs numpy, zstandard, blosc2 and pcodec, and the `memory` benchmark, which times huff and
huff0. Blosc2 and pcodec are told each array's type; huff is not. All take turns in every round.
"""

import argparse
import json
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import blosc2
import numpy as np
import zstandard
from numpy.typing import NDArray
from pcodec import ChunkConfig, standalone
from process import Row

Array = NDArray[Any]
Peer = Callable[[], Row]
OURS = "huff0,huff avx,huff neon,huff --"
# A last axis of up to this many values holds the channels of one record.
MOST_CHANNELS = 8


def timed(
    name: str,
    length: int,
    compress: Callable[[], list[bytes]],
    decompress: Callable[[bytes], Any],
    original: list[bytes],
) -> Row:
    start = time.perf_counter()
    parts = compress()
    middle = time.perf_counter()
    restored = [decompress(part) for part in parts]
    end = time.perf_counter()
    if [bytes(part) for part in restored] != original:
        raise SystemExit(f"{name} did not give the input back")
    size = 100 * sum(map(len, parts)) / length
    return Row(name, size, length / (middle - start) / 1e9, length / (end - middle) / 1e9)


def records(array: Array) -> Array:
    """The array with a row for each record."""
    has_channels = array.ndim > 1 and array.shape[-1] <= MOST_CHANNELS
    return array.reshape(-1, array.shape[-1] if has_channels else 1)


def zstd_peer(array: Array) -> Peer:
    data, encoder, decoder = (
        array.tobytes(),
        zstandard.ZstdCompressor(3),
        zstandard.ZstdDecompressor(),
    )
    return lambda: timed(
        "zstd -3", len(data), lambda: [encoder.compress(data)], decoder.decompress, [data]
    )


def blosc_peer(array: Array) -> Peer:
    """With zstd at level 3, and the filter that does best, which is found outside the timing."""
    data, record, kinds = array.tobytes(), records(array)[0].nbytes, blosc2.Filter
    choices = [[kinds.SHUFFLE], [kinds.BITSHUFFLE], [kinds.SHUFFLE, kinds.BYTEDELTA]]

    def compress(filters: list[Any]) -> list[bytes]:
        options = {
            "filters": filters,
            "filters_meta": [0, record][: len(filters)],
            "typesize": record,
        }
        return [blosc2.compress2(data, codec=blosc2.Codec.ZSTD, clevel=3, nthreads=1, **options)]

    best = min(choices, key=lambda filters: len(compress(filters)[0]))
    return lambda: timed(
        "Blosc2",
        len(data),
        lambda: compress(best),
        lambda part: blosc2.decompress2(part, nthreads=1),
        [data],
    )


def columns(array: Array) -> list[Array]:
    """One array for each field or channel, in a type that pcodec takes."""
    if array.dtype.names:
        return [column for name in array.dtype.names for column in columns(array[name])]
    table = records(array)
    if array.dtype == np.dtype("V3"):
        low, middle, high = np.moveaxis(table.view("u1").reshape(*table.shape, 3), -1, 0)
        table = high.view("i1").astype("i4") << 16 | middle.astype("i4") << 8 | low
    return [
        np.ascontiguousarray(column.view("u1") if column.dtype == bool else column)
        for column in table.T
    ]


def pcodec_peer(array: Array) -> Peer:
    """Taking the columns apart is outside the timing."""
    parts, config = columns(array), ChunkConfig(enable_8_bit=True)
    original = [part.tobytes() for part in parts]

    def compress() -> list[bytes]:
        return [standalone.simple_compress(part, config) for part in parts]

    return lambda: timed("pcodec", array.nbytes, compress, standalone.simple_decompress, original)


def our_rows(memory: Path, file: Path) -> list[Row]:
    with tempfile.NamedTemporaryFile() as results:
        command = [str(memory), "--rounds", "1", "--only", OURS, "--json", results.name, str(file)]
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
        return [Row(**row) for row in json.load(results)[0]["rows"]]


def combine(runs: list[list[Row]], average: Callable[[list[float]], float]) -> list[Row]:
    fields = ("size", "compress", "decompress")
    return [
        Row(rows[0].name, *(average([getattr(row, field) for row in rows]) for field in fields))
        for rows in zip(*runs, strict=True)
    ]


def report(title: str, rows: list[Row]) -> dict[str, Any]:
    print(f"{title:24} size %   GB/s to compress and decompress (x {rows[0].name})")
    for row in rows:
        forth, back = row.compress / rows[0].compress, row.decompress / rows[0].decompress
        print(
            f"  {row.name:20} {row.size:8.2f}"
            f" {row.compress:7.2f} ({forth:4.2f}) {row.decompress:7.2f} ({back:4.2f})",
            flush=True,
        )
    return {"title": title, "rows": [asdict(row) for row in rows]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument(
        "--memory", type=Path, default=Path(__file__).with_name("target") / "release/memory"
    )
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--json", type=Path, help="also write the tables here, for chart.py")
    arguments = parser.parse_args()
    results, tables = [], []
    for file in arguments.files:
        array = np.load(file)
        peers = [zstd_peer(array), blosc_peer(array), pcodec_peer(array)]
        runs = [
            our_rows(arguments.memory, file) + [peer() for peer in peers]
            for _ in range(arguments.rounds)
        ]
        results.append(combine(runs, statistics.median))
        tables.append(report(file.stem, results[-1]))
    tables.append(report("arrays, geometric mean", combine(results, statistics.geometric_mean)))
    if arguments.json:
        arguments.json.write_text(json.dumps(tables, indent=1))


if __name__ == "__main__":
    main()
