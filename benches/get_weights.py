"""Fetches two models' weights into the folder given; get-data.sh runs this."""

import shutil
import sys
from pathlib import Path

from huggingface_hub import hf_hub_download
from ml_dtypes import bfloat16
from safetensors import numpy as tensors


def download(model: str) -> str:
    return hf_hub_download(model, "model.safetensors", local_dir=Path("models", model))


def main(folder: Path) -> None:
    shutil.copyfile(download("distilbert/distilgpt2"), folder / "weights-f32.safetensors")
    # Large models are mostly published in bfloat16, so a small one is rounded to it.
    weights = tensors.load_file(download("google/flan-t5-small"))
    rounded = {name: array.astype(bfloat16) for name, array in weights.items()}
    tensors.save_file(rounded, folder / "weights-bf16.safetensors")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
