#!/usr/bin/env bash
# Fetches the benchmark's files into a folder: about 2 GB, from Debian's packages and
# huggingface.co. Needs apt-get, dpkg-deb, rustc, sox, and python3 with venv.
set -euo pipefail
here=$(dirname "$(realpath "$0")")
mkdir -p "${1:?usage: get-data.sh FOLDER}"
data=$(realpath "$1")
compiler=$(rustc --print sysroot)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# Prints the files of a package that match a pattern, joined in the order of their names.
from_package() {
  [[ -d $1 ]] || { apt-get download -qq "$1" && dpkg-deb --extract "$1"_*.deb "$1"; }
  find "$1" -type f -path "*/$2" | LC_ALL=C sort | xargs cat
}

from_package dict-gcide gcide.dict.dz > "$data/packed.gz"
gzip -d < "$data/packed.gz" > "$data/prose.txt"
from_package bowtie-examples NC_008253.fna.gz | gzip -d > "$data/genome.fna"
from_package bowtie2-examples 'reads/*.fq.gz' | gzip -d > "$data/reads.fq"
from_package unicode-data UnicodeData.txt > "$data/table.csv"
from_package proj-data proj.db > "$data/database.sqlite"
from_package proj-data egm96_15.gtx > "$data/geoid-f32be.gtx"
from_package alsa-utils 'sounds/alsa/*.wav' > "$data/speech-i16.wav"
head -c $((64 << 20)) "$compiler"/lib/librustc_driver-* > "$data/program.bin"
# Whole processes need a long input. No contender looks back the 40 MB between two copies.
for _ in {1..8}; do cat "$data/prose.txt"; done > "$data/prose-x8.txt"

for package in ferret-datasets libncarg-data mricron-data dataset-fashion-mnist sonic-pi-samples; do
  apt-get download -qq $package && dpkg-deb --extract ${package}_*.deb sources
done

python3 -m venv python
python/bin/pip install --quiet huggingface_hub ml_dtypes netCDF4 numpy safetensors scikit-image
python/bin/python "$here/get_weights.py" "$data"
python/bin/python "$here/get_arrays.py" sources/usr/share "$data"
