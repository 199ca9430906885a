"""Reading the corpus as flat arrays, a block at a time, so that a search needs no loop over tokens.

SQLite joins a block's rows into one, which it does without Python's lock.
"""

import json
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer
from workbench.store.codes import Codes
from workbench.store.database import Ids, to_json
from workbench.store.project import Project
from workbench.store.shown_values import ShownTags, integers, shown_sql, shown_tags
from workbench.store.text import TOKEN_END, TOKEN_START

_BLOCK_TOKENS = 50_000
_LONGEST_GLOB = 100
_MARKS = dict.fromkeys(map(ord, ("\0", TOKEN_START, TOKEN_END)), "\ufffd")
_LAYER_COLUMNS = len(shown_sql("")[0])
_ORIGIN_COLUMNS = (
    "CASE WHEN g_layer0.origins GLOB '[[]*' THEN -1 ELSE coalesce(g_layer0.origins, 0) END",
    "CASE WHEN g_layer0.origins GLOB '[[]*' THEN g_layer0.origins END",
)


@dataclass(frozen=True, slots=True)
class SentenceBlock:
    """Some sentences, with their tokens numbered straight through."""

    ids: Ids
    offsets: Ids
    """Each sentence's first token, and last the number of tokens."""
    folded: str
    """Each token between `TOKEN_START` and `TOKEN_END`, with its case folded."""
    exact: str
    """The same with its case, in NFC. Empty unless it was asked for."""
    shown: Mapping[int, ShownTags]
    """By layer id."""
    origin_ids: Ids
    """Of each token's gold on the first layer. Empty unless they were asked for."""

    @property
    def size(self) -> int:
        return int(self.offsets[-1])


def marked(text: str) -> str:
    """Text with the characters that mark tokens replaced, as in `SentenceBlock.folded`."""
    return text.translate(_MARKS)


def blocks(
    project: Project,
    layers: Sequence[Layer],
    progress: Progress,
    *,
    ids: Ids | None = None,
    holding: Sequence[str] = (),
    exact: bool = False,
    origins: bool = False,
) -> Iterator[SentenceBlock]:
    """All sentences or those with these `ids`, less some that lack a folded text in `holding`.

    Each layer that is read makes it slower.
    """
    database, outline = project.database, project.text.outline()
    keep = np.ones(len(outline), bool) if ids is None else np.isin(outline.ids, ids)
    order = np.argsort(outline.ids[keep])
    wanted, ends = outline.ids[keep][order], np.cumsum(outline.lengths[keep][order])
    columns = ["s.id", "s.length", "s.folded, ''", "s.tokens, char(10)" if exact else "NULL"]
    tests = [
        "s.id BETWEEN :first AND :last"
        if ids is None
        else "s.id IN (SELECT value FROM json_each(:ids))",
        *(f"s.folded GLOB :part{number}" for number in range(len(holding))),
    ]
    layers = list(dict.fromkeys(layers))
    given: dict[str, object] = {f"part{n}": _glob(part) for n, part in enumerate(holding)}
    tables = ["sentence s"]
    for number, layer in enumerate(layers):
        own_columns, joins = shown_sql(f"layer{number}")
        columns += own_columns
        tables.append(joins)
        given[f"layer{number}"] = layer.id
    columns += _ORIGIN_COLUMNS if origins and layers else ()
    joined = ", ".join(f"group_concat({name})" for name in columns)
    query = f"SELECT {joined} FROM {' '.join(tables)} WHERE {' AND '.join(tests)}"
    done = 0
    for part in np.split(wanted, np.flatnonzero(np.diff(ends // _BLOCK_TOKENS)) + 1):
        progress.stage("Searching", done, len(wanted))
        done += len(part)
        if not len(part):
            continue
        given |= {"first": int(part[0]), "last": int(part[-1])}
        given["ids"] = None if ids is None else to_json(part.tolist())
        with database.lock:
            codes = {layer.id: project.tagsets.codes(layer) for layer in layers}
            (row,) = database.sql(query, given)
        if row[0]:
            try:
                block = _block(codes, row)
            except (ValueError, TypeError, OverflowError) as error:
                raise database.damaged("a sentence doesn't match its tags") from error
            yield block


def _block(codes: Mapping[int, Codes], row: Sequence[str | None]) -> SentenceBlock:
    ids, lengths = integers(row[0]), integers(row[1])
    offsets = np.concatenate([[0], np.cumsum(lengths)])
    folded, exact = row[2] or "", _exact(row[3]) if row[3] else ""
    if _tokens_in(folded) != offsets[-1] or (exact and _tokens_in(exact) != offsets[-1]):
        raise ValueError(ids)
    columns = iter(row[4:])
    shown = {
        id_: shown_tags(own, offsets, list(islice(columns, _LAYER_COLUMNS)))
        for id_, own in codes.items()
    }
    origin_ids = np.empty(0, np.int64)
    if origin_columns := list(columns):
        origin_ids = np.repeat(integers(origin_columns[0]), lengths)
        origin_ids[origin_ids < 0] = integers(origin_columns[1])
    return SentenceBlock(ids, offsets, folded, exact, shown, origin_ids)


def _tokens_in(text: str) -> int:
    """Several times as quick as `str.count`."""
    return int(np.count_nonzero(np.frombuffer(text.encode(), np.uint8) == ord(TOKEN_START)))


def _glob(part: str) -> str:
    # SQLite leaps to the pattern's first character, so that shouldn't be one that every token has.
    return "*" + re.sub(r"[*?[]", r"[\g<0>]", part.lstrip(TOKEN_START)[:_LONGEST_GLOB]) + "*"


def _exact(arrays: str) -> str:
    """Turns JSON arrays into one JSON string, which is read five times as fast as its tokens."""
    text = arrays.replace("]\n[", ",")[2:-2].replace("\\\\", "\\u005c").replace('\\"', "\\u0022")
    for mark, stand_in in _MARKS.items():
        text = text.replace(f"\\u{mark:04x}", stand_in)
    text = text.replace('","', TOKEN_END + TOKEN_START)
    return unicodedata.normalize(
        "NFC", json.loads(f'"{TOKEN_START}{text}{TOKEN_END}"', strict=False)
    )
