"""What the installed wheel carries besides the package."""

import importlib.metadata
import re

import pytest

FILES = importlib.metadata.files("poreflux")
CARRIED = [file.name for file in FILES if file.parts[0] == "poreflux.libs"]

pytestmark = pytest.mark.skipif(not CARRIED, reason="it was not installed from `make wheel`")


def test_each_library_has_its_licence():
    with_licence = {file.parts[2] for file in FILES if file.parts[1:2] == ("licenses",)}
    assert {re.sub(r"-[0-9a-f]{8}\..*", "", name) for name in CARRIED} <= with_licence


def test_the_rust_crates_and_the_font_have_their_licences():
    notices = importlib.metadata.distribution("poreflux").read_text("licenses/rust-crates.txt")
    for crate in ("GSL", "gemm", "pyo3", "rayon", "rstar", "tiny-skia"):
        assert re.search(rf"^{crate}-[\d.]+: \w", notices, re.MULTILINE), crate
    assert re.search(r"^tiny-skia-[\d.]+/LICENSE$", notices, re.MULTILINE)
    assert "Bitstream Vera" in notices
