import os
import subprocess
import sys
import textwrap

import numpy as np

from huffcodec.hdf5 import FILTER_ID, PLUGIN_PATH

DIGITS = {"huffman": [0], "fast": [1, 2], "default": [3, 4, 5, 6, 7], "best": [8, 9]}

# Smooth, with two decimal places.
GRID = np.random.default_rng(0).normal(size=(200, 300)).cumsum(0).cumsum(1).round(2).astype("f4")


def stored(dataset):
    """The first chunk as it lies in the file."""
    skipped_filters, chunk = dataset.id.read_direct_chunk((0,) * dataset.ndim)
    assert not skipped_filters
    return chunk


def parameters(dataset):
    return dataset.id.get_create_plist().get_filter_by_id(FILTER_ID)[1]


def run(*line, plugins=PLUGIN_PATH, status=0):
    """Returns all that the program printed."""
    # Importing netCDF4 has set this variable.
    environment = {name: value for name, value in os.environ.items() if name != "HDF5_PLUGIN_PATH"}
    if plugins:
        environment["HDF5_PLUGIN_PATH"] = plugins
    result = subprocess.run(line, env=environment, capture_output=True, text=True, timeout=120)
    printed = result.stdout + result.stderr
    assert result.returncode == status, printed
    assert "panicked" not in printed
    return printed


def python(code, plugins=None):
    return run(sys.executable, "-I", "-c", textwrap.dedent(code), plugins=plugins).strip()
