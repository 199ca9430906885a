from itertools import accumulate

import pytest

from tests.corpus_builder import contents
from tests.word_samples import CHINESE, SPANISH, UNSEEN_CHINESE, parsed, raw
from workbench.actions.editing import repair
from workbench.actions.editing.documents import set_note, set_split
from workbench.actions.editing.word_ends import (
    first_without_words,
    mark_word_ends,
    next_to_mark,
    split_rest_again,
    word_ends,
)
from workbench.actions.modelling.tokenisers import learn_tokeniser, tokeniser_of
from workbench.actions.transfer.importing import import_files
from workbench.corpus.errors import Cancelled, WorkbenchError
from workbench.corpus.kinds import SPANS
from workbench.corpus.progress import Progress
from workbench.corpus.records import Split
from workbench.formats.multiwords import written_text
from workbench.formats.options import ReadOptions


def add(project, text):
    path = project.path.with_name("text.txt")
    path.write_text(text, encoding="utf-8")
    before = len(project.text.outline())
    import_files(project, [(path, ReadOptions())], Progress())
    return project.text.outline().ids.tolist()[before:]


def mark(project, ids, lines):
    for id_, line in zip(ids, lines, strict=False):
        mark_word_ends(project, id_, {token.end for token in parsed(line).tokens})


def words(project, id_):
    return "|".join(project.text.sentence(id_).tokens)


def give_gold(project, id_, tags):
    with project.edit("Tag") as edit:
        project.gold.write(edit, project.tagsets.add_layer(edit, "names", SPANS), {id_: tags})


def test_the_rest_is_split_in_one_step_that_leaves_gold_repairs_and_a_files_tokens(project):
    ids = add(project, raw([*CHINESE, *UNSEEN_CHINESE, *UNSEEN_CHINESE[:1] * 3]))
    *_, first, second, tagged, repaired, respelt = ids
    (from_file,) = add(project, "他 在 喝 茶 。\n")
    mark(project, ids, CHINESE)
    give_gold(project, tagged, ("B-X", *[None] * 9))
    repair.merge_tokens(project, repaired, 0, 2)
    repair.edit_token(project, respelt, 0, "先")
    set_note(project, first, "kept")
    assert first_without_words(project, Progress()) == next_to_mark(project, ids[0]) == first

    facts = learn_tokeniser(project, Progress())
    assert (facts.sentences, facts.unfinished) == (len(CHINESE) + 1, 2)
    before = contents(project)
    split = split_rest_again(project, Progress())
    assert (split.raw, split.changed, split.change.sentence_ids) == (2, 2, {first, second})
    assert [words(project, id_) for id_ in (first, second)] == UNSEEN_CHINESE
    assert contents(project)["marks"] == before["marks"]
    assert words(project, from_file) == "他|在|喝|茶|。"
    assert first_without_words(project, Progress()) is None
    assert not split_rest_again(project, Progress()).change.tables
    assert learn_tokeniser(project, Progress()) == facts  # It doesn't learn from itself.

    project.history.undo()
    assert contents(project) == before
    assert first_without_words(project, Progress()) == first


def test_cancel_leaves_everything_as_it_was(project):
    ids = add(project, raw([*CHINESE, *UNSEEN_CHINESE]))
    mark(project, ids, CHINESE)
    learn_tokeniser(project, Progress())
    before, tokeniser = contents(project), tokeniser_of(project)
    for work in (learn_tokeniser, split_rest_again):
        progress = Progress()
        progress._listener = lambda _, progress=progress: progress.cancel()
        with pytest.raises(Cancelled):
            work(project, progress)
    assert (contents(project), tokeniser_of(project)) == (before, tokeniser)


def test_marking_splits_and_joins_and_keeps_spans_and_text(project):
    (id_,) = add(project, "ねこがさかなを Nueva York 食べる。")
    assert words(project, id_) == "ねこがさかなを|Nueva|York|食|べる|。"
    give_gold(project, id_, ("O", "B-LOC", "I-LOC", "O", "O", "O"))
    shown = word_ends(project, id_)
    assert (len(shown.units), shown.has_gold, shown.confirmed) == (13, True, False)
    mark_word_ends(project, id_, set(accumulate([2, 1, 3, 1, 11, 4, 1])))
    sentence = project.text.sentence(id_)
    assert sentence.tokens == ("ねこ", "が", "さかな", "を", "Nueva York", "食べる", "。")
    assert sentence.tags["names"] == ("O", "O", "O", "O", "B-LOC", "O", "O")
    assert (sentence.text, word_ends(project, id_).confirmed) == (shown.text, True)


def test_one_repaired_contraction_is_split_in_the_rest_and_can_be_marked_around(project):
    first, _, third = add(project, raw(SPANISH[:3]))
    repair.make_multiword(project, first, 1, ["de", "el"])
    learn_tokeniser(project, Progress())
    assert split_rest_again(project, Progress()).changed == 1
    assert words(project, third) == "El|perro|de|el|vecino|ladra|."
    mark_word_ends(project, third, {2, 8, 12, 25, 26})
    assert words(project, third) == "El|perro|de|el|vecino ladra|."
    assert written_text(project.text.sentence(third)) == "El perro del vecino ladra."


def test_dev_sentences_are_scored_and_not_learned_from(project):
    ids = add(project, "\n".join([*CHINESE, *UNSEEN_CHINESE]).replace("|", " "))
    set_split(project, ids[-2:], Split.DEV, Progress())
    facts = learn_tokeniser(project, Progress())
    assert (facts.sentences, facts.held_out, facts.f1) == (len(CHINESE), 2, 1)
    # Of 13 words and 21 characters, 5 are both.
    assert facts.rules_f1 == 2 * 5 / (13 + 21)


def test_raw_text_alone_teaches_nothing(project):
    add(project, raw(CHINESE))
    with pytest.raises(WorkbenchError, match="Mark the word ends"):
        learn_tokeniser(project, Progress())
    assert tokeniser_of(project) is None


def test_sentences_of_release_1_are_judged_by_their_tokens(project):
    ids = add(project, raw([*CHINESE[:4], *UNSEEN_CHINESE]))
    mark(project, ids, CHINESE[:4])
    add(project, "\n".join(CHINESE[4:]).replace("|", " "))
    with project.database.transaction():
        project.database.sql("UPDATE original SET split_by = NULL")
    assert first_without_words(project, Progress()) == ids[4]
    assert learn_tokeniser(project, Progress()).sentences == len(CHINESE)
    assert split_rest_again(project, Progress()).change.sentence_ids == set(ids[4:])
