"""The examples in the docstrings and in the manual."""

import doctest
import re

import pytest

import poreflux


def test_the_docstrings_examples_hold():
    names = {name: getattr(poreflux, name) for name in poreflux.__all__ if name[0] != "_"}
    runner, examples = doctest.DocTestRunner(), doctest.DocTestFinder(recurse=False).find(poreflux)
    for name, value in names.items():
        examples += doctest.DocTestFinder().find(value, name, module=False, globs=names)
    counts = [runner.run(example) for example in examples]
    assert sum(count.attempted for count in counts) > 20
    assert not any(count.failed for count in counts)


@pytest.mark.filterwarnings("ignore::poreflux.InputWarning")
@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/guide.md"])
def test_a_pages_examples_print_what_it_says(page, root, capsys):
    """A block of text straight after one of Python is what that prints."""
    pattern = r"(?s)```python\n(.*?)```\n(?:\n```text\n(.*?)```)?"
    blocks, names = re.findall(pattern, (root / page).read_text()), {}
    assert any(printed for _, printed in blocks)
    for source, printed in blocks:
        exec(source, names)
        assert capsys.readouterr().out.split() == printed.split()
