import h5py
import pytest


@pytest.fixture
def file(tmp_path):
    """With no cache, so that every read goes through the filter."""
    with h5py.File(tmp_path / "data.h5", "w", rdcc_nbytes=0) as file:
        yield file


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
