import json
import pickle

import dask.array
import numcodecs
import numpy as np
import psutil
import pytest
import zarr
from distributed import Client, LocalCluster

import huffcodec
from huffcodec.numcodecs import Huff
from huffcodec.zarr import HuffCodec
from support import flipped, fresh_python, samples

GRID = np.frombuffer(samples(240_000), "i2").reshape(300, 400)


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


def test_descriptions():
    assert HuffCodec.from_dict({"name": "huff"}) == HuffCodec()
    for description in ({"name": "zstd"}, {"name": "huff", "configuration": {"window": 1}}):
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
