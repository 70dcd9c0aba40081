"""Debian's tools, and the wheels of h5py and netCDF4: three builds of libhdf5, and one plugin."""

import re
from pathlib import Path

import h5py
import netCDF4
import numpy as np
import pytest
import xarray

import huffcodec
from huffcodec.hdf5 import FILTER_ID, PLUGIN_PATH, Huff
from support import GRID, parameters, python, run, stored

WEATHER = xarray.Dataset(
    {"heat": (("y", "x"), GRID, {"units": "K"}), "rain": (("y", "x"), GRID.astype("i2"))},
    coords={"x": np.arange(300.0)},
)


@pytest.fixture
def netcdf():
    WEATHER.to_netcdf("plain.nc", format="NETCDF3_CLASSIC")
    run("nccopy", "-k", "nc4", "-F", f"*,{FILTER_ID},9", "plain.nc", "huff.nc")


@pytest.fixture
def hdf5():
    for name, filters in [("plain.h5", {}), ("huff.h5", Huff())]:
        with h5py.File(name, "w") as file:
            file.create_dataset("grid", data=GRID, chunks=GRID.shape, **filters)


def test_the_plugin_needs_no_particular_libhdf5():
    (plugin,) = Path(PLUGIN_PATH).iterdir()
    assert not re.search("hdf5|python", run("readelf", "--dynamic", plugin), re.IGNORECASE)
    assert not re.search(" H5| _?Py", run("nm", "--dynamic", "--undefined-only", plugin))


@pytest.mark.parametrize(
    ("options", "level"), [("0,0", "default"), ("0,1,1", "fast"), ("1,1,9", "best")]
)
def test_h5repack_compresses(hdf5, options, level):
    run("h5repack", "-f", f"UD={FILTER_ID},{options}", "plain.h5", "repacked.h5")
    run("h5diff", "plain.h5", "repacked.h5")
    with h5py.File("repacked.h5") as file:
        assert stored(file["grid"]) == huffcodec.compress(GRID, level=level)
        assert parameters(file["grid"])[1:] == (GRID.nbytes, GRID.nbytes)


def test_h5repack_changes_the_chunks(hdf5):
    run("h5repack", "-l", "CHUNK=50x60", "huff.h5", "repacked.h5")
    run("h5diff", "plain.h5", "repacked.h5")
    with h5py.File("repacked.h5") as file:
        assert huffcodec.decompress(stored(file["grid"])) == GRID[:50, :60].tobytes()


def test_h5repack_makes_a_file_for_anyone(hdf5):
    run("h5repack", "-f", "GZIP=4", "huff.h5", "shared.h5")
    run("h5diff", "plain.h5", "shared.h5", plugins=None)
    assert "COMMENT huff" in run("h5dump", "-pH", "huff.h5", plugins=None)
    run("h5dump", "huff.h5", plugins=None, status=1)


def test_h5diff_sees_a_change(hdf5):
    with h5py.File("huff.h5", "r+") as file:
        file["grid"][3, 4] += 1
    assert "1 differences found" in run("h5diff", "plain.h5", "huff.h5", status=1)


def test_nccopy_and_ncdump(netcdf):
    assert f'heat:_Filter = "{FILTER_ID},9,' in run("ncdump", "-hs", "huff.nc")
    assert run("ncdump", "-n", "same", "huff.nc") == run("ncdump", "-n", "same", "plain.nc")
    with h5py.File("huff.nc") as file:
        assert stored(file["heat"]) == huffcodec.compress(GRID, level="best")


def test_nccopy_replaces_deflate_in_two_steps(netcdf):
    run("nccopy", "-d", "4", "-s", "plain.nc", "deflate.nc")
    run("nccopy", "-F", "none", "deflate.nc", "bare.nc")
    run("nccopy", "-F", f"*,{FILTER_ID}", "bare.nc", "again.nc")
    with h5py.File("again.nc") as file:
        assert stored(file["heat"]) == huffcodec.compress(GRID)


def test_nccopy_changes_the_chunks(netcdf):
    run("nccopy", "-c", "heat:50,60", "huff.nc", "small.nc")
    with h5py.File("small.nc") as file:
        assert huffcodec.decompress(stored(file["heat"])) == GRID[:50, :60].tobytes()


def test_nccopy_makes_a_file_for_anyone(netcdf):
    run("nccopy", "-F", "none", "huff.nc", "shared.nc")
    dumps = [run("ncdump", "-n", "same", name, plugins=None) for name in ["plain.nc", "shared.nc"]]
    assert dumps[0] == dumps[1]


@pytest.mark.parametrize("engine", ["netcdf4", "h5netcdf"])
def test_xarray_reads(netcdf, engine):
    xarray.testing.assert_identical(xarray.load_dataset("huff.nc", engine=engine), WEATHER)


def test_xarray_writes():
    WEATHER.to_netcdf("huff.nc", engine="h5netcdf", encoding={"heat": dict(Huff())})
    assert f'heat:_Filter = "{FILTER_ID},6,' in run("ncdump", "-hs", "huff.nc")
    xarray.testing.assert_identical(xarray.load_dataset("huff.nc", engine="netcdf4"), WEATHER)


@pytest.mark.parametrize(
    "chunk",
    [huffcodec.compress(GRID)[:-99], huffcodec.compress(GRID[1:]), huffcodec.compress(GRID) * 2],
    ids=["truncated", "short", "oversized"],
)
def test_a_bad_chunk_fails_in_every_program(netcdf, chunk):
    with h5py.File("huff.nc", "r+") as file:
        file["heat"].id.write_direct_chunk((0, 0), chunk)
    assert "HDF error" in run("ncdump", "huff.nc", status=1)
    assert "huff: " in run("h5dump", "--enable-error-stack", "-d", "heat", "huff.nc", status=1)
    with netCDF4.Dataset("huff.nc") as dataset:
        with pytest.raises(RuntimeError, match="HDF error"):
            dataset["heat"][...]
        assert (dataset["rain"][...] == WEATHER["rain"].values).all()


def test_two_copies_of_libhdf5_take_turns(netcdf, file):
    assert len(set(re.findall(r"/libhdf5-\S+", Path("/proc/self/maps").read_text()))) == 2
    for rows in range(1, 4):
        assert (xarray.load_dataset("huff.nc", engine="netcdf4")["heat"] == GRID).all()
        dataset = file.create_dataset(None, data=GRID, chunks=(rows, 300), **Huff())
        assert parameters(dataset) == (6, rows * 1200, rows * 1200)
        assert (dataset[...] == GRID).all()


@pytest.mark.parametrize(
    ("imports", "plugins"),
    [
        ("huffcodec.hdf5, h5py, netCDF4", None),
        ("h5py, netCDF4, huffcodec.hdf5", None),
        ("netCDF4, h5py", PLUGIN_PATH),
    ],
)
def test_a_new_process_finds_the_filter(netcdf, imports, plugins):
    code = f"""
        import {imports}
        print(h5py.File("huff.nc")["rain"][-1, -1], netCDF4.Dataset("huff.nc")["rain"][-1, -1])
    """
    assert python(code, plugins).split() == [str(int(GRID[-1, -1]))] * 2


def test_an_h5py_that_cannot_register_filters(hdf5):
    code = """
        import h5py
        del h5py.h5z.register_filter
        import huffcodec.hdf5
        print(int(h5py.File("huff.h5")["grid"][-1, -1]))
    """
    assert python(code) == str(int(GRID[-1, -1]))


def test_netcdf4_keeps_its_own_plugins():
    code = """
        import huffcodec.hdf5, netCDF4
        print(netCDF4.Dataset("new.nc", "w").has_zstd_filter())
    """
    assert python(code) == "True"


def test_the_module_needs_neither_package():
    code = """
        import sys
        sys.modules.update(h5py=None, netCDF4=None)
        import huffcodec.hdf5
        print(huffcodec.hdf5.PLUGIN_PATH)
    """
    assert python(code) == PLUGIN_PATH


def test_the_manuals_examples_run():
    manual = (Path(__file__).parents[2] / "docs/hdf5.md").read_text()
    (example,) = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    python(example)
    with h5py.File("grid.h5") as file:
        assert stored(file["grid"]).startswith(b"\x89HUF")
