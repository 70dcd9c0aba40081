import json
import pickle

import dask.array
import numcodecs
import numpy as np
import psutil
import pytest
import zarr
from distributed import Client, LocalCluster
from zarr.codecs import BytesCodec, GzipCodec, ShardingCodec, TransposeCodec
from zarr.codecs.numcodecs import AsType, PackBits

import huffcodec
from huffcodec.numcodecs import Huff
from huffcodec.zarr import HuffCodec
from support import MIB, flipped, fresh_python, samples

GRID = np.frombuffer(samples(240_000), "i2").reshape(300, 400)


def padding(length):
    """A codec that makes each chunk longer."""

    class Padding(GzipCodec):
        async def _encode_single(self, chunk, spec):
            return spec.prototype.buffer.from_bytes(chunk.to_bytes() + bytes(length))

        async def _decode_single(self, chunk, spec):
            return chunk[:-length]

    return Padding()


def test_numcodecs_finds_the_codec_without_an_import():
    code = """
        import numcodecs
        codec = numcodecs.get_codec({"id": "huff", "level": "best"})
        print(codec, codec.decode(codec.encode(b"abc")))
    """
    assert fresh_python(code) == "Huff(level='best') b'abc'"


@pytest.mark.parametrize(("version", "codec"), [(2, Huff()), (3, HuffCodec())])
def test_zarr_finds_the_codec_without_an_import(tmp_path, version, codec):
    zarr.create_array(
        tmp_path, data=GRID, chunks=(128, 128), compressors=codec, zarr_format=version
    )
    code = "import sys, zarr; print(zarr.open_array(sys.argv[1])[:].sum())"
    assert fresh_python(code, tmp_path) == str(GRID.sum())


@pytest.mark.parametrize("kind", [Huff, HuffCodec])
def test_codecs_pickle_and_check_their_level(kind):
    assert pickle.loads(pickle.dumps(kind("best"))) == kind("best") != kind()
    with pytest.raises(ValueError, match="level"):
        kind(3)


def test_numcodecs_conventions():
    codec, fortran = Huff("fast"), np.asfortranarray(GRID)
    assert numcodecs.get_codec(json.loads(json.dumps(codec.get_config()))) == codec
    packed = codec.encode(fortran)
    assert packed == huffcodec.compress(fortran.tobytes("F"), level="fast")
    np.testing.assert_array_equal(codec.decode(packed, out=np.empty_like(fortran)), GRID)


@pytest.mark.parametrize(
    "arguments",
    [
        {"compressors": Huff(), "zarr_format": 2, "order": "F"},
        {"compressors": HuffCodec(), "shards": (200, 200)},
        {"compressors": [HuffCodec(), zarr.codecs.Crc32cCodec()]},
    ],
)
@pytest.mark.parametrize("dtype", [">f4", "M8[s]"])
def test_zarr_layouts(arguments, dtype):
    original = GRID.astype(dtype)
    array = zarr.create_array({}, data=original, chunks=(100, 50), **arguments)
    np.testing.assert_array_equal(array[:], original)


def test_a_chunk_is_a_huff_file_and_its_damage_shows(tmp_path):
    codec = {"name": "huff", "configuration": {"level": "best"}}
    array = zarr.create_array(tmp_path, data=GRID, chunks=GRID.shape, compressors=codec)
    assert json.loads((tmp_path / "zarr.json").read_text())["codecs"][-1] == codec
    chunk = tmp_path / "c/0/0"
    assert chunk.read_bytes() == huffcodec.compress(GRID, level="best")
    chunk.write_bytes(flipped(chunk.read_bytes(), 5000))
    with pytest.raises(huffcodec.Error, match="damaged block"):
        array[:]


@pytest.mark.parametrize("dtype", ["u1", "f4"])
@pytest.mark.parametrize(
    "arguments",
    [
        {"compressors": Huff(), "zarr_format": 2},
        {"compressors": HuffCodec()},
        {"compressors": HuffCodec(), "shards": GRID.shape},
    ],
)
def test_zarr_stores_a_masked_arrays_data(arguments, dtype):
    original = GRID.astype(dtype)
    array = zarr.create_array({}, shape=GRID.shape, dtype=dtype, chunks=GRID.shape, **arguments)
    array[:] = np.ma.array(original, mask=GRID < 0 if dtype == "u1" else np.ma.nomask)
    np.testing.assert_array_equal(array[:], original)


@pytest.mark.parametrize("order", ["C", "F"])
def test_migration_from_format_2(tmp_path, order):
    zarr.create_array(
        tmp_path, data=GRID, chunks=(128, 100), compressors=Huff("fast"), zarr_format=2, order=order
    )
    code = """
        import sys, zarr.metadata.migrate_v3 as migration
        migration.migrate_v2_to_v3(input_store=sys.argv[1])
    """
    fresh_python(code, tmp_path)
    codec = json.loads((tmp_path / "zarr.json").read_text())["codecs"][-1]
    assert codec == {"name": "huff", "configuration": {"level": "fast"}}
    np.testing.assert_array_equal(zarr.open_array(tmp_path, zarr_format=3)[:], GRID)


@pytest.mark.parametrize("dtype", ["u1", "f8", "c16", "M8[s]"])
@pytest.mark.parametrize("compressors", [[HuffCodec()], [GzipCodec(), HuffCodec()]])
def test_a_chunk_far_beyond_its_size_is_refused(tmp_path, dtype, compressors):
    array = zarr.create_array(tmp_path, data=np.ones(1000, dtype), compressors=compressors)
    (tmp_path / "c/0").write_bytes(huffcodec.compress(bytes(2 * MIB)))
    with pytest.raises(huffcodec.LimitError):
        array[:]


def test_the_limit_holds_inside_a_shard(tmp_path):
    def create(name, length):
        folder, ones = tmp_path / name, np.ones(length, "u1")
        arguments = {"chunks": (length,), "shards": (length,), "compressors": HuffCodec()}
        return zarr.create_array(folder, data=ones, **arguments)

    small, _ = create("small", 1000), create("large", 2 * MIB)
    (tmp_path / "large/c/0").replace(tmp_path / "small/c/0")
    with pytest.raises(huffcodec.LimitError):
        small[:]


@pytest.mark.filterwarnings("ignore::zarr.errors.ZarrUserWarning")
@pytest.mark.parametrize(
    ("dtype", "codecs"),
    [
        ("i2", lambda: [AsType(encode_dtype="f8", decode_dtype="i2"), BytesCodec(), HuffCodec()]),
        ("?", lambda: [PackBits(), BytesCodec(), HuffCodec()]),
        ("i2", lambda: [TransposeCodec(order=(1, 0)), BytesCodec(), HuffCodec()]),
        ("i2", lambda: [BytesCodec(), GzipCodec(level=0), HuffCodec(), HuffCodec()]),
    ],
)
@pytest.mark.parametrize("chunks", [(1, 1), GRID.shape])
def test_other_codecs_fit_the_limit(dtype, codecs, chunks):
    original = GRID[: chunks[0], : chunks[1]].astype(dtype)
    array = zarr.create(chunks, chunks=chunks, dtype=dtype, fill_value=0, codecs=codecs())
    array[:] = original
    np.testing.assert_array_equal(array[:], original)


@pytest.mark.filterwarnings("ignore::zarr.errors.ZarrUserWarning")
def test_a_whole_shard_of_tiny_chunks_fits_the_limit(tmp_path):
    codecs = [ShardingCodec(chunk_shape=(1,), codecs=[BytesCodec(), HuffCodec()]), HuffCodec()]
    array = zarr.create(100, chunks=100, dtype="u1", codecs=codecs, store=tmp_path)
    array[:] = 7
    assert array[:].sum() == 700
    # Zarr would take minutes over a large one, so padding at the same rate stands in for it.
    rate = len(huffcodec.decompress((tmp_path / "c/0").read_bytes())) // 100
    original = np.ones(500_000, "u1")
    compressors = [padding(rate * len(original)), HuffCodec()]
    array = zarr.create_array({}, data=original, chunks=original.shape, compressors=compressors)
    np.testing.assert_array_equal(array[:], original)


@pytest.mark.parametrize(("version", "codec"), [(2, Huff()), (3, HuffCodec())])
def test_strings_of_any_length_have_no_limit(version, codec):
    array = zarr.create_array({}, shape=2, dtype=str, compressors=codec, zarr_format=version)
    array[:] = strings = ["short", "long" * MIB]
    assert array[:].tolist() == strings


def test_a_chunk_that_could_not_be_read_is_not_written(tmp_path):
    with pytest.raises(huffcodec.LimitError, match="read back"):
        zarr.create_array(tmp_path, data=np.ones(9), compressors=[padding(2 * MIB), HuffCodec()])
    assert not (tmp_path / "c/0").exists()


def test_descriptions():
    assert HuffCodec.from_dict({"name": "huff"}) == HuffCodec()
    for description in (
        {"name": "zstd"},
        {"name": "huff", "configuration": {"window": 1}},
        {"name": "numcodecs.huff", "configuration": {"id": "zstd"}},
    ):
        with pytest.raises(ValueError, match="not a description"):
            HuffCodec.from_dict(description)


def test_dask_workers_write_and_read(tmp_path):
    array = zarr.create_array(
        tmp_path, shape=GRID.shape, dtype=GRID.dtype, chunks=(100, 100), compressors=HuffCodec()
    )
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=True,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )
    with cluster, Client(cluster) as client:
        dask.array.store(dask.array.from_array(GRID, chunks=array.chunks), array, lock=False)
        np.testing.assert_array_equal(dask.array.from_zarr(str(tmp_path)).compute(), GRID)
        used = client.run(lambda: "huffcodec.zarr" in __import__("sys").modules)
        processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
        sockets = [socket for process in processes for socket in process.net_connections()]
    assert {socket.laddr.ip for socket in sockets} == {"127.0.0.1"}
    assert list(used.values()) == [True, True]
    assert huffcodec.decompress((tmp_path / "c/0/0").read_bytes()) == GRID[:100, :100].tobytes()
