#!/usr/bin/env python3
"""Times huff beside other codecs on .npy files, in memory, on one thread.

Needs numpy, zstandard, blosc2, pcodec, soundfile and imagecodecs, and the `memory` benchmark, which
times huff, huff0 and OpenZL. OpenZL, Blosc2, pcodec, FLAC and JPEG XL are told each array's type;
huff is not. All take turns in every round.
"""

import argparse
import json
import statistics
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
from array_peers import peers_for
from process import Row

# By the contenders' names. One that does not apply to an array has no row there.
Table = dict[str, Row]
NATIVE = "huff0,huff,huff --fast,huff --best,OpenZL numbers -6,OpenZL numbers -7"


def native_rows(memory: Path, names: str, file: Path) -> list[Row]:
    with tempfile.NamedTemporaryFile() as results:
        command = [str(memory), "--rounds", "1", "--only", names, "--json", results.name, str(file)]
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
        return [Row(**row) for row in json.load(results)[0]["rows"]]


def combine(tables: list[Table], average: Callable[[list[float]], float]) -> Table:
    """For those that are in every table, since means of different arrays cannot be compared."""

    def of(name: str, field: str) -> float:
        return average([getattr(table[name], field) for table in tables])

    return {
        name: Row(name, of(name, "size"), of(name, "compress"), of(name, "decompress"))
        for name in tables[0]
        if all(name in table for table in tables)
    }


def means(results: list[Table]) -> dict[str, Table]:
    """By title: over all arrays, and then over the share of each peer that takes only some."""
    tables = {"arrays, geometric mean": combine(results, statistics.geometric_mean)}
    shares = [results]
    for name in dict.fromkeys(name for table in results for name in table):
        share = [table for table in results if name in table]
        if share not in shares:
            shares.append(share)
            title = f"mean of the {len(share)} for {name}"
            tables[title] = combine(share, statistics.geometric_mean)
    return tables


def report(title: str, table: Table) -> dict[str, Any]:
    rows = list(table.values())
    print(f"{title:24} size %   GB/s to compress and decompress (x {rows[0].name})")
    for row in rows:
        forth, back = row.compress / rows[0].compress, row.decompress / rows[0].decompress
        print(
            f"  {row.name:20} {row.size:8.2f}"
            f" {row.compress:8.4f} ({forth:5.3f}) {row.decompress:8.4f} ({back:5.3f})",
            flush=True,
        )
    return {"title": title, "rows": [asdict(row) for row in rows]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument(
        "--memory", type=Path, default=Path(__file__).with_name("target") / "release/memory"
    )
    parser.add_argument(
        "--native", default=NATIVE, help="the contenders in `memory`; the first is the baseline"
    )
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--json", type=Path, help="also write the tables here, for chart.py")
    arguments = parser.parse_args()
    results, tables = [], []
    for file in arguments.files:
        peers, runs = peers_for(np.load(file)), []
        for _ in range(arguments.rounds):
            rows = native_rows(arguments.memory, arguments.native, file)
            runs.append({row.name: row for row in rows + [peer() for peer in peers]})
        results.append(combine(runs, statistics.median))
        tables.append(report(file.stem, results[-1]))
    tables += [report(title, table) for title, table in means(results).items()]
    if arguments.json:
        arguments.json.write_text(json.dumps(tables, indent=1))


if __name__ == "__main__":
    main()
