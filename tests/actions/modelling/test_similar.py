import numpy as np
import pytest

from tests.corpus_builder import ANIMALS, fill, sentence
from workbench.actions.modelling import similar
from workbench.actions.modelling.similar import find_similar, similar_gold
from workbench.actions.modelling.vectors import encode_project, vectors_for
from workbench.corpus.kinds import FEATURES
from workbench.corpus.progress import Progress

QUERY = ("the", "dog", "barks")


def examples(project, layer, encoder, tags=("NOUN", "VERB"), **how):
    return similar_gold(project, layer, encoder, QUERY, 1, tags, Progress(), **how)


def places(found):
    return {tag: {(e.sentence_id, e.token) for e in some} for tag, some in found.items()}


def cosines(project, encoder, ids, extra=()):
    """Of every token with "dog" in the query, by arithmetic."""
    tokens = project.text.tokens(ids)
    rows = np.concatenate(vectors_for(encoder, [*extra, *tokens.values()], Progress()), dtype=float)
    spread = np.maximum(rows.std(0), np.median(rows.std(0)) / 2)
    units = (rows - rows.mean(0)) / spread
    units /= np.linalg.norm(units, axis=1, keepdims=True)
    every = [(id_, k) for id_ in tokens for k in range(len(tokens[id_]))]
    return dict(zip(every, (units @ units[1])[-len(every) :], strict=True))


def test_examples_are_the_nearest_gold_tokens_of_each_tag_but_for_the_token(project, encoder_id):
    layer, ids = fill(project, ANIMALS)
    expected = cosines(project, encoder_id, ids)
    gold = project.gold.read(layer, ids)
    found = examples(project, layer, encoder_id, ["NOUN", "VERB", "X", None], sentence_id=ids[0])
    assert found.pop("X") == []
    for tag, some in found.items():
        others = [(i, k) for i, k in expected if gold[i][k] == tag and (i, k) != (ids[0], 1)]
        best = sorted(others, key=expected.get, reverse=True)[:3]
        assert [(e.sentence_id, e.token) for e in some] == best
        assert [e.similarity for e in some] == pytest.approx([expected[p] for p in best], abs=0.01)
    assert (found["NOUN"][0].word, found["NOUN"][0].tag) == ("dog", "NOUN")
    assert examples(project, layer, encoder_id)["NOUN"][0].tokens == QUERY


def test_examples_follow_edits_undo_repairs_and_the_encoder(project, encoder_id):
    layer, (a, b, c) = fill(project, ["a/DET cat/NOUN", "one bird/NOUN", "cows eat"])
    assert places(examples(project, layer, encoder_id)) == {"NOUN": set(), "VERB": set()}
    vectors_for(encoder_id, [["a", "cat"]], Progress())
    assert places(examples(project, layer, encoder_id))["NOUN"] == {(a, 1)}
    encode_project(project, encoder_id, Progress())
    before = {"NOUN": {(a, 1), (b, 1)}, "VERB": set()}
    assert places(examples(project, layer, encoder_id)) == before
    with project.edit("Tag") as edit:
        project.gold.write(edit, layer, {a: (None, None), b: (None, "VERB"), c: ("NOUN", None)})
    assert places(examples(project, layer, encoder_id)) == {"NOUN": {(c, 0)}, "VERB": {(b, 1)}}
    project.history.undo()
    assert places(examples(project, layer, encoder_id)) == before
    with project.edit("Repair") as edit:
        project.repairs.replace(edit, [b], [sentence("birds/NOUN")])
        project.text.delete(edit, [a])
    assert places(examples(project, layer, encoder_id))["NOUN"] == set()
    encode_project(project, encoder_id, Progress())
    assert places(examples(project, layer, encoder_id))["NOUN"] == {(b, 0)}


def test_only_what_was_edited_is_read_again(project, encoder_id, monkeypatch):
    layer, ids = fill(project, ANIMALS)
    encode_project(project, encoder_id, Progress())
    examples(project, layer, encoder_id)
    read, annotated = [], project.views.annotated
    monkeypatch.setattr(project.views, "annotated", lambda x, i: read.extend(i) or annotated(x, i))
    with project.edit("Tag") as edit:
        project.gold.write(edit, layer, {ids[3]: ("VERB", "NOUN")})
    examples(project, layer, encoder_id, [])
    assert read == [ids[3]]


def test_each_layer_has_its_own_examples_and_features_go_by_attribute(project, encoder_id):
    pos, (a, _) = fill(project, ["a cat/NOUN"] * 2)
    feats, (b,) = fill(project, ["cats/Case=Nom|Number=Plur sleep/Mood=Ind"], "feats", FEATURES)
    encode_project(project, encoder_id, Progress())
    assert places(examples(project, pos, encoder_id))["NOUN"] == {(a, 1)}
    found = examples(project, feats, encoder_id, ["Plur", "_", "NOUN"], attribute="Number")
    assert places(found) == {"Plur": {(b, 0)}, "_": {(b, 1)}, "NOUN": set()}


def test_with_too_much_gold_the_last_is_searched(project, encoder_id, monkeypatch):
    monkeypatch.setattr(similar, "_INDEX_BYTES", 32 * 5)
    layer, ids = fill(project, [f"{word}/NOUN" for word in "abcdefgh"])
    for _ in range(4):
        encode_project(project, encoder_id, Progress())
        found = places(examples(project, layer, encoder_id, count=9))["NOUN"]
        assert (ids[-1], 0) in found
        assert 4 <= len(found) <= 5
        ids = fill(project, [f"word{ids[-1]}/NOUN"])[1]


def test_find_similar_ranks_every_other_token_and_encodes_what_it_must(
    project, encoder_id, monkeypatch
):
    monkeypatch.setattr(similar, "_TOKENS_AT_ONCE", 3)
    _, ids = fill(project, [*ANIMALS, "my dog is untagged"])
    found = find_similar(project, encoder_id, QUERY, 1, Progress(), sentence_id=ids[0], count=8)
    expected = cosines(project, encoder_id, ids, [QUERY])
    ranked = sorted(expected, key=expected.get, reverse=True)
    assert [(place.sentence_id, place.token) for place in found] == ranked[1:9]
    assert (ids[-1], 1) in ranked[1:3]
    elsewhere = find_similar(project, encoder_id, QUERY, 1, Progress(), count=1)
    assert [(place.sentence_id, place.token) for place in elsewhere] == [(ids[0], 1)]
