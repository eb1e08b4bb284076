#!/usr/bin/env bash
# Lints the Python package, and tests it as its wheel installs it.
set -euxo pipefail
cd "$(dirname "$0")/.."

make wheel
if [ "${WHEEL:-}" != system ] && command -v micromamba; then
    ls dist/poreflux-*-manylinux_2_28_*.whl
fi
python=target/python-venv/bin/python
$python -m pip --version 2>/dev/null || python3 -m venv --clear target/python-venv
install="$python -m pip install --quiet --disable-pip-version-check"
$install --requirement .ci/requirements.txt --requirement crates/python/tests/requirements.txt
$install --force-reinstall --no-deps dist/poreflux-*.whl

# pip gets as far with the source archive as it can without compiling.
rm -rf target/sdist
"${CARGO_TARGET_DIR:-target}/wheel-venv/bin/maturin" sdist --out target/sdist
$install --dry-run --no-deps --no-cache-dir --ignore-installed target/sdist/poreflux-*.tar.gz

$python -m ruff check --no-cache crates/python scripts
$python -m ruff format --no-cache --check crates/python scripts
$python -m mypy crates/python/python/poreflux scripts
$python -m mypy.stubtest --mypy-config-file pyproject.toml poreflux._native
$python -m pytest --quiet
