import pytest

from tests.corpus_builder import fill, seen, written
from workbench.actions.editing import annotate, documents, history, layers, repair
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import SPANS
from workbench.corpus.records import Split
from workbench.formats.multiwords import multiword_tokens


def test_other_tokens_keep_their_tags_on_every_layer(project):
    pos, (id_,) = fill(project, ["We/PRON cannot/AUX see/VERB New/PROPN York/PROPN"])
    layers.add_layer(project, "names", SPANS)
    names = project.tagsets.layer("names")
    annotate.set_tag(project, names, seen(project, names, id_), 3, 5, "LOC")
    repair.split_token(project, id_, 1, ["can", "not"])
    gold = seen(project, pos, id_).gold
    assert (gold[0], *gold[3:]) == ("PRON", "VERB", "PROPN", "PROPN")
    assert written(project, names, id_) == "We can not see New/B-LOC York/I-LOC"


def test_a_sentence_can_be_split_at_every_token_and_keeps_its_order_and_set(project):
    words = [f"w{n}/T{n}" for n in range(60)]
    layer, (id_, _) = fill(project, [" ".join(words), "last"])
    documents.set_split(project, [id_], Split.DEV)
    for before in range(59, 0, -1):
        repair.split_sentence(project, id_, before)
    ids = project.text.outline().ids.tolist()
    assert [written(project, layer, each) for each in ids] == [*words, "last"]
    assert [seen(project, layer, each).split for each in ids] == [Split.DEV] * 60 + [None]


def test_joining_keeps_both_notes_and_stops_at_the_end_of_a_document(project):
    layer, (first, second) = fill(project, ["a/X", "b/Y"])
    fill(project, ["c"], document="Next")
    documents.set_note(project, first, "one")
    documents.set_note(project, second, "two")
    documents.set_flag(project, second, True)
    repair.join_with_next(project, first)
    joined = seen(project, layer, first)
    assert (joined.gold, joined.note, joined.flagged) == (("X", "Y"), "one\ntwo", True)
    with pytest.raises(WorkbenchError, match="ends its document"):
        repair.join_with_next(project, first)


def test_a_document_goes_with_its_last_sentence(project):
    layer, ids = fill(project, ["a/X", "b"])
    fill(project, ["c/X"], document="Next")
    assert [(d.name, d.done, d.sentences) for d in project.views.documents(layer)] == [
        ("Text", 1, 2),
        ("Next", 1, 1),
    ]
    documents.delete_sentences(project, ids)
    assert [document.name for document in project.views.documents(layer)] == ["Next"]


def test_a_multiword_token_is_made_and_rejoined_as_undo_steps(project):
    layer, (id_,) = fill(project, ["sale/VERB del/ADP mar/NOUN"])
    assert repair.make_multiword(project, id_, 1, ["de", "el"]).place.token == 1
    assert written(project, layer, id_) == "sale/VERB de/ADP el mar/NOUN"
    assert repair.undo_multiword(project, id_, 2).place.token == 1
    assert written(project, layer, id_) == "sale/VERB del/ADP mar/NOUN"
    history.undo(project)
    assert multiword_tokens(project.text.sentence(id_)) == [(1, 3, "del")]
