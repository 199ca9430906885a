"""Which module reads and which writes each format. They are imported only when needed.

A reader is `read(InputFile, ReadOptions) -> Contents`. A writer is `write(Export)`, which yields
the file in pieces of text or bytes.
"""

from workbench.formats.options import FORMATS

TOKENS_SUFFIX = ".tokens.json"
"""Of the file beside a brat pair that holds the tokens, which brat itself has no place for."""

_IN_TWO_MODULES = ("conllu", "columns")


def _module(format: str, part: str) -> str:
    name = f"{format}_{part}" if format in _IN_TWO_MODULES else format.replace("-", "_")
    return f"workbench.formats.{name}"


READERS = {format: _module(format, "reader") for format in FORMATS}
WRITERS = {format: _module(format, "writer") for format in FORMATS}
