#!/bin/sh
# Print the newest Python on the path, from 3.13 on. If there is none, fetch one with micromamba.
set -eu
for minor in 19 18 17 16 15 14 13; do
    if "python3.$minor" -c "import venv, ensurepip" 2>/dev/null; then
        command -v "python3.$minor"
        exit
    fi
done
if ! command -v micromamba >/dev/null; then
    echo "This needs Python 3.13 or later on the path, or micromamba to fetch it." >&2
    exit 1
fi
folder="$PWD/.venv-python"
[ -x "$folder/bin/python" ] ||
    micromamba create --quiet --yes --prefix "$folder" --channel conda-forge "python>=3.13" >&2
echo "$folder/bin/python"
