"""Reading the corpus as flat arrays, a block at a time, so that a search needs no loop over tokens.

SQLite joins a block's rows into one, which it does without Python's lock.
"""

import json
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer
from workbench.corpus.spans import OUTSIDE
from workbench.store.codes import CERTAIN, Codes
from workbench.store.database import Database, Ids, to_json
from workbench.store.project import Project
from workbench.store.text import TOKEN_END, TOKEN_START

Mask = NDArray[np.bool_]

UNKNOWN, NO_SPAN = 0, 1
"""The first two entries of `ShownTags.names`."""

_BLOCK_TOKENS = 50_000
_LONGEST_GLOB = 100
_BRACKETS = dict.fromkeys(map(ord, "[]"))
_MARKS = dict.fromkeys(map(ord, ("\0", TOKEN_START, TOKEN_END)), "\ufffd")
_TAG_COLUMNS = ("g.codes IS NOT NULL", "g.codes", "u.codes IS NOT NULL", "u.codes", "u.confidence")
_TAG_TABLES = """
LEFT JOIN gold g ON g.sentence_id = s.id AND g.layer_id = :layer
LEFT JOIN suggestion u ON u.sentence_id = s.id AND u.layer_id = :layer"""


@dataclass(frozen=True, slots=True)
class ShownTags:
    """What a layer shows on each token of a block: gold, or else the suggestion."""

    names: tuple[str | None, ...]
    """Unknown, outside, and then the tagset."""
    tags: Ids
    """Indices of `names`."""
    gold: Mask
    confidence: NDArray[np.float64]
    """1 where there is no suggestion."""
    continues: Mask
    """Whether the token is in the same span as the one before it."""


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
    shown: ShownTags | None

    @property
    def size(self) -> int:
        return int(self.offsets[-1])


def marked(text: str) -> str:
    """Text with the characters that mark tokens replaced, as in `SentenceBlock.folded`."""
    return text.translate(_MARKS)


def blocks(
    project: Project,
    layer: Layer | None,
    progress: Progress,
    *,
    ids: Ids | None = None,
    holding: Sequence[str] = (),
    exact: bool = False,
) -> Iterator[SentenceBlock]:
    """All sentences or those with these `ids`, less some that lack a folded text in `holding`.

    With no layer no tags are read, which is quicker.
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
    joined = (f"group_concat({name})" for name in (*columns, *(_TAG_COLUMNS if layer else ())))
    query = (
        f"SELECT {', '.join(joined)} FROM sentence s {_TAG_TABLES if layer else ''} "
        f"WHERE {' AND '.join(tests)}"
    )
    given: dict[str, object] = {f"part{n}": _glob(part) for n, part in enumerate(holding)}
    given["layer"] = layer and layer.id
    done = 0
    for part in np.split(wanted, np.flatnonzero(np.diff(ends // _BLOCK_TOKENS)) + 1):
        progress.stage("Searching", done, len(wanted))
        done += len(part)
        if not len(part):
            continue
        given |= {"first": int(part[0]), "last": int(part[-1])}
        given["ids"] = None if ids is None else to_json(part.tolist())
        with database.lock:
            codes = project.tagsets.codes(layer) if layer else None
            (row,) = database.sql(query, given)
        if row[0]:
            yield _block(database, codes, row)


def _block(database: Database, codes: Codes | None, row: Sequence[str | None]) -> SentenceBlock:
    try:
        ids, lengths = _integers(row[0]), _integers(row[1])
        offsets = np.concatenate([[0], np.cumsum(lengths)])
        folded, exact = row[2] or "", _exact(row[3]) if row[3] else ""
        if _tokens_in(folded) != offsets[-1] or (exact and _tokens_in(exact) != offsets[-1]):
            raise ValueError(ids)
        shown = _shown(codes, offsets, row[4:]) if codes else None
    except (ValueError, TypeError) as error:
        raise database.damaged("a sentence doesn't match its tags") from error
    return SentenceBlock(ids, offsets, folded, exact, shown)


def _tokens_in(text: str) -> int:
    """Several times as quick as `str.count`."""
    return int(np.count_nonzero(np.frombuffer(text.encode(), np.uint8) == ord(TOKEN_START)))


def _glob(part: str) -> str:
    # SQLite leaps to the pattern's first character, so that shouldn't be one that every token has.
    return "*" + re.sub(r"[*?[]", r"[\g<0>]", part.lstrip(TOKEN_START)[:_LONGEST_GLOB]) + "*"


def _exact(arrays: str) -> str:
    """FairLock JSON arrays into one JSON string, which is read five times as fast as its tokens."""
    text = arrays.replace("]\n[", ",")[2:-2].replace("\\\\", "\\u005c").replace('\\"', "\\u0022")
    for mark, stand_in in _MARKS.items():
        text = text.replace(f"\\u{mark:04x}", stand_in)
    text = text.replace('","', TOKEN_END + TOKEN_START)
    return unicodedata.normalize(
        "NFC", json.loads(f'"{TOKEN_START}{text}{TOKEN_END}"', strict=False)
    )


def _integers(text: str | None) -> Ids:
    return np.fromstring((text or "").translate(_BRACKETS), np.int64, sep=",")


def _shown(codes: Codes, offsets: Ids, columns: Sequence[str | None]) -> ShownTags:
    has_gold, gold_codes, has_suggested, suggested_codes, sureness = columns

    def spread(present: str | None, values: str | None) -> Ids:
        flat = np.zeros(offsets[-1], np.int64)
        flat[np.repeat(_integers(present) == 1, np.diff(offsets))] = _integers(values)
        return flat

    numbers = {tag.name: number for number, tag in enumerate(codes.tags, NO_SPAN + 1)}
    # The last entry takes any code that is too large, and is unknown like a deleted tag's.
    by_code = np.full(2 * max(codes.names, default=0) + 3, UNKNOWN, np.int64)
    by_code[1] = UNKNOWN if codes.kind.outside is None else NO_SPAN
    for id_, name in codes.names.items():
        by_code[2 * id_ : 2 * id_ + 2] = numbers[name]

    own = spread(has_gold, gold_codes)
    gold = by_code.take(own, mode="clip") != UNKNOWN
    code = np.where(gold, own, spread(has_suggested, suggested_codes))
    tags = by_code.take(code, mode="clip")
    confidence = np.where(gold | (tags == UNKNOWN), 1.0, spread(has_suggested, sureness) / CERTAIN)
    continues = (code % 2 == 1) & (tags > NO_SPAN)
    continues[1:] &= (tags[1:] == tags[:-1]) & (gold[1:] == gold[:-1])
    continues[offsets[:-1]] = False
    return ShownTags((None, OUTSIDE, *numbers), tags, gold, confidence, continues)
