"""Telling a file's format from what it holds. Its name only settles doubts."""

import re
from collections.abc import Sequence
from itertools import pairwise

from workbench.corpus.wording import quoted
from workbench.formats.conllu.block import GLOBAL_COLUMNS
from workbench.formats.conllu.spreadsheet import is_row, is_wide_row, spaced_cells
from workbench.formats.inline.parts import find_parts
from workbench.formats.inline.slash import looks_tagged
from workbench.formats.inline.slash_brackets import MARKUP_LINE, SENTENCE_MARK
from workbench.formats.inline.trees import looks_like_trees
from workbench.formats.interlinear.toolbox import looks_like_toolbox
from workbench.formats.io.archives import is_file
from workbench.formats.io.input_file import InputFile, split_lines
from workbench.formats.io.json_records import described, records
from workbench.formats.jsonl.keys import has_tag_for_each_token, string_splitter, token_key
from workbench.formats.markup.detection import TAG, has_markup, inline_lines
from workbench.formats.options import COLUMN_SEPARATORS, FORMATS, SLASH_SEPARATORS, ReadOptions
from workbench.formats.other_formats import (
    refuse_other_json,
    refuse_other_text,
    refuse_other_xml,
    refuse_structure,
)
from workbench.formats.spacy_data.reader import shape_of
from workbench.formats.standoff.json_spans import guess_text_key, has_offsets
from workbench.formats.standoff.token_offsets import find_token_offsets
from workbench.formats.tables.column_contents import are_known_tags
from workbench.formats.tables.detection import could_be_table, first_cells, looks_like_table
from workbench.formats.tables.notations import is_table_notation
from workbench.formats.vertical.notation import SENTENCE_TAGS

_SAMPLE_LINES = 2000
_SELDOM_MARKUP = 0.98  # of the lines have none. Then a word/TAG file only has such words.
_JSON = re.compile(r'\s*(?:\[\s*)?\{\s*"[^"\t\r\n]*"\s*:')
_STRUCTURE = re.compile(r"</?(?:s|sentence|p|doc|text|corpus)(?: [^\t]*)?>|<g ?/>")
_THREE_PARTS = re.compile(r"[^/]+/[^/\d\\][^/]*(?<!\\)/[^/]+")
_FENCE = re.compile(r"```[\w-]* *")
_BY_NAME = {suffix: name for name, each in FORMATS.items() for suffix in each.detected_by}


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
    if filled[0].startswith("#FORMAT=WebAnno TSV 3"):
        return "webanno"
    if shape_of(file.sample):
        return "spacy"
    if _JSON.match(file.sample) or (named == "jsonl" and file.sample.lstrip()[:1] in "[{"):
        return _json_format(file, options)
    if _is_conllu(filled, options):
        return "conllu"
    if notation := _markup_or_brackets(file, options, named, lines, filled):
        return notation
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
    refuse_other_text(file, filled)
    is_table = looks_like_table(lines)
    # A table's tags may hold a slash or an underscore, but few of its words do.
    if looks_tagged(filled) and (not is_table or looks_tagged(first_cells(lines))):
        return "slash"
    if is_table:
        return "columns"
    if not named:
        refuse_structure(file, filled)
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
    if len(items) < 3 * len(lines[:50]) or any("\t" in line.strip() for line in lines[:50]):
        return
    if len(triples := list(filter(_THREE_PARTS.fullmatch, items))) * 2 > len(items):
        remedy = 'Save it as a table, or choose the format "slash" to split at the last slash.'
        raise file.error(0, "a word and one tag", f"three parts in {quoted(triples[0])}", remedy)
    for mark in "|\\#-":
        tags = [item[1:].rpartition(mark)[2] for item in items if mark in item[1:]]
        named = sum(tag.isupper() and "/" not in tag for tag in tags)
        if len(tags) == len(items) and (named * 2 > len(items) or are_known_tags(tags)):
            raise file.error(0, "/ or _ between a word and its tag", quoted(items[0]), remedy)


def _markup_or_brackets(
    file: InputFile, options: ReadOptions, named: str | None, lines: list[str], filled: list[str]
) -> str | None:
    if options.separator or options.token_column or options.tag_column:
        return None
    if named is None and looks_like_toolbox(filled):
        return "toolbox"
    if looks_like_trees(file.sample):
        return "trees"
    starts_with_tag = filled[0].lstrip().startswith("<")
    if not has_markup(file.sample) or named == "slash" or (named and not starts_with_tag):
        return None
    if starts_with_tag and "<interlinear-text" in file.sample:
        return "flextext"
    refuse_other_xml(file)
    rows, inline = [line for line in filled if not TAG.search(line)], inline_lines(filled)
    in_rows = named or _is_vertical(lines, filled) or looks_like_table(rows)
    if in_rows and (len(rows) > inline or (not inline and (rows or file.suffix != ".xml"))):
        return None
    if looks_tagged([TAG.sub(" ", line) for line in filled]):
        if len(rows) > len(filled) * _SELDOM_MARKUP:
            return None
        text = [line for line in filled if not MARKUP_LINE.fullmatch(line)]
        if not any(TAG.search(SENTENCE_MARK.sub("", line)) for line in text):
            return "slash"
        remedy = 'Remove the markup, or choose the format "slash" to read it as words.'
        raise file.error(0, "word/TAG or markup", "both together", remedy)
    return "xml"


def _json_format(file: InputFile, options: ReadOptions) -> str:
    """Prodigy's records have tokens too, but as objects."""
    for line, record in records(file, peek=True):
        as_text = options.text_key or options.keep_source_tags or has_offsets(record)
        if not as_text and string_splitter(record):
            return "jsonl"
        is_tagged = isinstance(record.get(token_key(record) or ""), list)
        is_tagged = is_tagged and has_tag_for_each_token(record)
        if not is_tagged and find_token_offsets(file, options):
            return "spans"
        tokens = record.get(token_key(record) or "")
        marked = any(key in record for key in ("spans", "entities")) or has_offsets(record)
        marked = marked and "text" in record
        words = isinstance(tokens, list) and not any(type(token) is dict for token in tokens)
        if words and (not marked or is_tagged):
            return "jsonl"
        if isinstance(record.get("data"), dict) and not isinstance(record.get("text"), str):
            return "label-studio"
        if isinstance(record.get(options.text_key or "text", record.get("data")), str):
            return "spans"
        refuse_other_json(file, record)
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
        if "-DOCSTART-" in rows:  # With this, <s> only marks the sentences of a CoNLL table.
            return False
        return in_rows or looks_like_table(rows)
    stops = sum(cell in SENTENCE_TAGS for line in rows for cell in line.split("\t")[1:2])
    breaks = sum(bool(one.strip()) and not other.strip() for one, other in pairwise(lines))
    return in_rows and stops > breaks and (breaks <= 1 or stops > 2 * breaks)
