"""Which module reads and which writes each format. They are imported only when needed.

A reader is `read(InputFile, ReadOptions) -> Contents`. A writer is `write(Export)`, which yields
the file in pieces of text or bytes.
"""

TOKENS_SUFFIX = ".tokens.json"
"""Of the file beside a brat pair that holds the tokens, which brat itself has no place for."""

_MODULES = {
    "conllu": "conllu.{part}",
    "columns": "tables.{part}",
    "slash": "inline.slash",
    "vertical": "markup.vertical",
    "jsonl": "jsonl",
    "spans": "standoff.json_spans",
    "label-studio": "standoff.label_studio",
    "brat": "standoff.brat",
    "text": "text",
}
READERS = {name: f"workbench.formats.{m.format(part='reader')}" for name, m in _MODULES.items()}
WRITERS = {name: f"workbench.formats.{m.format(part='writer')}" for name, m in _MODULES.items()}
