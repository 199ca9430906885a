"""The formats, and the choices that reading and writing offer.

Each table maps a value, as an option or a flag takes it, to its title in a dialog.
"""

from dataclasses import dataclass, field
from importlib import import_module
from types import ModuleType

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import LayerKind
from workbench.corpus.text.text_modes import TEXT_MODES as TEXT_MODES
from workbench.corpus.text.words import Tokeniser
from workbench.corpus.wording import quoted

MAIN_LAYER = "tags"
TOKENS_SUFFIX = ".tokens.json"
"""Of the file beside a brat pair that holds the tokens, which brat itself has no place for."""


@dataclass(frozen=True, slots=True)
class Format:
    """A file format: where its code is, and what it can hold."""

    title: str
    module: str
    """Has `read(InputFile, ReadOptions) -> OpenedFile`, and `write(Export)`, which yields the
    file in pieces. Where they are in two modules, `{}` stands for `reader` and `writer`."""
    extensions: tuple[str, ...]
    """Those that choose it for an export, the usual one first."""
    detected_by: tuple[str, ...] = ()
    """The extensions that choose it for an import when the contents leave doubt."""
    token_layers: bool = True
    span_layers: bool = True
    several_layers: bool = False
    value_columns: bool = False
    """Whether features and text can stand beside its one layer."""
    crossing_spans: bool = False
    """Whether its one layer can also take the spans that an import moved to further layers."""
    writable: bool = True
    documents: bool = True
    outermost_only: bool = False
    """Whether spans inside others are left out."""
    readable: bool = True
    spacing: bool = True
    read_options: tuple[str, ...] = ()
    """The fields of `ReadOptions` that it heeds, besides format, encoding, layer and untagged."""
    write_options: tuple[str, ...] = ()
    """The fields of `WriteOptions` that it heeds, besides format."""

    @property
    def extension(self) -> str:
        return self.extensions[0]

    def holds(self, kind: LayerKind) -> bool:
        return self.token_layers if kind.per_token else self.span_layers

    def load(self, part: str) -> ModuleType:
        """The module of its `reader` or `writer`, which isn't imported until it is needed."""
        return import_module(f"workbench.formats.{self.module.format(part)}")


_TABLE = ("token_column", "tag_column", "sentence_column", "separator", "header", "quoted")
_TABLE_FILES = (".tsv", ".conll", ".csv", ".tab", ".iob", ".iob2", ".bio")
_OFFSETS = ("text_mode", "offsets", "empty")
_JSON_SPANS = (*_OFFSETS, "text_key", "tag_key", "tag_names")

FORMATS = {
    "conllu": Format(
        "CoNLL-U", "conllu.{}", (".conllu", ".conllup", ".conll-u"),
        detected_by=(".conllu", ".conllup"), several_layers=True, read_options=("tag_column",),
        write_options=("columns",),
    ),
    "columns": Format(
        "Columns (CoNLL, TSV, CSV, Excel)", "tables.{}", (*_TABLE_FILES, ".xlsx"),
        detected_by=_TABLE_FILES, several_layers=True, spacing=False,
        read_options=(*_TABLE, "sheet", "scheme", "split_sentences", "nested"),
        write_options=("separator", "scheme"),
    ),
    "span-table": Format(
        "Table of spans", "tables.span_table", (".csv", ".tsv", ".xlsx"),
        token_layers=False, several_layers=True, readable=False, write_options=("separator",),
    ),
    "slash": Format(
        "word/TAG", "inline.slash", (".pos", ".slash", ".tagged"),
        detected_by=(".pos", ".slash"), documents=False, spacing=False, outermost_only=True,
        read_options=("separator", "token_column", "tag_column", "scheme"),
        write_options=("separator", "scheme"),
    ),
    "vertical": Format(
        "Vertical (TreeTagger, Sketch Engine)", "vertical.{}", (".vrt", ".vert", ".vertical"),
        detected_by=(".vrt", ".vert"), value_columns=True, outermost_only=True,
        read_options=("token_column", "tag_column", "scheme"), write_options=("scheme",),
    ),
    "jsonl": Format(
        "JSON Lines of tokens", "jsonl.{}", (".jsonl", ".ndjson"),
        detected_by=(".jsonl", ".json", ".ndjson"), several_layers=True, outermost_only=True,
        read_options=("tag_key", "tag_names", "scheme"),
    ),
    "spans": Format(
        "Spans (JSON Lines)", "standoff.json_spans", (".jsonl",),
        token_layers=False, crossing_spans=True, read_options=_JSON_SPANS,
    ),
    "doccano": Format(
        "doccano", "standoff.json_spans", (".jsonl",),
        token_layers=False, crossing_spans=True, read_options=_JSON_SPANS,
    ),
    "prodigy": Format(
        "Prodigy", "standoff.json_spans", (".jsonl",),
        token_layers=False, crossing_spans=True, read_options=_JSON_SPANS,
    ),
    "label-studio": Format(
        "Label Studio", "standoff.label_studio", (".json",),
        token_layers=False, crossing_spans=True, read_options=(*_OFFSETS, "text_key"),
    ),
    "brat": Format(
        "brat", "standoff.brat", (".ann",),
        token_layers=False, crossing_spans=True, documents=False, read_options=_OFFSETS,
    ),
    "webanno": Format(
        "WebAnno TSV (INCEpTION)", "webanno.{}", (".tsv",),
        several_layers=True, documents=False, read_options=("empty",),
    ),
    "spacy": Format(
        "spaCy", "spacy_data.{}", (".json", ".spacy"),
        several_layers=True, outermost_only=True, documents=False,
        read_options=(*_OFFSETS, "tag_names"),
    ),
    "xml": Format(
        "XML (TEI, inline entities)", "markup.xml_corpus", (".xml",),
        writable=False, read_options=("text_mode", "empty", "tag_key"),
    ),
    "toolbox": Format(
        "Toolbox", "interlinear.toolbox", (".txt",),
        writable=False, read_options=("text_key", "tag_key"),
    ),
    "flextext": Format("FLEx interlinear", "interlinear.flextext", (".flextext",), writable=False),
    "trees": Format("Bracketed trees", "inline.trees", (".mrg",), writable=False),
    "text": Format(
        "Plain text", "text", (".txt",),
        token_layers=False, span_layers=False, documents=False, read_options=("text_mode",),
    ),
}  # fmt: skip
"""Of two that share an extension, it chooses the first. `detection` knows each by its contents."""

EXPORT_FORMATS = {name: format_ for name, format_ in FORMATS.items() if format_.writable}

IMPORT_FORMATS = {name: format_ for name, format_ in FORMATS.items() if format_.readable}

COLUMN_SEPARATORS = {
    "tab": "Tab",
    "space": "Space",
    "comma": "Comma",
    "semicolon": "Semicolon",
    "pipe": "Vertical bar",
}
SLASH_SEPARATORS = {
    "slash": "word/TAG",
    "underscore": "word_TAG",
    "bar": "word|TAG",
    "backslash": "word\\TAG",
    "hash": "word#TAG",
}
SEPARATORS = COLUMN_SEPARATORS | SLASH_SEPARATORS
SEPARATOR_MARKS = dict(zip(SEPARATORS, "\t ,;|/_|\\#", strict=True))

WRITE_SCHEMES = {"iob2": "IOB2", "iob1": "IOB1", "bioes": "BIOES", "bilou": "BILOU"}
SCHEMES = {"none": "One tag per token", **WRITE_SCHEMES}

OFFSETS = {
    "characters": "Characters",
    "utf-16": "UTF-16 units",
    "bytes": "Bytes of UTF-8",
    "crlf-once": "Characters, CRLF as one",
    "utf-16-crlf-once": "UTF-16 units, CRLF as one",
    "lf-twice": "Characters, a line end as two",
    "inclusive": "Characters, with inclusive ends",
    "from-1": "From 1",
    "from-1-inclusive": "From 1, with inclusive ends",
}

EMPTY_TEXTS = {"outside": "Mark as outside", "unknown": "Leave untagged"}

ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "utf-16-le": "Unicode (UTF-16, little-endian)",
    "utf-16-be": "Unicode (UTF-16, big-endian)",
    "cp1252": "Western European (Windows-1252)",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp1253": "Greek (Windows-1253)",
    "cp1254": "Turkish (Windows-1254)",
    "cp1255": "Hebrew (Windows-1255)",
    "cp1256": "Arabic (Windows-1256)",
    "cp1257": "Baltic (Windows-1257)",
    "cp1258": "Vietnamese (Windows-1258)",
    "cp874": "Thai (Windows-874)",
    "gb18030": "Simplified Chinese (GB18030)",
    "cp950": "Traditional Chinese (Big5)",
    "cp932": "Japanese (Shift JIS)",
    "euc_jp": "Japanese (EUC-JP)",
    "cp949": "Korean (EUC-KR)",
    "iso8859-2": "Central European (ISO 8859-2)",
    "koi8-r": "Cyrillic (KOI8-R)",
    "cp866": "Cyrillic (DOS)",
    "mac-roman": "Western European (Mac)",
    "cp850": "Western European (DOS)",
}
"""The usual ones, commonest first. Any text encoding that Python knows is accepted."""


@dataclass(frozen=True, slots=True)
class ReadOptions:
    """How to read a file. `None` means detect it."""

    format: str | None = None
    encoding: str | None = None
    layer: str | None = None
    """The main layer's name. If the file has a layer of that name, that one becomes the main."""
    token_column: int | None = None
    """From 1."""
    tag_column: int | None = None
    """From 1. It becomes the main layer."""
    sentence_column: int | None = None
    """From 1: the column of sentence ids. 0 says that there is none."""
    separator: str | None = None
    header: bool | None = None
    quoted: bool | None = None
    """Whether a `"` at the start of a cell opens a quotation, as in CSV."""
    sheet: str | None = None
    scheme: str | None = None
    """How the main layer marks spans."""
    text_mode: str | None = None
    offsets: str | None = None
    """What the offsets of spans count."""
    tag_key: str | None = None
    """The JSON key, XML attribute or Toolbox marker that holds the main layer."""
    text_key: str | None = None
    """The JSON key or Toolbox marker that holds the text."""
    empty: str | None = None
    """What the tokens are in a text that has no spans."""
    tag_names: tuple[str, ...] | None = None
    """The names of the integer tags 0, 1, 2... They are never guessed."""
    split_sentences: bool | None = None
    """Whether a table's sentences also end at each full stop, for one that marks no breaks."""
    nested: bool | None = None
    """Whether a table's columns of spans are the levels of one layer."""
    untagged: bool = False
    keep_source_tags: bool = False
    """For tagging: a writer gives back the other tag columns, and each record as one."""
    for_jsonl: bool = False
    """For tagging: JSON Lines will be written as JSON Lines again, with new "tags"."""
    tokeniser: Tokeniser | None = field(default=None, compare=False)
    """Finds the words of raw text, in place of the rules."""

    def __post_init__(self) -> None:
        _check_choice("format", self.format, tuple(IMPORT_FORMATS))
        _check_choice("separator", self.separator, tuple(SEPARATORS))
        _check_choice("span scheme", self.scheme, tuple(SCHEMES))
        _check_choice("text mode", self.text_mode, tuple(TEXT_MODES))
        _check_choice("kind of offset", self.offsets, tuple(OFFSETS))
        _check_choice("reading of a text with no spans", self.empty, tuple(EMPTY_TEXTS))
        for column in (self.token_column, self.tag_column, self.sentence_column or None):
            if column is not None and column < 1:
                raise WorkbenchError(f"There is no column {column}: columns are numbered from 1.")


@dataclass(frozen=True, slots=True)
class WriteOptions:
    """How to write a file. `None` means go by the file's extension."""

    format: str | None = None
    scheme: str = "iob2"
    separator: str | None = None
    live: bool = False
    """Whether each sentence must be written before the next is asked for."""
    brief: bool = False
    """Whether to report only changes to tokens and tags, as when the input is still at hand."""
    same_shape: bool = False
    """Whether a table that was read is given back with nothing added but a column of tags."""
    columns: tuple[tuple[str, str], ...] = ()
    """Pairs of a layer's name and the CoNLL-U column that the user chose for it."""

    def __post_init__(self) -> None:
        _check_choice("format", self.format, tuple(EXPORT_FORMATS))
        _check_choice("span scheme", self.scheme, tuple(WRITE_SCHEMES))
        _check_choice("separator", self.separator, tuple(SEPARATORS))


class TagNamesNeeded(WorkbenchError):
    """The file's tags are integers. Ask for their names, and read it again with `tag_names`."""


def _check_choice(what: str, value: str | None, choices: tuple[str, ...]) -> None:
    if value is not None and value not in choices:
        raise WorkbenchError(f"There is no {what} {quoted(value)}. Use {', '.join(choices)}.")
