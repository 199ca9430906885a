"""The public corpora as plain lists of tokens and tags, read without the project's own formats."""

import os
from functools import cache
from pathlib import Path

# Files for training and for scoring, and the columns of the token and the tag.
TASKS = {
    "EWT UPOS": ("en_ewt-ud-train.conllu", "en_ewt-ud-dev.conllu", 1, 3),
    "EWT XPOS": ("en_ewt-ud-train.conllu", "en_ewt-ud-dev.conllu", 1, 4),
    "Wolof UPOS": ("wo_wtb-ud-train.conllu", "wo_wtb-ud-dev.conllu", 1, 3),
    "WNUT-17": ("wnut17train.conll", "emerging.dev.conll", 0, 1),
}


@cache
def read(name, token_column, tag_column):
    text = (Path(os.environ["WORKBENCH_CORPORA"]) / name).read_text(encoding="utf-8")
    sentences, tags, rows = [], [], []
    for line in [*text.split("\n"), ""]:
        cells = line.split("\t")
        if line.strip():
            # Numbered files also have comments, multiword tokens and empty nodes.
            if token_column == 0 or cells[0].isdigit():
                rows.append(cells)
        elif rows:
            sentences.append(tuple(row[token_column] for row in rows))
            tags.append(tuple(row[tag_column] for row in rows))
            rows = []
    return sentences, tags


def task(name):
    """The training sentences and their tags, and the same for dev."""
    train, dev, *columns = TASKS[name]
    return read(train, *columns), read(dev, *columns)


def spaced(data, count):
    """The first `count` of every ⌊n / count⌋th sentence."""
    return tuple(part[:: len(part) // count][:count] for part in data)
