"""The Zarr 3 codec `huff`."""

from __future__ import annotations

import asyncio
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

import numpy
from zarr.abc.codec import BytesBytesCodec

from ._arguments import Level, check_level
from ._memory import compress, decompress
from ._native import LimitError

if TYPE_CHECKING:
    from zarr.abc.buffer import Buffer
    from zarr.core.array_spec import ArraySpec
    from zarr.core.common import JSON

__all__ = ["HuffCodec"]


# A codec is told the chunk's shape and type, but not what the codecs before it have made of them.
# A filter can widen an item from 1 byte to NumPy's 16 of complex128.
_MOST_WIDENING = 16
# A shard that is compressed whole may hold an inner chunk for each item. That takes 16 bytes of
# index and its own codecs' headers, which are 32 bytes for huff and fewer for Zarr's.
_ROOM_PER_INNER_CHUNK = 128
# Far more than is practical, and it bounds the room for them at 64 MiB.
_MOST_INNER_CHUNKS = 1 << 19
# For other codecs' headers and padding, around however small a chunk.
_SPARE_ROOM = 1 << 20


def _limit(spec: ArraySpec) -> int | None:
    """More bytes than a sound chunk has, unless its items vary in size."""
    dtype = spec.dtype.to_native_dtype()
    if dtype.hasobject:
        return None
    items = math.prod(spec.shape)
    inner_room = min(items, _MOST_INNER_CHUNKS) * _ROOM_PER_INNER_CHUNK
    return items * dtype.itemsize * _MOST_WIDENING + inner_room + _SPARE_ROOM


@dataclass(frozen=True)
class HuffCodec(BytesBytesCodec):
    """Compresses each chunk at `level`: "huffman", "fast", "default" or "best"."""

    is_fixed_size = False

    level: Level = "default"

    def __post_init__(self) -> None:
        check_level(self.level)

    @classmethod
    def from_dict(cls, data: dict[str, JSON]) -> Self:
        """The codec that an array's metadata describes."""
        name, configuration = data.get("name"), data.get("configuration", {})
        # This is how Zarr's migration from format 2 asks for the successor of a numcodecs codec.
        if name == "numcodecs.huff" and isinstance(configuration, dict):
            name = configuration.get("id", "huff")
            configuration = {key: value for key, value in configuration.items() if key != "id"}
        if name != "huff" or not isinstance(configuration, dict) or set(configuration) - {"level"}:
            raise ValueError(f"not a description of the huff codec: {data!r}")
        return cls(check_level(configuration.get("level", "default")))

    def to_dict(self) -> dict[str, JSON]:
        """The codec's entry in an array's metadata."""
        return {"name": "huff", "configuration": {"level": self.level}}

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: ArraySpec) -> int:
        """Raises, as Zarr expects of a codec whose size depends on the data."""
        raise NotImplementedError("the compressed size depends on the data")

    def _encode_sync(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        limit = _limit(spec)
        if limit is not None and len(chunk) > limit:
            raise LimitError(f"the chunk could not be read back: it is larger than {limit} bytes")
        # Zarr stores no masks, but leaves it to the codecs to drop them.
        data = numpy.asarray(chunk.as_numpy_array())
        return spec.prototype.buffer.from_bytes(compress(data, level=self.level))

    def _decode_sync(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        data = decompress(chunk.as_numpy_array(), limit=_limit(spec))
        return spec.prototype.buffer.from_bytes(data)

    async def _encode_single(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        return await asyncio.to_thread(self._encode_sync, chunk, spec)

    async def _decode_single(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        return await asyncio.to_thread(self._decode_sync, chunk, spec)
