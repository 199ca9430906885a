"""Marking where the words of raw text end, and having a tokeniser split the rest again."""

from collections.abc import Collection
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from workbench.actions.modelling.models import LoadedModels
from workbench.actions.modelling.retag import redecode
from workbench.actions.modelling.tokenisers import tokeniser_of
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.records import LayerSpec, Place
from workbench.corpus.sentences import Sentence
from workbench.corpus.text.words import SplitBy, SplitText, lacks_spaces
from workbench.corpus.wording import counted
from workbench.formats import repair
from workbench.formats.written import as_written, split_again, split_by_of
from workbench.store.database import batches
from workbench.store.history import Change
from workbench.store.project import Project

Extent = tuple[int, int]

_SENTENCES_AT_ONCE = 200


@dataclass(frozen=True, slots=True)
class WordEnds:
    """A sentence as it was written, with the places at which a word can end and does."""

    text: str
    units: tuple[Extent, ...]
    """What a word is made of: characters in Chinese or Thai, and elsewhere syllables or words."""
    ends: frozenset[int]
    """The offsets at which words end."""
    has_gold: bool
    confirmed: bool


@dataclass(frozen=True, slots=True)
class SplitAgain:
    """What splitting a project's raw sentences again did."""

    change: Change
    changed: int
    raw: int
    """How many sentences were split again, with or without a change."""

    @property
    def summary(self) -> str:
        if not self.raw:
            return "No sentence is left to split: all have gold, repairs or tokens from a file."
        return f"Split {counted(self.raw, 'sentence')} again, and {self.changed:,} changed."


def word_ends(project: Project, sentence_id: int) -> WordEnds:
    from workbench.tagging.tokeniser.pieces import Cutter  # Its rules are slow to compile.

    sentence = project.text.sentence(sentence_id)
    written = as_written(sentence)
    (pieces,) = Cutter().pieces([written.text])
    units: list[Extent] = []
    for start, end, words in written.tokens:
        inside = [(p.start, p.end) for p in pieces if start <= p.start and p.end <= end]
        whole = len(words) > 1 or not inside or (inside[0][0], inside[-1][1]) != (start, end)
        units += [(start, end)] if whole else inside
    ends = frozenset(token.end for token in written.tokens)
    has_gold = any(map(any, sentence.tags.values()))
    return WordEnds(written.text, tuple(units), ends, has_gold, sentence.split_by is SplitBy.PERSON)


def mark_word_ends(
    project: Project, sentence_id: int, ends: Collection[int], models: LoadedModels = None
) -> Change:
    """Make words end at these of the `word_ends` units, and note that a person has checked all.

    Tags follow as they do when tokens are split and merged one at a time.
    """
    number = (project.text.outline().index(sentence_id) or 0) + 1
    with project.edit(f"Mark the word ends of sentence {number:,}", Place(sentence_id)) as edit:
        layers = [LayerSpec(layer.name, layer.kind) for layer in project.tagsets.layers()]
        units = word_ends(project, sentence_id).units
        sentence = _split_at(project.text.sentence(sentence_id), units, ends, layers)
        sentence = _merged_between(sentence, ends, layers)
        project.repairs.replace(edit, [sentence_id], [sentence], split_by=SplitBy.PERSON)
    return redecode(project, models, edit.change)


def _split_at(
    sentence: Sentence, units: tuple[Extent, ...], ends: Collection[int], layers: list[LayerSpec]
) -> Sentence:
    written = as_written(sentence)
    for index, (start, end, _) in reversed(
        list(zip(_firsts(written), written.tokens, strict=False))
    ):
        if cuts := [at for _, at in units if start < at < end and at in ends]:
            parts = [written.text[a:b].strip() for a, b in pairwise([start, *cuts, end])]
            sentence = repair.split_token(sentence, index, parts, layers)
    return sentence


def _merged_between(sentence: Sentence, ends: Collection[int], layers: list[LayerSpec]) -> Sentence:
    written = as_written(sentence)
    firsts = _firsts(written)
    starts = [0, *(k for k, token in enumerate(written.tokens[:-1], 1) if token.end in ends)]
    for first, last in reversed(list(pairwise([*starts, len(written.tokens)]))):
        if last - first > 1:
            sentence = repair.merge_tokens(sentence, firsts[first], firsts[last], layers)
    return sentence


def _firsts(written: SplitText) -> list[int]:
    """The index of each written token's first word, and then the number of words."""
    return list(accumulate((len(token.words) for token in written.tokens), initial=0))


def split_rest_again(project: Project, progress: Progress) -> SplitAgain:
    """One edit. It leaves out every sentence that has gold, repairs or tokens from a file."""
    if (tokeniser := tokeniser_of(project)) is None:
        raise WorkbenchError("This project has no tokeniser. Learn one first.")
    changed = raw = done = 0
    with project.edit("Split the raw text again", long=True) as edit:
        ids = project.tokenisers.raw_sentences().tolist()
        for some in batches(ids, _SENTENCES_AT_ONCE):
            progress.stage("Splitting the text again", done, len(ids))
            sentences = project.text.sentences(some, ()).items()
            old = {id_: one for id_, one in sentences if split_by_of(one).is_automatic}
            new = dict(zip(old, split_again(list(old.values()), tokeniser), strict=True))
            project.repairs.split_again(edit, new)
            changed += sum(new[id_].tokens != old[id_].tokens for id_ in old)
            raw, done = raw + len(old), done + len(some)
        progress.check()
    return SplitAgain(edit.change, changed, raw)


def first_without_words(project: Project, progress: Progress) -> int | None:
    """A raw sentence in which rules have split a script without spaces, if there is one."""
    for ids in batches(project.tokenisers.raw_sentences().tolist()):
        progress.check()
        for id_, one in project.text.sentences(
            project.tokenisers.unspaced_by_rule(ids), ()
        ).items():
            if lacks_spaces(one.text) and split_by_of(one) is SplitBy.RULES:
                return id_
    return None


def next_to_mark(project: Project, after: int | None) -> int | None:
    """The next sentence that has no gold and that nobody has split or confirmed."""
    outline = project.text.outline()
    at = outline.index(after or 0)
    later = outline.ids if at is None else outline.ids[at + 1 :]
    waiting = later[np.isin(later, project.tokenisers.raw_sentences())]
    return int(waiting[0]) if len(waiting) else None
