"""Hand out, edit every side at random, merge: no gold is lost without being listed as a conflict.

Every character of the text is unique, so a value can be followed by the characters that it covers,
however the tokens and sentences have been cut since.
"""

import os
import random
import shutil
from contextlib import suppress
from itertools import count

import pytest

from tests.actions.team.steps import conflicts, handed, merged
from tests.corpus_builder import contents, fill
from workbench.actions.editing import annotate, documents, history, layers, repair
from workbench.actions.review.adjudication import keep_gold, take_version
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import FEATURES, SPANS, TEXT
from workbench.corpus.sentences import Sentence
from workbench.corpus.spans import to_spans
from workbench.corpus.text.words import SplitBy
from workbench.store.opening import open_project

LABELS = {
    "pos": ["A", "B", "C"],
    "names": ["X", "Y", "O"],
    "feats": ["_", "N=1", "C=2|N=1"],
    "lemma": ["p", "q"],
}


def facts_in(kind, tokens, values):
    """Each value with the characters that it covers."""
    pairs = list(zip(tokens, values, strict=True))
    if kind.per_token:
        return {(token, value) for token, value in pairs if value}
    spans = {("".join(tokens[s.start : s.end]), s.tag) for s in to_spans(values)}
    return spans | {(letter, "O") for token, value in pairs if value == "O" for letter in token}


def facts(project):
    found = set()
    for layer in project.tagsets.layers():
        for seen in project.views.annotated(layer, project.text.outline().ids):
            found |= {(layer.name, *x) for x in facts_in(layer.kind, seen.tokens, seen.gold)}
    return found


def facts_in_conflict(project):
    return {
        (layer.name, *fact)
        for layer in project.tagsets.layers()
        for dispute in conflicts(project, layer.name)
        for version in dispute.versions
        for fact in facts_in(layer.kind, version.words or dispute.words, version.theirs)
    }


def edit_at_random(project, chance, words, times):
    for _ in range(times):
        if not (ids := project.text.outline().ids.tolist()):
            return
        layer, id_ = chance.choice(project.tagsets.layers()), chance.choice(ids)
        (seen,) = project.views.annotated(layer, [id_])
        at = chance.randrange(len(seen.tokens))
        end, word = min(at + chance.randint(1, 3), len(seen.tokens)), seen.tokens[at]
        with suppress(WorkbenchError):
            match chance.choices(range(11), [40, 3, 3, 3, 3, 3, 3, 1, 1, 2, 6])[0]:
                case 0:
                    label = chance.choice(LABELS[layer.name])
                    annotate.set_tag(project, layer, seen, at, end, label)
                case 1:
                    annotate.accept_sentence(project, layer, seen)
                case 2:
                    annotate.clear(project, layer, seen, at, end)
                case 3:
                    repair.split_token(project, id_, at, [word[:1], word[1:]])
                case 4:
                    repair.merge_tokens(project, id_, at, end)
                case 5:
                    repair.split_sentence(project, id_, at)
                case 6:
                    repair.join_with_next(project, id_)
                case 7:
                    documents.delete_sentences(project, [id_])
                case 8:
                    documents.add_sentences(project, [Sentence((next(words), next(words)))])
                case 9:
                    documents.set_note(project, id_, next(words))
                case 10:
                    split_as_a_tokeniser(project, chance, id_)


def split_as_a_tokeniser(project, chance, id_):
    old = project.text.sentence(id_)
    text = "".join(old.tokens).replace(" ", "")
    if len(text) > 1 and not any(map(any, old.tags.values())):
        at = chance.randrange(1, len(text))
        new = Sentence((text[:at], text[at:]), split_by=SplitBy.TOKENISER)
        with project.edit("Split again") as edit:
            project.repairs.split_again(edit, {id_: new})


def unspaced(found):
    return {(layer, text.replace(" ", ""), value) for layer, text, value in found if text.strip()}


# These delete a part of a sentence that was cut anew, or bring back the parts of a deleted one.
RARE_SEEDS = {91, 113, 134}
SEEDS = sorted({*range(int(os.environ.get("WORKBENCH_MERGE_TRIALS", 6))), *RARE_SEEDS})


@pytest.mark.parametrize("seed", SEEDS)
def test_no_gold_of_any_side_is_lost_without_being_listed(project, tmp_path, seed):
    chance = random.Random(seed)
    words = (chr(0x4E00 + 2 * n) + chr(0x4E01 + 2 * n) for n in count())
    fill(project, [" ".join(next(words) for _ in range(4)) for _ in range(4)])
    for name, kind in ("names", SPANS), ("feats", FEATURES), ("lemma", TEXT):
        layers.add_layer(project, name, kind)
    edit_at_random(project, chance, words, chance.randrange(8))
    size = len(project.text.outline())
    some = sorted(chance.sample(range(size), chance.randint(1, size)))
    others = [
        handed(project, "Ana", some, gold=chance.random() < 0.5),
        open_project(shutil.copy(project.path, tmp_path / "copy.workbench")),
    ]
    given = unspaced(facts(others[0]))
    with others[0], others[1]:
        for _ in range(2):
            for side in project, *others:
                edit_at_random(side, chance, words, chance.randrange(25))
            ours, before = unspaced(facts(project)), contents(project)
            theirs = unspaced(facts(others[0]) | facts(others[1]))
            had_conflicts, step = project.conflicts.layers(), project.history.next_undo()

            merged(project, *others)

            now, after, last = (
                unspaced(facts(project)),
                contents(project),
                project.history.next_undo(),
            )
            assert ours <= now
            assert now <= ours | theirs
            if not had_conflicts:  # Later edits settle those of an earlier merge.
                # What Ana was given and left alone is ours, to correct as we please.
                theirs = (unspaced(facts(others[0])) - given) | unspaced(facts(others[1]))
                assert theirs <= now | unspaced(facts_in_conflict(project))
            text = "".join("".join(one.tokens) for _, one in after["sentences"]).replace(" ", "")
            assert len(set(text)) == len(text), "some text is there twice"
            assert merged(project, *others).total.taken == 0
            assert project.history.next_undo() == last
            if last != step:
                history.undo(project)
                assert contents(project) == before
                history.redo(project)
                assert contents(project) == after
    for layer in project.tagsets.layers() * 2:
        for _ in range(100):
            if not (left := conflicts(project, layer.name)):
                break
            version = chance.choice(left[0].choices)
            if version.fits and chance.random() < 0.7:
                take_version(project, layer, left[0], None, version)
            else:
                keep_gold(project, layer, left[0])
        assert not left, "a conflict can't be settled"
