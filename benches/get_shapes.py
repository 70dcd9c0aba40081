"""Writes four simulated arrays into the folder given; get-data.sh runs this."""

import sys
from pathlib import Path
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

Array = NDArray[Any]


def field(rng: Generator, shape: tuple[int, int], smoothness: float) -> Array:
    """Noise whose power falls with its frequency, with mean 0 and deviation 1."""
    squares = np.fft.fftfreq(shape[0])[:, None] ** 2 + np.fft.fftfreq(shape[1]) ** 2
    squares[0, 0] = np.inf
    values = np.fft.ifft2(np.fft.fft2(rng.normal(size=shape)) * squares ** (-smoothness / 4)).real
    return np.asarray(values / values.std())


def unpacked(rng: Generator) -> Array:
    """Temperatures that were published as scaled 16-bit integers, and saved again as float64."""
    kelvin = 275 + 14 * field(rng, (721, 1440), 3.6)
    step, middle = np.ptp(kelvin) / 65532, (kelvin.max() + kelvin.min()) / 2
    return np.asarray(np.round((kelvin - middle) / step) * step + middle)


def frames(rng: Generator, side: int, smoothness: float) -> Array:
    """A still scene, filmed with a little noise."""
    scene = 2000 + 300 * field(rng, (side, side), smoothness)
    noise = rng.normal(0, 3, (2_000_000 // side**2, side, side))
    return np.asarray(np.round(scene + noise), "<u2")


def atoms(rng: Generator) -> Array:
    """Points that move a little in each frame, to two decimal places."""
    start = rng.uniform(0, 60, (17_000, 3))
    moves = rng.normal(0, 0.05, (30, *start.shape))
    return np.asarray(np.round(start + moves.cumsum(0), 2), "<f4")


def main(folder: Path) -> None:
    # They share the generator, so their order decides their content.
    rng = np.random.default_rng(7)
    np.save(folder / "unpacked-f64.npy", unpacked(rng))
    np.save(folder / "frames64-u16.npy", frames(rng, 64, 1))
    np.save(folder / "frames256-u16.npy", frames(rng, 256, 2))
    np.save(folder / "atoms-f32.npy", atoms(rng))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
