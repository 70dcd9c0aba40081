"""Makes the source distribution whole, since most of the Rust lies outside this folder."""

import shutil
from pathlib import Path

from setuptools import setup
from setuptools.command.sdist import sdist

# It has the layout of the checkout, so that no Cargo.toml has to change.
FOLDER = "rust"
PACKAGES = [".", "hdf5", "python"]
# Cargo refuses a manifest whose declared test is missing.
PATTERNS = ["Cargo.lock", "Cargo.toml", "src/**/*.rs", "tests/cli/main.rs"]


class WithRust(sdist):
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        root = Path(FOLDER if Path(FOLDER).is_dir() else "..")
        for package in PACKAGES:
            for file in (file for pattern in PATTERNS for file in (root / package).glob(pattern)):
                copy = Path(base_dir, FOLDER, file.relative_to(root))
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copy2(file, copy)

        project = Path(base_dir, "pyproject.toml")
        text = project.read_text(encoding="utf-8")
        # It may be a hard link to the checkout's file.
        project.unlink()
        project.write_text(text.replace('path = "../', f'path = "{FOLDER}/'), encoding="utf-8")


setup(cmdclass={"sdist": WithRust})
