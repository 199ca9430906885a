"""From the cells of a word's morphemes to one value for the word."""

from collections.abc import Sequence

BOUNDARIES = "-=~"
"""Of an affix, a clitic and a reduplication, in the Leipzig glossing rules."""


def is_affix(form: str) -> bool:
    return form != form.strip(BOUNDARIES)


def joined(cells: Sequence[str], forms: Sequence[str]) -> str:
    """`child-PL` from `child` and `PL`, with the boundaries that the morphemes' `forms` show."""
    word = ""
    for index, cell in enumerate(cells):
        if word and word[-1] in BOUNDARIES:
            cell = cell.lstrip(BOUNDARIES)
        elif word and cell[0] not in BOUNDARIES:
            edges = forms[index - 1][-1:] + forms[index][:1] if len(forms) == len(cells) else ""
            word += next((mark for mark in edges if mark in BOUNDARIES), "-")
        word += cell
    return word
