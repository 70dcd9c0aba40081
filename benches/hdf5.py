#!/usr/bin/env python3
"""Writes the variables of NetCDF files with huff and other HDF5 filters, and reads them back.

Needs huffcodec, h5py, hdf5plugin and netCDF4, which `.ci/hdf5` leaves in target/python/venv.
Times are CPU time, from opening a file with h5py to closing it. All contenders take turns in
every round, and the median of the rounds' ratios counts.
"""

import argparse
import tempfile
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import ceil
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any, NamedTuple

import h5py
import hdf5plugin
import netCDF4
import numpy as np
from numpy.typing import NDArray

from huffcodec.hdf5 import Huff

Filters = Mapping[str, Any]
Shape = tuple[int, ...]

# No further round starts after this. A file of tiny chunks would take most of the time.
ENOUGH_SECONDS = 8
BASELINE = "deflate 4, shuffle"
CONTENDERS: dict[str, Filters] = {
    BASELINE: {"compression": "gzip", "compression_opts": 4, "shuffle": True},
    "huff": Huff(),
    "huff fast": Huff("fast"),
    "zstd 3, shuffle": {**hdf5plugin.Zstd(clevel=3), "shuffle": True},
    "Blosc2 zstd 3, shuffle": hdf5plugin.Blosc2(cname="zstd", clevel=3),
    "Blosc2 lz4 5, shuffle": hdf5plugin.Blosc2(cname="lz4", clevel=5),
    # What HDF5 itself costs.
    "no filter": {},
}


@dataclass
class Variable:
    values: NDArray[Any]
    netcdf_chunks: Shape


def mebibyte_chunks(variable: Variable) -> Shape:
    """Whole rows, then whole planes and so on, as far as they fit. The last cut is even."""
    room, shape = (1 << 20) // variable.values.itemsize, []
    for length in reversed(variable.values.shape):
        parts = ceil(length / max(1, room))
        shape.append(ceil(length / parts))
        room //= length
    return tuple(reversed(shape))


# True leaves the choice to h5py.
CHUNKINGS: dict[str, Callable[[Variable], Shape | bool]] = {
    "chunks of up to 1 MiB": mebibyte_chunks,
    "NetCDF's chunks": lambda variable: variable.netcdf_chunks,
    "h5py's chunks": lambda _: True,
}


class Turn(NamedTuple):
    size: int
    write: float
    read: float


class Figures(NamedTuple):
    percent: float
    size_ratio: float
    write_speed: float
    write_ratio: float
    read_speed: float
    read_ratio: float


def load(path: Path) -> list[Variable]:
    """The arrays as they are stored, with the chunks that NetCDF would give them by default."""
    with netCDF4.Dataset(path) as source, netCDF4.Dataset("copy", "w", diskless=True) as copy:
        source.set_auto_maskandscale(False)
        source.set_auto_chartostring(False)
        for name, dimension in source.dimensions.items():
            copy.createDimension(name, None if dimension.isunlimited() else len(dimension))
        variables = []
        for name, variable in source.variables.items():
            values = np.asarray(variable[...])
            if values.ndim and values.size and not values.dtype.hasobject:
                like = copy.createVariable(name, values.dtype, variable.dimensions, zlib=True)
                chunks = np.minimum(like.chunking(), values.shape)
                variables.append(Variable(values, tuple(chunks.tolist())))
        return variables


def turn(variables: list[Variable], chunking: str, filters: Filters, path: Path) -> Turn:
    path.unlink(missing_ok=True)
    start = time.process_time()
    with h5py.File(path, "w") as file:
        for index, variable in enumerate(variables):
            chunks = CHUNKINGS[chunking](variable)
            file.create_dataset(str(index), data=variable.values, chunks=chunks, **filters)
    written = time.process_time()
    with h5py.File(path) as file:
        arrays = [file[str(index)][...] for index in range(len(variables))]
    read = time.process_time()
    for array, variable in zip(arrays, variables, strict=True):
        if not np.array_equal(array.view("u1"), variable.values.view("u1")):
            raise SystemExit(f"HDF5 did not give the input back with {dict(filters)}")
    return Turn(path.stat().st_size, written - start, read - written)


def measure(variables: list[Variable], chunking: str, rounds: int) -> dict[str, Figures]:
    turns: dict[str, list[Turn]] = {name: [] for name in CONTENDERS}
    start = time.process_time()
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(rounds):
            for name, filters in CONTENDERS.items():
                turns[name].append(turn(variables, chunking, filters, Path(folder, "copy.h5")))
            if time.process_time() - start > ENOUGH_SECONDS:
                break
    original = sum(variable.values.nbytes for variable in variables)

    def figures(own: list[Turn]) -> Figures:
        pairs = list(zip(own, turns[BASELINE], strict=True))
        return Figures(
            100 * own[0].size / original,
            own[0].size / turns[BASELINE][0].size,
            original / median(mine.write for mine in own) / 1e9,
            median(theirs.write / mine.write for mine, theirs in pairs),
            original / median(mine.read for mine in own) / 1e9,
            median(theirs.read / mine.read for mine, theirs in pairs),
        )

    return {name: figures(own) for name, own in turns.items()}


def show(name: str, figures: Figures) -> None:
    pairs = zip(figures[::2], figures[1::2], strict=True)
    cells = "".join(f"{value:9.2f} ({ratio:5.2f})" for value, ratio in pairs)
    print(f"  {name:36.36}{cells}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+", help="NetCDF files")
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    if arguments.rounds < 1:
        parser.error("needs at least one round")
    print(f"In brackets, times {BASELINE}. Targets for huff: 0.75, 10 and 3.")
    for chunking in CHUNKINGS:
        print(f"{chunking:38}{'size %':>17}{'GB/s to write':>17}{'GB/s to read':>17}")
        results = []
        for path in arguments.files:
            results.append(measure(load(path), chunking, arguments.rounds))
            show(f"huff, {path.stem}", results[-1]["huff"])
        for name in CONTENDERS:
            columns = zip(*(result[name] for result in results), strict=True)
            show(f"mean, {name}", Figures(*map(geometric_mean, columns)))


if __name__ == "__main__":
    main()
