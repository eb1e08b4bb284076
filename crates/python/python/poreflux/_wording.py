"""The command line's messages in Python's terms: keywords for flags, and rows for lines."""

import re

# What messages call the tables that are no files. Each has its header on the first line.
ARRAYS, FRAME, LAYOUT, POINTS = "<arrays>", "<frame>", "<layout>", "<points>"
FIRST_LINE = 2

# The words after a flag that are its value, although they hold no digit, capital or equals sign.
_CHOICES = (
    "plane|sphere|periodic|merge|shrink|degrees|radians|point|comma"
    "|dense|iterative|paper|square|hexagonal"
)
_QUOTED = r"'(?:[^']|'\\'')*'"
_WORD = rf"(?:{_CHOICES})\b|[A-Z]+(?:,[A-Z]+)*\b|[^\s;]*[\d=][^\s;]*?(?=[.,:;)]*(?:\s|$))"
_FLAG = re.compile(rf"(?<![^\s(])--([a-z]+(?:-[a-z]+)*)(?![\w/]|\.\w)(?: ({_QUOTED}|{_WORD}))?")
_PARSED = re.compile(r"'?(--[a-z-]+) <[^>]*>'?")
_LONG_VALUE = re.compile(r"^(invalid value '[^']{60})[^']+'")
_LINES = re.compile(r"\bline(s?) (\d+(?:(?:, | and )\d+\b(?! more))*)")

# Flags that are no keyword of the same name.
_SPELLINGS = {"per-pore": "Pores.merged_rows", "all-pairs": "all_pairs=True"}
# Words about a shell's flags, and what stands for them.
_PHRASES = {
    "'<KIND>'": "`kind`",
    "lower min-gap": "lower `min_gap`",
    " with commas between them": "",
    "invalid digit found in string": "expected a whole number, 0 or more",
    "Give `where` once for each": "Give `where` a list for several",
    "..=": " to ",
    "the following required arguments were not provided:": "these settings also need",
    "A solve's `Pores": "`Pores",
    "for `cell`: expected 4 lengths": "for `cell`: expected two vectors, as in [[1, 0], [0, 1]]",
    'Give x, y and z or two angles, with `surface="sphere"` if z is constant': (
        'Make them with `Pores.sphere`, or `read` them with `surface="sphere"`'
    ),
}
# The same for advice on reading a table, where the pores came from arrays.
_OF_ARRAYS = {
    'give `surface="plane"`': "use `Pores.plane`",
    'or `surface="plane"`': "or use `Pores.plane`",
    ", and its two coordinates with `columns` if they are not x and y": "",
    "`where` or `group_by`": "give only its centres",
    ', remove the row, or give one size with `radius="L"`': ", or remove the row",
    ', the columns: column "x" has no unit of length, but other columns have': (
        ": `centres` has no unit of length, but `radius` has"
    ),
    "the unit that the header gives column": "the unit of the array's column",
}


def is_in_memory(text: str) -> bool:
    """Whether a text names a table that is no file."""
    return any(name in text for name in (ARRAYS, FRAME, LAYOUT, POINTS))


def reworded(text: str) -> str:
    """A message, or a report, as a user of Python should read it."""
    if "--" in text:
        text = _FLAG.sub(_keyword, _PARSED.sub(r"\1", _LONG_VALUE.sub(r"\1…'", text)))
    for phrase, ours in _PHRASES.items():
        text = text.replace(phrase, ours)
    if "line" in text and is_in_memory(text):
        text = _LINES.sub(_rows, text).replace("these lines", "these rows")
    if ARRAYS in text:
        for phrase, ours in _OF_ARRAYS.items():
            text = text.replace(phrase, ours)
    if is_in_memory(text):
        text = text.replace("one file unit", "one unit").replace("the file's own", "as given")
    return text


def _keyword(match: re.Match[str]) -> str:
    flag, value = match.groups()
    name = _SPELLINGS.get(flag, flag.replace("-", "_"))
    if value is None:
        return f"`{name}`"
    if value.startswith("'"):
        value = value[1:-1].replace("'\\''", "'")
    is_number = re.fullmatch(r"-?[\d.]+(e-?\d+)?", value)
    return f"`{name}={value}`" if is_number else f'`{name}="{value}"`'


def _rows(match: re.Match[str]) -> str:
    plural, numbers = match.groups()
    if numbers == "1":
        return "the columns"
    return f"row{plural} " + re.sub(r"\d+", lambda line: str(int(line[0]) - FIRST_LINE), numbers)
