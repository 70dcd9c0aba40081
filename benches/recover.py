#!/usr/bin/env python3
"""Times `huff recover` on intact and damaged files, and its search through what is not huff data.

Needs GNU time, and room on a tmpfs for about four times the largest file.
"""

import argparse
import json
import random
import subprocess
import tempfile
import time
from functools import partial
from pathlib import Path

from process import Command, race

STRETCH = 256 << 20
HEADER = 14


def seconds(command: Command, status: int) -> float:
    """The command's last word is its output, which is removed first."""
    Path(command[-1]).unlink(missing_ok=True)
    start = time.perf_counter()
    result = subprocess.run(command, stderr=subprocess.DEVNULL, check=False)
    took = time.perf_counter() - start
    if result.returncode != status:
        raise SystemExit(f"{command} ended with {result.returncode}")
    return took


def peak_mib(command: Command) -> float:
    Path(command[-1]).unlink(missing_ok=True)
    timed = subprocess.run(
        ["/usr/bin/time", "-qf", "%M", *command], capture_output=True, check=False
    )
    return int(timed.stderr.split()[-1]) / 1024


def with_bad_headers(huff: str, packed: Path) -> bytes:
    """Every tenth header is zeroed."""
    report = json.loads(subprocess.check_output([huff, "info", "-v", "--json", packed]))
    damaged = bytearray(packed.read_bytes())
    for block in report["block_list"][5::10]:
        start = block["compressed_offset"]
        damaged[start : start + HEADER] = bytes(HEADER)
    return bytes(damaged)


def against_decompressing(huff: str, file: Path, folder: Path, rounds: int) -> None:
    packed, damaged, out = folder / "packed", folder / "damaged", str(folder / "out")
    subprocess.run([huff, "compress", "-qf", file, packed], check=True)
    damaged.write_bytes(with_bad_headers(huff, packed))
    cases = [("decompress", packed, 0), ("recover", packed, 0), ("recover", damaged, 1)]
    jobs = [
        partial(seconds, [huff, verb, "-q", str(path), out], status) for verb, path, status in cases
    ]
    usual, intact, broken = race(list(jobs), rounds)
    print(
        f"{file.name}, time against decompressing:"
        f" intact {intact / usual:.2f}x, bad headers {broken / usual:.2f}x"
    )


def search(huff: str, name: str, stretch: bytes, folder: Path, rounds: int) -> None:
    """The stretch stands between two small frames."""
    frame, damaged = subprocess.check_output([huff], input=b"some bytes"), folder / "damaged"
    damaged.write_bytes(frame + stretch + frame)
    command = [huff, "recover", "-q", str(damaged), str(folder / "out")]
    (took,) = race([partial(seconds, command, 1)], rounds)
    print(f"searching {name}: {len(stretch) / took / 1e6:.0f} MB/s, {peak_mib(command):.1f} MiB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--huff", default="huff", help="the program to time")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--tmpfs", type=Path, default=Path("/dev/shm"))
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(dir=arguments.tmpfs) as name:
        huff, folder, rounds = arguments.huff, Path(name), arguments.rounds
        rng = random.Random(1)
        search(
            huff,
            "noise",
            b"".join(rng.randbytes(1 << 20) for _ in range(STRETCH >> 20)),
            folder,
            rounds,
        )
        search(huff, "zeros", bytes(STRETCH), folder, rounds)
        for file in arguments.files:
            search(huff, file.name, file.read_bytes(), folder, rounds)
            against_decompressing(huff, file, folder, rounds)


if __name__ == "__main__":
    main()
