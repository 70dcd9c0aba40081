#!/usr/bin/env python3
"""Times `huff --base` beside `zstd -3 --patch-from`, as whole processes, on NAME.old and NAME.new.

Needs zstd and GNU time, and room on a tmpfs for about five times the largest file.
"""

import argparse
import shutil
import tempfile
from pathlib import Path

from process import Tool, between_files, compare, peak_mib


def tools(huff: str, base: Path, length: int) -> list[Tool]:
    ours, patch = [huff, "-qT2"], f"--patch-from={base}"
    return [
        Tool("cat", ["cat"], ["cat"]),
        Tool("huff --base", [*ours, "--base", str(base)], [*ours, "-d", "--base", str(base)]),
        Tool("huff", ours, [*ours, "-d"]),
        Tool(
            "zstd patch",
            ["zstd", "-3", "-qq", patch, f"--stream-size={length}"],
            ["zstd", "-dqq", patch],
        ),
    ]


def tenth(path: Path) -> Path:
    part = path.with_name(f"{path.name}-tenth")
    with path.open("rb") as whole:
        part.write_bytes(whole.read(path.stat().st_size // 10))
    return part


def peaks_for_a_tenth(huff: str, data: Path, base: Path) -> None:
    small, packed = tenth(data), data.with_name("packed")
    tool = tools(huff, tenth(base), small.stat().st_size)[1]
    between_files(tool.compress, small, packed)
    forth, back = (
        peak_mib(tool.compress, small, data.parent),
        peak_mib(tool.decompress, packed, data.parent),
    )
    print(f"  {tool.name} on a tenth of both files: {forth:.1f} / {back:.1f} MiB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, help="the .new files")
    parser.add_argument("--huff", default="huff", help="the program to time")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--tmpfs", type=Path, default=Path("/dev/shm"))
    arguments = parser.parse_args()
    for file in arguments.files:
        with tempfile.TemporaryDirectory(dir=arguments.tmpfs) as folder:
            data = Path(shutil.copyfile(file, Path(folder, "data")))
            base = Path(shutil.copyfile(file.with_suffix(".old"), Path(folder, "base")))
            print(f"{file.name}, file to file")
            compare(
                tools(arguments.huff, base, data.stat().st_size),
                data,
                between_files,
                arguments.rounds,
            )
            peaks_for_a_tenth(arguments.huff, data, base)


if __name__ == "__main__":
    main()
