"""The numcodecs codec `huff`, which also serves Zarr's format 2."""

from __future__ import annotations

from numcodecs.abc import Codec
from numcodecs.compat import ensure_contiguous_ndarray

from ._arguments import Level, check_level
from ._buffers import Data
from ._memory import compress, decompress

__all__ = ["Huff"]


class Huff(Codec):  # type: ignore[misc]  # numcodecs has no types.
    """Compresses buffers at `level`: "huffman", "fast", "default" or "best".

    Like all of numcodecs, and unlike `huffcodec.compress`, it takes an array in Fortran order as
    it lies in memory. Zarr relies on that.
    """

    codec_id = "huff"

    def __init__(self, level: Level = "default") -> None:
        self.level = check_level(level)

    def encode(self, buf: Data) -> bytes:
        """Compress a contiguous buffer."""
        return compress(ensure_contiguous_ndarray(buf), level=self.level)

    def decode(self, buf: Data, out: Data | None = None) -> Data:
        """Decompress to new bytes, or into `out`, which must have exactly the right size."""
        if out is None:
            return decompress(buf)
        decompress(buf, out=ensure_contiguous_ndarray(out))
        return out
