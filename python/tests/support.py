import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np

MIB = 1 << 20
COMMAND = Path(sys.executable).with_name("huff")


def samples(length, seed=0):
    """Bytes of a random walk in 16-bit numbers."""
    steps = np.random.default_rng(seed).integers(-20, 21, length // 2 + 1, dtype="i2")
    return steps.cumsum(dtype="i2").tobytes()[:length]


def flipped(packed, position):
    damaged = bytearray(packed)
    damaged[position] ^= 0x10
    return bytes(damaged)


def command(*arguments, input):
    return subprocess.run(
        [COMMAND, *arguments], input=input, capture_output=True, check=True
    ).stdout


def fresh_python(code, *arguments, cwd=None):
    """Runs `code` in a new interpreter, which must end cleanly, and returns what it printed."""
    line = [sys.executable, "-I", "-c", textwrap.dedent(code), *arguments]
    result = subprocess.run(line, capture_output=True, text=True, timeout=300, cwd=cwd)
    assert result.returncode == 0, result.stderr
    assert "panicked" not in result.stderr
    return result.stdout.strip()
