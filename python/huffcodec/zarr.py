"""The Zarr 3 codec `huff`."""

from __future__ import annotations

import asyncio
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

from zarr.abc.codec import BytesBytesCodec

from ._arguments import Level, check_level
from ._memory import compress, decompress

if TYPE_CHECKING:
    from zarr.abc.buffer import Buffer
    from zarr.core.array_spec import ArraySpec
    from zarr.core.common import JSON

__all__ = ["HuffCodec"]


@dataclass(frozen=True)
class HuffCodec(BytesBytesCodec):
    """Compresses each chunk at `level`: "fast", "default" or "best"."""

    is_fixed_size = False

    level: Level = "default"

    def __post_init__(self) -> None:
        check_level(self.level)

    @classmethod
    def from_dict(cls, data: dict[str, JSON]) -> Self:
        """The codec that an array's metadata describes."""
        name, configuration = data.get("name"), data.get("configuration", {})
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
        return spec.prototype.buffer.from_bytes(compress(chunk.as_numpy_array(), level=self.level))

    def _decode_sync(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        return spec.prototype.buffer.from_bytes(decompress(chunk.as_numpy_array()))

    async def _encode_single(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        return await asyncio.to_thread(self._encode_sync, chunk, spec)

    async def _decode_single(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        return await asyncio.to_thread(self._decode_sync, chunk, spec)
