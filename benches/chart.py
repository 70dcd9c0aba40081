#!/usr/bin/env python3
"""Draws speed against size from the benchmarks' JSON. Needs matplotlib."""

import argparse
import json
from pathlib import Path
from typing import Literal, TypedDict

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


Direction = Literal["compress", "decompress"]
DIRECTIONS: tuple[Direction, Direction] = ("compress", "decompress")
OURS, THEIRS = "#c4510b", "#3b6aa0"
MARKERS = "osD^vP*X"


def draw(axes: Axes, table: Table, direction: Direction) -> list[Line2D]:
    points: list[Line2D] = []
    for index, row in enumerate(table["rows"]):
        colour = OURS if row["name"].split()[0] == "huff" else THEIRS
        marker = MARKERS[index % len(MARKERS)]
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
    parser.add_argument("--titles", nargs="+", default=["file to file", "geometric mean"], help="parts of the titles to draw")
    arguments = parser.parse_args()
    tables: list[Table] = [table for path in arguments.results for table in json.loads(path.read_text())]
    tables = [table for table in tables if any(part in table["title"] for part in arguments.titles)]

    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "huff"})
    figure, grid = plt.subplots(len(tables), 2, figsize=(11, 3.1 * len(tables)), squeeze=False, layout="constrained")
    for (left, right), table in zip(grid, tables):
        draw(left, table, DIRECTIONS[0])
        right.legend(handles=draw(right, table, DIRECTIONS[1]), loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    figure.savefig(arguments.output, metadata={"Date": None} if arguments.output.suffix == ".svg" else None)


if __name__ == "__main__":
    main()
