#!/usr/bin/env python3
"""Draws speed against size from the benchmarks' JSON. Needs matplotlib."""

import argparse
import json
from pathlib import Path
from typing import Literal, NotRequired, TypedDict

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.lines import Line2D


class Row(TypedDict):
    name: str
    size: float
    compress: float
    decompress: float


class Table(TypedDict):
    title: str
    rows: list[Row]
    # In a sweep, the length of the input in each row.
    lengths: NotRequired[list[int]]


Direction = Literal["compress", "decompress"]
DIRECTIONS: tuple[Direction, Direction] = ("compress", "decompress")
OURS, THEIRS = "#c4510b", "#3b6aa0"
MARKERS = "osD^vP*Xph<>d"
LINES = ["-", "--", ":", "-."]


def draw_sweep(axes: Axes, table: Table, direction: Direction) -> list[Line2D]:
    """Against the first contender, which takes the machine's moods out of the curves."""
    curves: list[Line2D] = []
    rows, first = list(zip(table["lengths"], table["rows"])), table["rows"][0]["name"]
    baseline = {length: row[direction] for length, row in rows if row["name"] == first}
    for index, name in enumerate(dict.fromkeys(row["name"] for row in table["rows"])):
        own = [(length, row[direction] / baseline[length]) for length, row in rows if row["name"] == name]
        colour = OURS if name.split()[0] == "huff" else THEIRS
        curves += axes.plot(*zip(*own), color=colour, linestyle=LINES[index % len(LINES)], label=name)
    axes.set_xscale("log", base=2)
    axes.set_xticks([1 << power for power in range(10, 23, 2)], ["1K", "4K", "16K", "64K", "256K", "1M", "4M"])
    axes.set_ylim(bottom=0)
    axes.set_title(f"{table['title']}: {direction}", fontsize=10)
    axes.set_xlabel("bytes in a call")
    axes.set_ylabel(f"speed against {first}")
    axes.grid(alpha=0.25)
    return curves


def draw(axes: Axes, table: Table, direction: Direction, names: list[str]) -> list[Line2D]:
    if "lengths" in table:
        return draw_sweep(axes, table, direction)
    points: list[Line2D] = []
    for row in table["rows"]:
        colour = OURS if row["name"].split()[0] == "huff" else THEIRS
        marker = MARKERS[names.index(row["name"]) % len(MARKERS)]
        points += axes.plot(row["size"], row[direction], marker, color=colour, markersize=8, label=row["name"])
    sizes = [row["size"] for row in table["rows"]]
    axes.set_xlim(min(sizes) - 4, max(sizes) + 4)
    axes.set_ylim(0, 1.15 * max(row[direction] for row in table["rows"]))
    axes.set_title(f"{table['title']}: {direction}", fontsize=10)
    axes.set_xlabel("size, % of the input (left is better)")
    axes.set_ylabel("GB/s (higher is better)")
    axes.grid(alpha=0.25)
    return points


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", nargs="+", type=Path)
    parser.add_argument("--output", type=Path, required=True)
    parser.add_argument("--titles", nargs="+", default=["pipe to pipe", "geometric mean", "by length"], help="parts of the titles to draw")
    parser.add_argument("--names", nargs="+", default=[], help="new titles for those, in order")
    arguments = parser.parse_args()
    tables: list[Table] = [table for path in arguments.results for table in json.loads(path.read_text())]
    tables = [table for table in tables if any(part in table["title"] for part in arguments.titles)]
    for table, name in zip(tables, arguments.names):
        table["title"] = name
    # A contender keeps its marker from row to row.
    names = list(dict.fromkeys(row["name"] for table in tables for row in table["rows"]))

    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "huff"})
    figure, grid = plt.subplots(len(tables), 2, figsize=(11, 3.1 * len(tables)), squeeze=False, layout="constrained")
    for (left, right), table in zip(grid, tables):
        draw(left, table, DIRECTIONS[0], names)
        right.legend(handles=draw(right, table, DIRECTIONS[1], names), loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    figure.savefig(arguments.output, metadata={"Date": None} if arguments.output.suffix == ".svg" else None)


if __name__ == "__main__":
    main()
