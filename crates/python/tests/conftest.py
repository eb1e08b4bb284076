import json
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]


@pytest.fixture(autouse=True)
def in_a_folder_with_the_examples(tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def command():
    """The JSON of a command line, which must succeed."""

    def run(line):
        arguments = [sys.executable, "-m", "poreflux", *line.split(), "--json"]
        return json.loads(subprocess.run(arguments, check=True, capture_output=True).stdout)

    return run


@pytest.fixture
def script():
    """What a program prints in an interpreter of its own. It must end well."""

    def run(source, **keywords):
        Path("program.py").write_text(source)
        arguments = [sys.executable, "program.py"]
        done = subprocess.run(arguments, capture_output=True, text=True, timeout=300, **keywords)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run
