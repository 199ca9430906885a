"""Sentences as aligned examples for a paper: as plain text, as a table, and as LaTeX.

An example is its words, then a line for each layer, then its translation if its file had one.
"""

import html
import re
import unicodedata
from collections.abc import Sequence
from itertools import groupby

from workbench.corpus.features import pairs_of
from workbench.corpus.kinds import FEATURES
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Sentence
from workbench.corpus.spans import to_spans
from workbench.formats.kept import sentence_facts

_TRANSLATIONS = ("text_en", "text_eng", "text[en]", "text[eng]", "translation", "english", "ft")
_TABLE_WIDTH = 80  # characters: about a line of a page. A longer example goes on in another table
_FORMULA = re.compile(r"[=+\-@].")
_LATEX = str.maketrans(
    {mark: f"\\{mark}" for mark in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\textquotedbl{}",
        "`": r"\textasciigrave{}",
        "[": "{[}",
        "]": "{]}",
    }
)
_GB4E_LINES = 3  # The most that its \glll aligns.


def as_text(sentences: Sequence[Sentence], layers: Sequence[LayerSpec]) -> str:
    """With tabs between the words, which a word processor or a spreadsheet makes a table of."""
    examples = []
    for sentence in sentences:
        lines = ["\t".join(map(_text_cell, row)) for row in _rows(sentence, layers)]
        if translation := _translation(sentence):
            lines.append(f"‘{translation}’")
        examples.append("\n".join(lines) + "\n")
    return "\n".join(examples)


def as_html(sentences: Sequence[Sentence], layers: Sequence[LayerSpec]) -> str:
    """As tables without borders, for a word processor."""
    parts = ['<meta charset="utf-8">']
    for sentence in sentences:
        direction = "rtl" if _is_right_to_left(sentence.text) else "ltr"
        rows = _rows(sentence, layers)
        for columns in _lines_of_a_page(rows):
            parts.append(f'<table dir="{direction}" border="0" cellpadding="2" cellspacing="0">')
            for number, row in enumerate(rows):
                cells = [html.escape(row[column]) for column in columns]
                cells = cells if number else [f"<i>{cell}</i>" for cell in cells]
                # Excel reads this style as "text", and so computes nothing.
                style = "padding-right:0.6em;white-space:nowrap;mso-number-format:'\\@'"
                parts.append(
                    "<tr>" + "".join(f'<td style="{style}">{c}</td>' for c in cells) + "</tr>"
                )
            parts.append("</table>")
        translation = html.escape(_translation(sentence))
        parts.append(f"<p>‘{translation}’</p>" if translation else "<p></p>")
    return "\n".join(parts) + "\n"


def as_gb4e(sentences: Sequence[Sentence], layers: Sequence[LayerSpec]) -> str:
    """For LaTeX's gb4e package. It aligns three lines, so further layers share the last."""
    lines = [r"\begin{exe}"]
    for sentence in sentences:
        rows = [list(map(_latex, row)) for row in _rows(sentence, layers)]
        if len(rows) > _GB4E_LINES:
            stacks = (r"\\{}".join(cells) for cells in zip(*rows[_GB4E_LINES - 1 :], strict=True))
            stacked = [
                rf"\begin{{tabular}}[t]{{@{{}}l@{{}}}}{cells}\end{{tabular}}" for cells in stacks
            ]
            rows[_GB4E_LINES - 1 :] = [stacked]
        if len(rows) == 1:
            lines.append(rf"\ex {' '.join(rows[0])}")
        else:
            lines += [r"\ex", "\\g" + "l" * len(rows)]
            lines += ["  " + " ".join(map(_one_word, row)) + r" \\" for row in rows]
        if translation := _translation(sentence):
            lines.append(rf"\glt `{_latex(translation)}'")
    return "\n".join([*lines, r"\end{exe}", ""])


def _rows(sentence: Sentence, layers: Sequence[LayerSpec]) -> list[list[str]]:
    """The words, and each layer that says something of them, with one cell a word."""
    rows = [list(sentence.tokens)]
    for layer in layers:
        values = sentence.tags_on(layer.name)
        if layer.kind is FEATURES:
            cells = [".".join(map(_short_feature, pairs_of(value or ""))) for value in values]
        elif layer.kind.per_token:
            cells = [value or "" for value in values]
        else:
            cells = [""] * len(values)
            for span in to_spans(values):
                cells[span.start] += f"[{span.tag}"
                cells[span.end - 1] += "]"
        if any(cells):
            rows.append(cells)
    return [[" ".join(cell.split()) for cell in row] for row in rows]


def _short_feature(pair: str) -> str:
    """`Plur` for `Number=Plur`, and `Poss` for `Poss=Yes`."""
    attribute, _, value = pair.partition("=")
    return attribute if value in ("", "Yes") else value


def _translation(sentence: Sentence) -> str:
    facts = sentence_facts(sentence)
    return " ".join(next((facts[key] for key in _TRANSLATIONS if key in facts), "").split())


def _text_cell(cell: str) -> str:
    """A word joiner, which has no width, keeps a spreadsheet from computing or unquoting it."""
    return f"\u2060{cell}" if _FORMULA.match(cell) or cell.startswith('"') else cell


def _lines_of_a_page(rows: Sequence[Sequence[str]]) -> list[list[int]]:
    line_of, line, used = [], 0, 0
    for cells in zip(*rows, strict=True):
        width = max(map(len, cells)) + 1
        if used and used + width > _TABLE_WIDTH:
            line, used = line + 1, 0
        line_of.append(line)
        used += width
    return [list(run) for _, run in groupby(range(len(line_of)), line_of.__getitem__)]


def _is_right_to_left(text: str) -> bool:
    classes = (unicodedata.bidirectional(character) for character in text)
    return next((one for one in classes if one in ("L", "R", "AL")), "L") != "L"


def _latex(text: str) -> str:
    return re.sub("-(?=-)", "-{}", text.translate(_LATEX))


def _one_word(cell: str) -> str:
    """gb4e aligns what stands between spaces, and would take a `*` for part of the line's end."""
    return f"{{{cell}}}" if not cell or " " in cell or cell[0] in "*{\\" else cell
