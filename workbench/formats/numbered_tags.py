"""Tags that a file gives as numbers, whose names the user has to supply."""

from collections.abc import Sequence

from workbench.corpus.wording import counted, quoted
from workbench.formats.io.input_file import InputFile
from workbench.formats.options import TagNamesNeeded


def names_needed(file: InputFile, line: int, place: str, advice: str = "") -> TagNamesNeeded:
    """`place` is the key or the column that holds the numbers."""
    remedy = "Give the tag names in order, starting with the name of 0, or import the file untagged"
    error = file.error(line, f"names of tags in {quoted(place)}", "numbers", f"{remedy}.{advice}")
    return TagNamesNeeded(str(error))


def name_of(number: int, names: Sequence[str], line: int, file: InputFile) -> str:
    if not 0 <= number < len(names):
        expected = f"a tag from 0 to {len(names) - 1}, for the {counted(len(names), 'name')} given"
        raise file.error(line, expected, str(number)[:40])
    return names[number]
