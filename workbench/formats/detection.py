"""Telling a file's format from what it holds. Its name only settles doubts."""

import re
from collections.abc import Sequence
from itertools import pairwise

from workbench.corpus.wording import quoted
from workbench.formats.conllu.block import GLOBAL_COLUMNS
from workbench.formats.conllu.spreadsheet import is_row, is_wide_row, spaced_cells
from workbench.formats.inline.parts import find_parts
from workbench.formats.inline.slash import looks_tagged
from workbench.formats.io.archives import is_file
from workbench.formats.io.input_file import InputFile, split_lines
from workbench.formats.io.json_records import described, records
from workbench.formats.jsonl import has_tag_for_each_token, token_key
from workbench.formats.markup.vertical import SENTENCE_TAGS
from workbench.formats.options import COLUMN_SEPARATORS, FORMATS, SLASH_SEPARATORS, ReadOptions
from workbench.formats.standoff.json_spans import guess_text_key
from workbench.formats.tables.detection import could_be_table, first_cells, looks_like_table
from workbench.formats.tables.notations import is_table_notation

_SAMPLE_LINES = 2000
_OTHER_FILES = (
    (b"SQLite format 3\0", "a project or another database", "Open it, or export it first."),
    (b"%PDF-", "a PDF document", "Save its text as a plain text file."),
    (b"{\\rtf", "a rich text document", "Save it as plain text."),
    (b"\xd0\xcf\x11\xe0", "an old or encrypted Office file", "Save it as .xlsx, CSV or text."),
    (b"\x89PNG", "a picture", ""),
    (b"\xff\xd8\xff", "a picture", ""),
    (b"PAR1\x15", "a Parquet file", "Save it as JSON Lines."),
    (b"#FORMAT=WebAnno", "WebAnno TSV", "Export it as CoNLL-U or CoNLL 2002."),
    (b"version https://git-lfs", "a Git LFS pointer", "Fetch the file with git lfs pull."),
)
_JSON = re.compile(r'\s*(?:\[\s*)?\{\s*"[^"\t\r\n]*"\s*:')
_STRUCTURE = re.compile(r"</?(?:s|sentence|p|doc|text|corpus)(?: [^\t]*)?>|<g ?/>")
_TREE = re.compile(r"\s*\(\s*\(?[A-Z][\w-]*\s+\([A-Z]")
_PAIRS = re.compile(r"""\s*\[{1,2}\((['"])\S+\1, '[^\s']+'(?:, '[^\s']+')?\)[,\]]""")
_THREE_PARTS = re.compile(r"[^/]+/[^/\d\\][^/]*(?<!\\)/[^/]+")
_FENCE = re.compile(r"```[\w-]* *")
_MARKUP = re.compile(r"(?i)\s*<(?:\?xml|!doctype|html)")
_BY_NAME = {suffix: name for name, each in FORMATS.items() for suffix in each.detected_by}


def refuse_other_files(file: InputFile) -> None:
    for start, found, remedy in _OTHER_FILES:
        if file.head.startswith(start):
            raise file.error(0, "a corpus or a text file", found, remedy)


def detect_format(file: InputFile, options: ReadOptions) -> str:
    if file.is_archive:
        return "columns"
    if file.suffix == ".ann" or (
        file.path and file.suffix == ".txt" and is_file(file.path.with_suffix(".ann"))
    ):
        return "brat"
    named = _BY_NAME.get(file.suffix)
    lines = [line.rstrip("\r\n") for line in split_lines(file.sample)[:_SAMPLE_LINES]]
    filled = [line for line in lines if line.strip(" \t")]
    if not filled:
        return named or "text"
    if len(filled) > 2 and _FENCE.fullmatch(filled[0]) and filled[-1].strip() == "```":
        raise file.error(1, "a corpus", "a Markdown code block", "Remove its first and last lines.")
    if _JSON.match(file.sample) or (named == "jsonl" and file.sample.lstrip()[:1] in "[{"):
        return _json_format(file, options)
    if _is_conllu(filled, options):
        return "conllu"
    if is_table_notation(file, options):
        return "columns"
    if named == "vertical" or _is_vertical(lines, filled):
        return "vertical"
    if named == "slash" and not any("\t" in line.strip() for line in filled):
        return "slash"
    if options.separator in SLASH_SEPARATORS:
        return "slash"
    if find_parts(file, options):
        return "slash"
    if options.separator in COLUMN_SEPARATORS or options.token_column or options.tag_column:
        return "columns"
    _refuse_other_notations(file, filled)
    is_table = looks_like_table(lines)
    # A table's tags may hold a slash or an underscore, but few of its words do.
    if looks_tagged(filled) and (not is_table or looks_tagged(first_cells(lines))):
        return "slash"
    if is_table:
        return "columns"
    if _MARKUP.match(file.sample):
        remedy = 'Save it as plain text, or choose the format "text" to read the markup as words.'
        raise file.error(0, "a corpus or a text file", "XML or HTML", remedy)
    if not named and not options.text_mode and could_be_table(filled):
        remark = (
            'The lines were read as text. If each is a token and tags, use the format "columns"'
        )
        file.notes.add(remark, quoted(filled[0].strip()))
    return named or "text"


def _refuse_other_notations(file: InputFile, lines: Sequence[str]) -> None:
    """Tagged text that would otherwise pass for prose, and lose its tags."""
    items = " ".join(lines[:50]).split()[:1000]
    remedy = 'Save it as word/TAG, or choose the format "text" to read it all as words.'
    if _TREE.match(file.sample) and sum(item[0] == "(" for item in items) * 2 > len(items):
        raise file.error(0, "tagged words", "bracketed trees", remedy)
    if _PAIRS.match(file.sample):
        raise file.error(0, "tagged words", "a Python list of pairs", remedy)
    if len(items) < 3 * len(lines[:50]) or any("\t" in line.strip() for line in lines[:50]):
        return
    if len(triples := list(filter(_THREE_PARTS.fullmatch, items))) * 2 > len(items):
        remedy = 'Save it as a table, or choose the format "slash" to split at the last slash.'
        raise file.error(0, "a word and one tag", f"three parts in {quoted(triples[0])}", remedy)
    for mark in "|\\#":
        tags = [item[1:].rpartition(mark)[2] for item in items if mark in item[1:]]
        named = sum(tag.isupper() and "/" not in tag for tag in tags)
        if len(tags) == len(items) and named * 2 > len(items):
            raise file.error(0, "/ or _ between a word and its tag", quoted(items[0]), remedy)


def _json_format(file: InputFile, options: ReadOptions) -> str:
    """Prodigy's records have tokens too, but as objects."""
    for line, record in records(file, peek=True):
        tokens = record.get(token_key(record) or "")
        marked = any(key in record for key in ("spans", "entities")) and "text" in record
        words = isinstance(tokens, list) and not any(type(token) is dict for token in tokens)
        if words and (not marked or has_tag_for_each_token(record)):
            return "jsonl"
        if isinstance(record.get("data"), dict) and not isinstance(record.get("text"), str):
            return "label-studio"
        if isinstance(record.get(options.text_key or "text", record.get("data")), str):
            return "spans"
        if not options.text_key and guess_text_key(file):
            return "spans"
        expected = quoted(options.text_key) if options.text_key else '"tokens", "text" or "data"'
        remedy = "If the text is under another key, name that key (--text-key)."
        raise file.error(line, f"an object with {expected}", described(record), remedy)
    return "jsonl"


def _is_conllu(lines: Sequence[str], options: ReadOptions) -> bool:
    if GLOBAL_COLUMNS.match(lines[0]):
        return True
    rows = [line.strip().split("\t") for line in lines if not line.startswith("#")]
    if rows and all(len(row) == 1 for row in rows):
        rows = [spaced_cells(row[0]) for row in rows]
    if rows and is_wide_row(rows[0]) and options.token_column is None:
        rows = [row[:10] if is_wide_row(row) else row for row in rows]
    return sum(map(is_row, rows)) * 2 >= len(rows) > 0


def _is_vertical(lines: Sequence[str], filled: Sequence[str]) -> bool:
    rows = [line for line in filled if not line.startswith("<")]
    in_rows = sum("\t" in line or " " not in line.strip() for line in rows) * 10 >= len(rows) * 9
    if any(_STRUCTURE.fullmatch(line.strip()) for line in filled):
        return in_rows or looks_like_table(rows)
    stops = sum(cell in SENTENCE_TAGS for line in rows for cell in line.split("\t")[1:2])
    breaks = sum(bool(one.strip()) and not other.strip() for one, other in pairwise(lines))
    return in_rows and stops > breaks and (breaks <= 1 or stops > 2 * breaks)
