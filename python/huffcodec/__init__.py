"""A fast Huffman compressor for any file, and above all for arrays.

`compress` and `decompress` work in memory, and `open` on files. The codecs are in
`huffcodec.numcodecs` and `huffcodec.zarr`, which need those packages. The filter for HDF5 is in
`huffcodec.hdf5`.
"""

from ._arguments import Level
from ._memory import compress, decompress
from ._native import VERSION as _VERSION
from ._native import Error, LimitError, WrongBaseError
from ._open import open
from ._reader import Reader
from ._writer import Writer

__all__ = [
    "Error",
    "Level",
    "LimitError",
    "Reader",
    "Writer",
    "WrongBaseError",
    "compress",
    "decompress",
    "open",
]
__version__ = _VERSION
