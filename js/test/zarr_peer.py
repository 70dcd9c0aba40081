"""Has zarr-python write arrays into a folder, or check the one that zarrita wrote there."""

import sys

import numpy as np
import zarr

from huffcodec.numcodecs import Huff
from huffcodec.zarr import HuffCodec

action, folder = sys.argv[1:]
grid = (np.arange(300 * 200, dtype="float32") / 4).reshape(300, 200)
if action == "write":
    for name, settings in {
        "format2": {"zarr_format": 2, "compressors": Huff("fast")},
        "format3": {"compressors": HuffCodec("best")},
        "sharded": {"compressors": HuffCodec(), "shards": (256, 128)},
    }.items():
        zarr.create_array(f"{folder}/{name}", data=grid, chunks=(128, 64), **settings)
    words = zarr.create_array(f"{folder}/words", shape=2, dtype=str, compressors=HuffCodec())
    words[:] = ["short", "long" * 1_000_000]
else:
    np.testing.assert_array_equal(zarr.open_array(folder)[:], grid)
