"""Writes twenty arrays and two pairs of checkpoints; get-data.sh runs this.

Arguments: the `usr/share` of the unpacked Debian packages, and the folder to fill.
"""

import gzip
import shutil
import struct
import subprocess
import sys
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import skimage.io
from get_weights import download
from ml_dtypes import bfloat16
from numpy.typing import NDArray
from safetensors import numpy as tensors

Array = NDArray[Any]
Arrays = dict[str, Array]

PICTURES = Path(skimage.__file__).with_name("data")
EARTH_RADIUS = 6_371_000
# An optimiser's step of this size changes about one bfloat16 weight in a hundred.
STEP = 5e-7


def largest_variable(path: Path) -> Array:
    """As stored, with the fill values in it."""
    with netCDF4.Dataset(path) as dataset:
        dataset.set_auto_maskandscale(False)
        return np.array(max(dataset.variables.values(), key=lambda variable: variable.size)[:])


def byte_volume(path: Path) -> Array:
    nifti = gzip.decompress(path.read_bytes())
    width, height, depth = struct.unpack_from("<3h", nifti, 42)
    (start,) = struct.unpack_from("<f", nifti, 108)
    return np.frombuffer(nifti, "u1", width * height * depth, int(start)).reshape(
        depth, height, width
    )


def stereo_music(folder: Path, output: list[str]) -> bytes:
    """All the stereo loops and guitar samples, converted by sox with these `output` arguments."""
    paths = sorted(folder.glob("loop_*.flac")) + sorted(folder.glob("guit_*.flac"))
    stereo = [path for path in paths if int(subprocess.check_output(["soxi", "-c", path])) == 2]
    raw = ["-t", "raw", "-e", "signed", *output]
    return b"".join(subprocess.check_output(["sox", "-V1", "-R", path, *raw]) for path in stereo)


def measurements(share: Path) -> Arrays:
    """Grids, scans, pictures and sound."""
    ferret, samples = share / "ferret-vis/data", share / "sonic-pi/samples"
    clothes = gzip.decompress(
        (share / "datasets/fashion-mnist/t10k-images-idx3-ubyte.gz").read_bytes()
    )
    views = [
        skimage.io.imread(PICTURES / name)
        for name in ("motorcycle_left.png", "motorcycle_right.png")
    ]
    resampled = stereo_music(samples, ["-b", "24", "-r", "48000", "-", "gain", "-3"])
    return {
        "relief-f32": largest_variable(ferret / "etopo5.cdf"),
        "sea-f32": largest_variable(ferret / "levitus_climatology.cdf"),
        "winds-f32": largest_variable(ferret / "monthly_navy_winds.cdf"),
        "ice-f32": largest_variable(share / "ncarg/data/cdf/fice.nc"),
        "depth-f32": np.load(PICTURES / "motorcycle_disp.npz")["arr_0"],
        "brain-u8": byte_volume(share / "mricron/templates/ch2.nii.gz"),
        "clothes-u8": np.frombuffer(clothes[16:], "u1").reshape(-1, 28, 28),
        "photo-rgb": np.vstack(views),
        "music-i16": np.frombuffer(stereo_music(samples, ["-b", "16", "-"]), "<i2").reshape(-1, 2),
        "music-i24": np.frombuffer(resampled, "V3").reshape(-1, 2),
    }


def southern_points(relief: Array) -> Array:
    radius = EARTH_RADIUS + relief[:1000:2, ::2].astype("f8")
    latitude = np.radians(np.linspace(-90, -7, radius.shape[0]))[:, None]
    longitude = np.radians(np.linspace(0, 360, radius.shape[1]))
    ring = np.cos(latitude)
    xyz = [
        radius * (ring * np.cos(longitude)),
        radius * (ring * np.sin(longitude)),
        radius * np.sin(latitude),
    ]
    return np.dstack(xyz).astype("f4")


def sensor_log(measured: Arrays, count: int = 500_000) -> Array:
    log = np.empty(
        count, [("time", "<i8"), ("wind", "<f4"), ("height", "<f4"), ("sound", "<i2", 2)]
    )
    log["time"] = np.cumsum(np.random.default_rng(1).integers(18, 23, count)) + 1_700_000_000_000
    log["wind"] = measured["winds-f32"].flat[:count]
    log["height"] = measured["relief-f32"].flat[4_000_000 : 4_000_000 + count]
    log["sound"] = measured["music-i16"][:count]
    return log


def conversions(measured: Arrays) -> Arrays:
    """The measurements in other forms that people keep them in."""
    return {
        "clothes-f32": measured["clothes-u8"][:4000].astype("f4") / 255,
        "mask-bool": measured["clothes-u8"] >= 128,
        "points-xyz": southern_points(measured["relief-f32"]),
        "decimals-f64": np.round(measured["winds-f32"].astype("f8"), 2),
        "records-20": sensor_log(measured),
    }


def after_step(weights: Array, size: float) -> Array:
    noise = np.random.default_rng(1).standard_normal(weights.shape, np.float32)
    return np.asarray(weights + size * noise).astype(bfloat16)


def joined(matrices: list[Array]) -> Array:
    return np.concatenate(matrices, axis=None)


def weight_forms(model: Arrays) -> Arrays:
    """The first twelve matrices of a model's layers: rounded, quantised, pruned and stepped."""
    matrices = [
        model[name] for name in sorted(model) if "layer." in name and model[name].ndim == 2
    ][:12]
    weights = joined(matrices)
    forms = {
        "weights-f16": weights.astype("f2"),
        "weights-i8": joined(
            [np.rint(m / np.abs(m).max(1, keepdims=True) * 127).astype("i1") for m in matrices]
        ),
        "changes-bf16": after_step(weights, 0).view("u2") ^ after_step(weights, STEP).view("u2"),
    }
    for percent in (50, 90):
        kept = [
            np.where(np.abs(m) >= np.percentile(np.abs(m), percent), m, 0) for m in matrices[:6]
        ]
        forms[f"pruned{percent}-f32"] = joined(kept)
    return forms


def main(share: Path, folder: Path) -> None:
    arrays, pairs = folder / "arrays", folder / "pairs"
    arrays.mkdir(exist_ok=True)
    pairs.mkdir(exist_ok=True)
    shutil.copyfile(download("distilbert/distilbert-base-uncased"), pairs / "tuned.old")
    shutil.copyfile(
        download("distilbert/distilbert-base-uncased-finetuned-sst-2-english"), pairs / "tuned.new"
    )
    model = tensors.load_file(pairs / "tuned.old")
    # Headers of different lengths shift the two files against each other.
    for name, size, label in (("step.old", 0.0, "step.old"), ("step.new", STEP, "step.new" * 2)):
        stepped = {key: after_step(weights, size) for key, weights in model.items()}
        tensors.save_file(stepped, pairs / name, {"name": label})
    measured = measurements(share)
    for name, array in {**measured, **conversions(measured), **weight_forms(model)}.items():
        np.save(arrays / f"{name}.npy", np.ascontiguousarray(array))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
