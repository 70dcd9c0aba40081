"""The HDF5 filter. Importing this module imports h5py and netCDF4, if they are installed, and
teaches it to both.

Other programs find the filter if `PLUGIN_PATH` is in their `HDF5_PLUGIN_PATH`.
"""

import contextlib
import ctypes
import importlib
import os
from pathlib import Path
from typing import Any, Final

from ._arguments import Level, check_level

__all__ = ["FILTER_ID", "PLUGIN_PATH", "Huff"]

FILTER_ID: Final = 35144
PLUGIN_PATH: Final = str(Path(__file__).with_name("hdf5_plugin"))

_DIGITS: Final[dict[Level, int]] = {"huffman": 0, "fast": 1, "default": 6, "best": 9}


def _register() -> None:
    """Each package has its own libhdf5. Changing `HDF5_PLUGIN_PATH` would be too late for one
    that is loaded, and would hide netCDF4's own plugins from one that is not.
    """
    plugin = ctypes.CDLL(str(next(Path(PLUGIN_PATH).glob("libh5huff.*"))))
    plugin.H5PLget_plugin_info.restype = ctypes.c_void_p
    description: int = plugin.H5PLget_plugin_info()
    with contextlib.suppress(ImportError):
        h5py = importlib.import_module("h5py")
        if hasattr(h5py.h5z, "register_filter"):
            h5py.h5z.register_filter(description)
        else:  # Such as Debian 12's.
            h5py.h5pl.prepend(os.fsencode(PLUGIN_PATH))
    with contextlib.suppress(ImportError):
        # netCDF4 has no call for this, but its extension leads to its libhdf5, except on Windows.
        extension = ctypes.PyDLL(importlib.import_module("netCDF4._netCDF4").__file__)
        register = getattr(extension, "H5Zregister", None)
        if register is not None and register(ctypes.c_void_p(description)) < 0:
            raise RuntimeError("netCDF4's HDF5 library refused the huff filter")


_register()

try:
    _Filter: Any = importlib.import_module("h5py").filters.FilterRefBase
except ImportError:
    _Filter = object


class Huff(_Filter):  # type: ignore[misc]  # h5py has no types.
    """For h5py: `create_dataset(..., **Huff())`, or `compression=Huff()`.

    `level` is "huffman", "fast", "default" or "best".
    """

    filter_id = FILTER_ID

    def __init__(self, level: Level = "default") -> None:
        self.level = check_level(level)
        self.filter_options = (_DIGITS[self.level],)

    def __repr__(self) -> str:
        return f"Huff(level={self.level!r})"
