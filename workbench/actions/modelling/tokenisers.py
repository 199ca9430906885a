"""Learning a project's tokeniser from the sentences whose words are known."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.records import Split
from workbench.corpus.sentences import Sentence
from workbench.corpus.text.words import SplitBy, SplitText, looks_unsplit, word_f1
from workbench.corpus.wording import counted
from workbench.formats.written import as_raw_text, as_written, by_rule, is_as_by_rule, split_by_of
from workbench.store.database import Ids, batches
from workbench.store.project import Project
from workbench.store.views import Selection
from workbench.tagging.tokeniser.saved import SavedTokeniser

T = TypeVar("T")

# More of either gains little, and both are held in memory.
_MOST_KNOWN_TOKENS = 300_000
_MOST_RAW_TOKENS = 500_000
_HELD_OUT_ONE_IN = 10
_MOST_HELD_OUT = 500
_FEWEST_HELD_OUT = 3


@dataclass(frozen=True, slots=True)
class TokeniserFacts:
    """What a tokeniser learned from, and how good it is."""

    sentences: int
    words: int
    unfinished: int
    """Repaired sentences that were left out, as they still have a long stretch split by rule."""
    held_out: int = 0
    """The sentences that the scores are from. With none, there are no scores."""
    f1: float | None = None
    rules_f1: float | None = None

    @property
    def summary(self) -> str:
        text = f"Learned a tokeniser from {counted(self.sentences, 'sentence')}."
        if self.held_out:
            text += (
                f" Its word F1 on {counted(self.held_out, 'held-out sentence')} is "
                f"{self.f1:.1%}, and that of the rules {self.rules_f1:.1%}."
            )
        if self.unfinished:
            text += f" Left out {counted(self.unfinished, 'sentence')} with only some words marked."
        return text


def tokeniser_of(project: Project) -> SavedTokeniser | None:
    return project.tokenisers.load(SavedTokeniser)


def forget_tokeniser(project: Project) -> None:
    """Raw text is split by rule again. The project's sentences stay as they are."""
    project.tokenisers.save(None)


def learn_tokeniser(project: Project, progress: Progress) -> TokeniserFacts:
    """Learn from tokens that a file gave or a person mended, but for the dev and test sets."""
    from workbench.tagging.tokeniser.training import train_tokeniser

    project.database.wait_for_edit(progress)
    dev, test = (project.views.ids(None, Selection(split=s)) for s in (Split.DEV, Split.TEST))
    ids = project.tokenisers.not_automatic()
    examples, unfinished = _examples(project, np.setdiff1d(ids, [*dev, *test]), progress)
    if not examples:
        raise WorkbenchError(
            "No sentence has words to learn from. Mark the word ends in a few whole sentences "
            "(in the window's Text menu), or import some tokenised text. Dev and test sets don't "
            "count."
        )
    raw_ids = _at_most(project, project.tokenisers.raw_sentences(), _MOST_RAW_TOKENS)
    raw = [as_written(sentence).text for sentence in _read(project, raw_ids, progress)]
    tokeniser = scored = train_tokeniser(examples, progress, raw)
    held_out = _spaced(_examples(project, np.intersect1d(ids, dev), progress)[0], _MOST_HELD_OUT)
    if not held_out and len(examples) >= _FEWEST_HELD_OUT * _HELD_OUT_ONE_IN:
        step = max(_HELD_OUT_ONE_IN, -(-len(examples) // _MOST_HELD_OUT))
        held_out, rest = examples[::step], [e for k, e in enumerate(examples) if k % step]
        progress.stage("Scoring the tokeniser")
        scored = train_tokeniser(rest, progress.silent(), raw + [e.text for e in held_out])
    texts = [example.text for example in held_out]
    scores = [word_f1(held_out, found) for found in (scored.split(texts), map(by_rule, texts))]
    progress.check()
    project.tokenisers.save(tokeniser.to_bytes())
    words = sum(len(example.words) for example in examples)
    return TokeniserFacts(len(examples), words, unfinished, len(held_out), *scores)


def _examples(project: Project, ids: Ids, progress: Progress) -> tuple[list[SplitText], int]:
    """The sentences that show where words end, and how many others are only partly mended."""
    by_person = np.intersect1d(ids, project.tokenisers.by_person())
    chosen = np.union1d(*(_at_most(project, some, _MOST_KNOWN_TOKENS) for some in (ids, by_person)))
    examples, unfinished = [], 0
    for sentence in _read(project, chosen, progress):
        split_by = split_by_of(sentence)
        if split_by is SplitBy.FILE:
            examples.append(as_raw_text(sentence))
        elif split_by is SplitBy.PERSON:
            examples.append(as_written(sentence))
        elif split_by is SplitBy.REPAIR and looks_unsplit(sentence.tokens):
            unfinished += 1
        # After a repair of spelling or of a sentence break, the tokens are still the rules'.
        elif split_by is SplitBy.REPAIR and not is_as_by_rule(sentence):
            examples.append(as_written(sentence))
    return examples, unfinished


def _read(project: Project, ids: Ids, progress: Progress) -> Iterator[Sentence]:
    done = 0
    for some in batches(ids.tolist()):
        progress.stage("Reading the sentences", done, len(ids))
        yield from project.text.sentences(some, ()).values()
        done += len(some)


def _at_most(project: Project, ids: Ids, most_tokens: int) -> Ids:
    """Evenly spaced sentences with about so many tokens, or all."""
    outline = project.text.outline()
    tokens = int(outline.lengths[np.isin(outline.ids, ids)].sum())
    count = min(len(ids), len(ids) * most_tokens // max(tokens, 1) + 1)
    return ids[np.arange(count) * len(ids) // max(count, 1)]


def _spaced(items: Sequence[T], most: int) -> Sequence[T]:
    return items[:: len(items) // (most + 1) + 1]
