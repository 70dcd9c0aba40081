import importlib.metadata
import re
import sysconfig
from pathlib import Path

import huffcodec
from support import COMMAND, fresh_python

MANUAL = Path(__file__).parents[2] / "docs/python.md"


def test_the_installed_package_is_under_test():
    folder = Path(huffcodec.__file__).parent
    assert folder.parent == Path(sysconfig.get_path("platlib"))
    assert {"py.typed", "_native.pyi", "_native.abi3.so"} <= {f.name for f in folder.iterdir()}
    assert huffcodec.__version__ == importlib.metadata.version("huffcodec")


def test_the_command_is_native():
    assert COMMAND.read_bytes().startswith(b"\x7fELF")


def test_no_optional_package_is_imported():
    code = """
        import sys, huffcodec
        huffcodec.decompress(huffcodec.compress(b"abc"))
        print({"numpy", "numcodecs", "zarr", "typing_extensions"} & set(sys.modules))
    """
    assert fresh_python(code) == "set()"


def test_the_manuals_examples_run(tmp_path):
    examples = re.findall(r"```python\n(.*?)```", MANUAL.read_text(), re.DOTALL)
    assert examples
    for example in examples:
        # As a file, which Dask's workers import again.
        (tmp_path / "example.py").write_text(example)
        fresh_python(
            "import runpy; runpy.run_path('example.py', run_name='__main__')", cwd=tmp_path
        )
