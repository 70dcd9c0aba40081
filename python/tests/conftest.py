import pytest

from support import MIB, samples


@pytest.fixture(scope="session")
def data():
    """Three blocks, the last not full."""
    return samples(2 * MIB + 12345)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "data.huff"
