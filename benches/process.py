#!/usr/bin/env python3
"""Times whole processes beside cat, lz4, zstd, gzip, pigz and OpenZL's LZ, on the files given.

Needs those tools and GNU time (Debian: lz4 zstd pigz time), this package's `openzl-lz`, and room
on a tmpfs for about nine times the largest file. The contenders take turns in every round.
"""

import argparse
import filecmp
import json
import os
import random
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path

Command = list[str]
Runner = Callable[[Command, Path, Path], None]
NULL = Path(os.devnull)


@dataclass
class Tool:
    """A pair of filters."""

    name: str
    compress: Command
    decompress: Command


@dataclass
class Row:
    """Speeds in GB/s of original data, and the size in percent."""

    name: str
    size: float
    compress: float
    decompress: float


def between_files(command: Command, source: Path, target: Path) -> None:
    """`command < source > target`, except that huff takes its safer way with two paths."""
    if command[-1] in ("compress", "decompress"):
        subprocess.run([*command, source, target], check=True)
        return
    with source.open("rb") as stdin, target.open("wb") as stdout:
        subprocess.run(command, stdin=stdin, stdout=stdout, check=True)


def between_pipes(command: Command, source: Path, target: Path) -> None:
    """`cat source | command | cat > target`"""
    script = 'set -o pipefail; cat "$1" | "${@:3}" | cat > "$2"'
    subprocess.run(["bash", "-c", script, "-", source, target, *command], check=True)


def seconds(run: Runner, command: Command, source: Path, target: Path) -> float:
    if target != NULL:
        # A virtual machine may hand free pages back to its host, which slows whoever
        # uses them next. Writing them once first spares every contender that.
        shutil.copyfile(target.with_name("data"), target)
        target.unlink()
    start = time.perf_counter()
    run(command, source, target)
    return time.perf_counter() - start


def race(jobs: list[Callable[[], float]], rounds: int) -> list[float]:
    """Each job's median time, after a round in their given order to warm up."""
    for job in jobs:
        job()
    times: list[list[float]] = [[] for _ in jobs]
    shuffler = random.Random(0)
    for _ in range(rounds):
        # What ran just before sways a job's time, so none keeps its place.
        for job, own in shuffler.sample(list(zip(jobs, times, strict=True)), len(jobs)):
            own.append(job())
    return [statistics.median(own) for own in times]


def peak_mib(command: Command, source: Path, folder: Path) -> float:
    report = folder / "peak"
    with source.open("rb") as stdin:
        timed = ["/usr/bin/time", "-f", "%M", "-o", str(report), *command]
        subprocess.run(timed, stdin=stdin, stdout=subprocess.DEVNULL, check=True)
    return int(report.read_text()) / 1024


def compare(tools: list[Tool], data: Path, run: Runner, rounds: int) -> list[Row]:
    """Prints a table with the first tool as the baseline."""
    folder, length = data.parent, data.stat().st_size
    back = folder / "back"
    packed = [folder / f"packed{index}" for index in range(len(tools))]
    jobs: list[Callable[[], float]] = []
    for tool, path in zip(tools, packed, strict=True):
        run(tool.compress, data, path)
        seconds(run, tool.decompress, path, back)
        if not filecmp.cmp(data, back, shallow=False):
            raise SystemExit(f"{tool.name} did not give the input back")
        filecmp.clear_cache()
        # In a pipe, the time of storing the output is not the tool's.
        target = back if run is between_files else NULL
        jobs.append(partial(seconds, run, tool.compress, data, target))
        jobs.append(partial(seconds, run, tool.decompress, path, target))
    times = race(jobs, rounds)

    print(
        f"  {'':12} size %   compress GB/s (time / cat's) MiB   decompress GB/s (time / cat's) MiB"
    )
    rows = []
    for index, (tool, path) in enumerate(zip(tools, packed, strict=True)):
        forth, home = times[2 * index : 2 * index + 2]
        row = Row(
            tool.name, 100 * path.stat().st_size / length, length / forth / 1e9, length / home / 1e9
        )
        peaks = peak_mib(tool.compress, data, folder), peak_mib(tool.decompress, path, folder)
        print(
            f"  {row.name:12} {row.size:6.2f}"
            f" {row.compress:15.3f} {forth / times[0]:9.2f} {peaks[0]:8.1f}"
            f" {row.decompress:17.3f} {home / times[1]:9.2f} {peaks[1]:8.1f}"
        )
        rows.append(row)
    for path in [back, *packed]:
        path.unlink()
    return rows


def scaling(huff: str, data: Path, rounds: int) -> None:
    """Two threads against one, and all of the input against a tenth, to /dev/null."""
    tenth = data.with_name("tenth")
    with data.open("rb") as whole:
        tenth.write_bytes(whole.read(data.stat().st_size // 10))
    packed = [path.with_suffix(".huff") for path in (data, tenth)]
    for path, target in zip((data, tenth), packed, strict=True):
        between_files([huff, "-q", "compress"], path, target)
    for verb, (large, small) in (("compress", [data, tenth]), ("decompress", packed)):
        one, two = [huff, "-qT1", verb], [huff, "-qT2", verb]
        cases = [(one, large), (two, large), (two, small)]
        times = race([partial(seconds, between_files, *case, NULL) for case in cases], rounds)
        peaks = [peak_mib(two, path, data.parent) for path in (small, large)]
        print(
            f"  {verb:10}  2 threads: {times[0] / times[1]:.2f}x the speed of 1;"
            f"  ten times the input: {times[1] / times[2]:.1f}x the time,"
            f" {peaks[0]:.1f} -> {peaks[1]:.1f} MiB"
        )
    for path in [tenth, *packed]:
        path.unlink()


def small_file(huff: str, data: Path) -> None:
    """The first 1,000 bytes, from a named file to a named file."""
    small = data.with_name("small")
    with data.open("rb") as whole:
        small.write_bytes(whole.read(1000))

    def spawn(command: Command, output: Path) -> float:
        output.unlink(missing_ok=True)
        program = shutil.which(command[0]) or command[0]
        start = time.perf_counter()
        _, status = os.waitpid(os.posix_spawn(program, command, os.environ), 0)
        if status != 0:
            raise SystemExit(f"{command} failed")
        return time.perf_counter() - start

    gz, packed = small.with_suffix(".gz"), small.with_suffix(".huff")
    cases = [
        (["gzip", "-k", str(small)], gz),
        ([huff, "compress", "-q", str(small)], packed),
        (["gzip", "-dk", str(gz)], small),
        ([huff, "decompress", "-q", str(packed)], small),
    ]
    times = [1000 * took for took in race([partial(spawn, *case) for case in cases], 500)]
    for verb, (theirs, ours) in (("compress", times[:2]), ("decompress", times[2:])):
        print(f"  {verb:10}  1 KB: {ours:.2f} ms, {ours / theirs:.2f}x the time of gzip")
    for path in (small, gz, packed):
        path.unlink()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--huff", default="huff", help="the program to time")
    parser.add_argument(
        "--openzl", type=Path, default=Path(__file__).with_name("target") / "release/openzl-lz"
    )
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--tmpfs", type=Path, default=Path("/dev/shm"))
    parser.add_argument("--json", type=Path, help="also write the tables here, for chart.py")
    arguments = parser.parse_args()
    huff: str = arguments.huff
    openzl = str(arguments.openzl)
    tools = [
        Tool("cat", ["cat"], ["cat"]),
        Tool("huff", [huff, "-q", "compress"], [huff, "-q", "decompress"]),
        # To set against the peers that have one thread.
        Tool("huff -T1", [huff, "-qT1", "compress"], [huff, "-qT1", "decompress"]),
        Tool("lz4 -1", ["lz4", "-1"], ["lz4", "-d"]),
        Tool("zstd -1 -T0", ["zstd", "-1", "-T0", "-q"], ["zstd", "-d", "-q"]),
        Tool("zstd -3 -T0", ["zstd", "-3", "-T0", "-q"], ["zstd", "-d", "-q"]),
        Tool("OpenZL LZ -3", [openzl, "--level", "3"], [openzl, "-d"]),
        Tool("gzip -6", ["gzip", "-6"], ["gzip", "-d"]),
        Tool("pigz -H", ["pigz", "-H"], ["pigz", "-d"]),
    ]
    tables = []
    for file in arguments.files:
        with tempfile.TemporaryDirectory(dir=arguments.tmpfs) as folder:
            data = Path(shutil.copyfile(file, Path(folder, "data")))
            for way, run in (("file to file", between_files), ("pipe to pipe", between_pipes)):
                title = f"{file.name}, {way}"
                print(title)
                rows = compare(tools, data, run, arguments.rounds)
                tables.append({"title": title, "rows": [asdict(row) for row in rows]})
            print(f"{file.name}, huff alone")
            scaling(huff, data, 3 * arguments.rounds)
            small_file(huff, data)
    if arguments.json:
        arguments.json.write_text(json.dumps(tables, indent=1))


if __name__ == "__main__":
    main()
