"""The peers that arrays.py calls through Python, each in memory and on one thread.

Putting an array into the form that a peer takes is outside the timing.
"""

# mypy: disable-error-code="import-not-found, import-untyped"

import io
import time
from collections.abc import Callable
from typing import Any

import blosc2
import imagecodecs
import numpy as np
import soundfile
import zstandard
from numpy.typing import NDArray
from pcodec import ChunkConfig, standalone
from process import Row

Array = NDArray[Any]
Peer = Callable[[], Row]
# A last axis of up to this many values holds the channels of one record.
MOST_CHANNELS = 8
# The same for an array of two axes, whose rows are no picture's if they are this short.
MOST_COLUMNS = 32
FLAC_CHANNELS = 8
INT24 = np.dtype("V3")


def timed(
    name: str,
    length: int,
    compress: Callable[[], list[bytes]],
    decompress: Callable[[bytes], Any],
    original: list[bytes],
) -> Row:
    start = time.perf_counter()
    parts = compress()
    middle = time.perf_counter()
    restored = [decompress(part) for part in parts]
    end = time.perf_counter()
    if [bytes(part) for part in restored] != original:
        raise SystemExit(f"{name} did not give the input back")
    size = 100 * sum(map(len, parts)) / length
    return Row(name, size, length / (middle - start) / 1e9, length / (end - middle) / 1e9)


def records(array: Array) -> Array:
    """The array with a row for each record."""
    most = MOST_COLUMNS if array.ndim == 2 else MOST_CHANNELS
    has_channels = array.ndim > 1 and array.shape[-1] <= most
    return array.reshape(-1, array.shape[-1] if has_channels else 1)


def zstd_peer(array: Array) -> Peer:
    data, encoder, decoder = (
        array.tobytes(),
        zstandard.ZstdCompressor(3),
        zstandard.ZstdDecompressor(),
    )
    return lambda: timed(
        "zstd -3", len(data), lambda: [encoder.compress(data)], decoder.decompress, [data]
    )


def blosc_peer(array: Array) -> Peer:
    """With zstd at level 3, and the filter that does best, which is found outside the timing."""
    data, record, kinds = array.tobytes(), records(array)[0].nbytes, blosc2.Filter
    # The filters keep the width in a signed byte.
    record = record if record < 128 else array.itemsize
    choices = [[kinds.SHUFFLE], [kinds.BITSHUFFLE], [kinds.SHUFFLE, kinds.BYTEDELTA]]

    def compress(filters: list[Any]) -> list[bytes]:
        options = {
            "filters": filters,
            "filters_meta": [0, record][: len(filters)],
            "typesize": record,
        }
        return [blosc2.compress2(data, codec=blosc2.Codec.ZSTD, clevel=3, nthreads=1, **options)]

    best = min(choices, key=lambda filters: len(compress(filters)[0]))
    return lambda: timed(
        "Blosc2",
        len(data),
        lambda: compress(best),
        lambda part: blosc2.decompress2(part, nthreads=1),
        [data],
    )


def widened(table: Array) -> Array:
    """Integers of 24 bits in 32."""
    low, middle, high = np.moveaxis(table.view("u1").reshape(*table.shape, 3), -1, 0)
    return np.asarray(high.view("i1").astype("i4") << 16 | middle.astype("i4") << 8 | low)


def columns(array: Array) -> list[Array]:
    """One array for each field or channel, in a type that pcodec takes."""
    if array.dtype.names:
        return [column for name in array.dtype.names for column in columns(array[name])]
    table = widened(records(array)) if array.dtype == INT24 else records(array)
    kind = "u1" if table.dtype == bool else table.dtype.newbyteorder("=")
    return [np.ascontiguousarray(column, kind) for column in table.T]


def pcodec_peer(array: Array) -> Peer:
    parts, config = columns(array), ChunkConfig(enable_8_bit=True)
    original = [part.tobytes() for part in parts]

    def compress() -> list[bytes]:
        return [standalone.simple_compress(part, config) for part in parts]

    return lambda: timed("pcodec", array.nbytes, compress, standalone.simple_decompress, original)


def flac_peer(array: Array) -> Peer | None:
    """libFLAC at level 8, for integers of 16 or 24 bits in at most eight channels."""
    if array.ndim > 1 and array.shape[-1] > FLAC_CHANNELS:
        return None
    if array.dtype == INT24:
        # libsndfile takes the highest 24 bits.
        samples, subtype = widened(records(array)) << 8, "PCM_24"
    elif array.dtype.kind in "iu" and array.itemsize == 2:
        middle = 1 << 15 if array.dtype.kind == "u" else 0
        samples, subtype = (records(array).astype("i4") - middle).astype("i2"), "PCM_16"
    else:
        return None
    original = [samples.tobytes()]

    def compress() -> list[bytes]:
        file = io.BytesIO()
        # libsndfile's levels run from 0 to 1.
        soundfile.write(file, samples, 44100, subtype, format="FLAC", compression_level=1.0)
        return [file.getvalue()]

    def decompress(part: bytes) -> Any:
        return soundfile.read(io.BytesIO(part), dtype=samples.dtype.name)[0]

    return lambda: timed("FLAC -8", array.nbytes, compress, decompress, original)


def jpeg_xl_peer(array: Array) -> Peer | None:
    """Lossless at libjxl's default effort, for pictures and volumes of 8 or 16 bits.

    A volume's slices are stacked into one tall picture, so that they share a header and a model.
    """
    channels = records(array).shape[1]
    is_picture = (array.ndim > 1 and channels == 1) or (array.ndim > 2 and channels == 3)
    if not is_picture or array.dtype.kind not in "biu" or array.itemsize > 2:
        return None
    # JPEG XL has no negative samples.
    raised = array.astype("i4") - min(0, int(array.min()))
    row = array.shape[-1:] if channels == 1 else array.shape[-2:]
    picture = raised.astype(f"u{array.itemsize}").reshape(-1, *row)
    original = [picture.tobytes()]

    def compress() -> list[bytes]:
        return [bytes(imagecodecs.jpegxl_encode(picture, lossless=True, effort=7, numthreads=1))]

    def decompress(part: bytes) -> Any:
        return imagecodecs.jpegxl_decode(part, numthreads=1)

    return lambda: timed("JPEG XL", array.nbytes, compress, decompress, original)


def peers_for(array: Array) -> list[Peer]:
    """Those that apply to it."""
    makers = (zstd_peer, blosc_peer, pcodec_peer, flac_peer, jpeg_xl_peer)
    return [peer for make in makers if (peer := make(array))]
