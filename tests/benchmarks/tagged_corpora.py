"""The public corpora as plain lists of tokens and tags, read without the project's own formats."""

import os
from functools import cache
from itertools import groupby
from pathlib import Path

from workbench.corpus.spans import from_spans, span_tags, to_spans

_LINKS = "case", "cc", "punct", "mark"
_EWT = "en_ewt-ud-train.conllu", "en_ewt-ud-dev.conllu"


def _rows(name, numbered):
    """Each sentence's rows of cells."""
    text = (Path(os.environ["WORKBENCH_CORPORA"]) / name).read_text(encoding="utf-8")
    sentences, rows = [], []
    for line in [*text.split("\n"), ""]:
        cells = line.split("\t")
        if line.strip():
            # Numbered files also have comments, multiword tokens and empty nodes.
            if not numbered or cells[0].isdigit():
                rows.append(cells)
        elif rows:
            sentences.append(rows)
            rows = []
    return sentences


@cache
def read(name, token_column, tag_column):
    """`tag_column` may also be a function from a sentence's rows to its tags."""
    rows = _rows(name, token_column > 0)
    sentences = [tuple(row[token_column] for row in each) for each in rows]
    if callable(tag_column):
        return sentences, [tuple(tag_column(each)) for each in rows]
    return sentences, [tuple(row[tag_column] for row in each) for each in rows]


def _subtrees(rows):
    """Each word's place with the places of its subtree, the largest first."""
    covered = [[i] for i in range(len(rows))]
    for i, row in enumerate(rows):
        head = int(row[6])
        while head:
            covered[head - 1].append(i)
            head = int(rows[head - 1][6])
    return sorted(enumerate(covered), key=lambda pair: -len(pair[1]))


def _phrases(rows, is_phrase, left_off):
    """The outermost subtrees that are phrases, less the relations `left_off` at their ends."""
    tags = ["O"] * len(rows)
    for head, covered in _subtrees(rows):
        inner = [k for k in covered if rows[k][7] not in left_off]
        if inner and is_phrase(rows[head], [rows[k] for k in covered]):
            start, end = min(inner), max(inner) + 1
            if set(tags[start:end]) == {"O"}:
                tags[start:end] = span_tags(rows[head][3], end - start)
    return tags


def noun_phrases(rows):
    """Long, frequent spans: nouns with all that depends on them, if that has no verb."""

    def is_phrase(head, words):
        return head[3] in ("NOUN", "PROPN") and not any(w[3] in ("VERB", "AUX") for w in words)

    return _phrases(rows, is_phrase, _LINKS)


def long_names(rows):
    """Proper nouns with all that depends on them. Most are short, and a few are very long."""

    def is_phrase(head, words):
        return head[3] == "PROPN" and not any(w[7] == "cop" and w[6] == head[0] for w in words)

    return _phrases(rows, is_phrase, (*_LINKS, "det"))


def both_levels(rows):
    """DaN+ has a column for the outer spans and one for the inner."""
    spans = [span for column in (1, 2) for span in to_spans([row[column] for row in rows])]
    kept = [s for k, s in enumerate(spans) if not any(map(s.crosses, spans[:k]))]
    return from_spans(kept, ["O"] * len(rows))


def proper_nouns(rows):
    """Each run of proper nouns as a span."""
    runs = [(upos, len(list(run))) for upos, run in groupby(row[3] for row in rows)]
    return [
        tag for upos, n in runs for tag in (span_tags("NAME", n) if upos == "PROPN" else "O" * n)
    ]


# Files for training and for scoring, and the columns of the token and the tag. Where a corpus has
# one file here, its first two thirds are for training and the rest for scoring.
TASKS = {
    "EWT UPOS": (*_EWT, 1, 3),
    "EWT XPOS": (*_EWT, 1, 4),
    "Wolof UPOS": ("wo_wtb-ud-train.conllu", "wo_wtb-ud-dev.conllu", 1, 3),
    "Armenian UPOS": ("hy_bsut-ud-train.conllu", "hy_bsut-ud-dev.conllu", 1, 3),
    "Vietnamese UPOS": ("vi_vtb-ud-dev.conllu", None, 1, 3),
    "Chinese UPOS": ("zh_gsd-ud-dev.conllu", None, 1, 3),
    "Arabic UPOS": ("ar_pud-ud-test.conllu", None, 1, 3),
    "WNUT-17": ("wnut17train.conll", "emerging.dev.conll", 0, 1),
    "Slovak entities": ("sk_snk-ud-train.iob2", "sk_snk-ud-dev.iob2", 1, 2),
    "Danish entities": ("da_news_train.tsv", "da_news_dev.tsv", 0, 1),
    "Danish nested entities": ("da_news_train.tsv", "da_news_dev.tsv", 0, both_levels),
    "EWT entities": ("en_ewt-ud-dev.iob2", None, 1, 2),
    "EWT noun phrases": (*_EWT, 1, noun_phrases),
    "EWT long names": (*_EWT, 1, long_names),
    "EWT proper nouns": (*_EWT, 1, proper_nouns),
}


def has_spans(name):
    return not name.endswith("POS")


def task(name):
    """The training sentences and their tags, and the same for dev."""
    train, dev, *columns = TASKS[name]
    data = read(train, *columns)
    if callable(columns[1]) and (train, dev) == _EWT:
        data = spaced(data, 4_000)  # CRFsuite would take minutes over all of them.
    if dev is not None:
        return data, read(dev, *columns)
    cut = len(data[0]) * 2 // 3
    return tuple(part[:cut] for part in data), tuple(part[cut:] for part in data)


def spaced(data, count):
    """The first `count` of every ⌊n / count⌋th sentence."""
    return tuple(part[:: len(part) // count][:count] for part in data)
