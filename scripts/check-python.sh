#!/usr/bin/env bash
# Lints the Python package, and tests it as its wheel installs it.
set -euxo pipefail
cd "$(dirname "$0")/.."

make wheel
python=target/python-venv/bin/python
$python -m pip --version 2>/dev/null || python3 -m venv --clear target/python-venv
install="$python -m pip install --quiet --disable-pip-version-check"
$install --requirement .ci/requirements.txt --requirement crates/python/tests/requirements.txt
$install --force-reinstall --no-deps dist/poreflux-*.whl

$python -m ruff check --no-cache crates/python
$python -m ruff format --no-cache --check crates/python
$python -m mypy crates/python/python/poreflux
$python -m mypy.stubtest --mypy-config-file pyproject.toml poreflux._native
$python -m pytest --quiet
