import numpy as np
import pytest

from tests.tagging.lattices import (
    FAMILIES,
    agreeing,
    corpus,
    fit,
    generated,
    marginals,
    path_scores,
    probabilities,
    with_tags,
)
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import SPANS, TAGS
from workbench.corpus.spans import well_formed
from workbench.tagging.inputs import Inputs
from workbench.tagging.kernels.lanes import LANES
from workbench.tagging.model import Model

every_family = pytest.mark.parametrize("family", FAMILIES)
both_kinds = pytest.mark.parametrize("kind", [TAGS, SPANS], ids=repr)


def cases(model, seed):
    """Sentences, each with and without a mask, and the scores of the paths that are left."""
    for tokens, known in zip(*corpus(seed, model.kind, size=4, hidden=0.6), strict=True):
        tokens, known = tokens[:4], known[:4]
        scores = path_scores(model, tokens)
        yield tokens, (None,) * len(tokens), scores
        yield tokens, known, agreeing(scores, known)


@every_family
@both_kinds
def test_viterbi_and_marginals_agree_with_enumeration(family, kind):
    for seed in range(2):
        model = generated(family, seed, kind)
        sentences, known, enumerated = zip(*cases(model, seed + 10), strict=True)
        decoded = model.decode(Inputs(sentences), known, marginals=True)
        assert model.tag(Inputs(sentences), known) == decoded.all_tags()
        for i, scores in enumerate(enumerated):
            part = slice(*decoded.offsets[i : i + 2])
            expected = marginals(scores, model.tags)
            assert scores[decoded.tags(i)] == pytest.approx(max(scores.values()), abs=1e-9)
            assert decoded.marginals[part] == pytest.approx(expected, abs=1e-9)
            chosen = expected[np.arange(len(expected)), decoded.best[part]]
            assert decoded.confidence[part] == pytest.approx(chosen, abs=1e-6)


@every_family
@pytest.mark.parametrize(("tags", "spread"), [(LANES - 1, 1), (LANES, 1), (LANES + 1, 12)])
def test_rows_of_one_vector_or_more_and_large_weights_agree_with_enumeration(family, tags, spread):
    model = generated(family, 0, data=with_tags(tags), spread=spread)
    tokens = ("a", "cb", "Da")
    everything = path_scores(model, tokens)
    assert len(everything) == tags**3
    for known in ((None,) * 3, (None, model.tags[-1], None)):
        scores = agreeing(everything, known)
        decoded = model.decode(Inputs([tokens]), [known], marginals=True)
        assert scores[decoded.tags(0)] == pytest.approx(max(scores.values()), abs=1e-9)
        assert decoded.marginals == pytest.approx(marginals(scores, model.tags), abs=1e-9)


@every_family
def test_skipping_histories_never_changes_the_best_path_of_a_long_sentence(family):
    model, tokens = (
        generated(family, 1, data=with_tags(6), spread=2),
        sum(corpus(2, size=40)[0], ()),
    )
    ((whole, _),) = model.best_sequences(Inputs([tokens]), 1)
    assert model.tag(Inputs([tokens])) == [whole]


@every_family
@both_kinds
def test_the_best_sequences_agree_with_enumeration(family, kind):
    model = generated(family, 3, kind)
    for tokens, known, scores in cases(model, 13):
        expected, found = probabilities(scores), model.best_sequences(Inputs([tokens]), 7, known)
        assert [p for _, p in found] == pytest.approx(sorted(expected.values())[::-1][:7])
        assert [p for _, p in found] == pytest.approx([expected[tags] for tags, _ in found])


@every_family
@both_kinds
def test_an_explanation_is_the_difference_between_two_enumerated_paths(family, kind):
    model = generated(family, 4, kind)
    tokens, known = ("a", "cb", "Da", "b"), (None, None, model.tags[1], None)
    everything = path_scores(model, tokens)
    for index in range(4):
        scores = everything if index == 2 else agreeing(everything, known)
        for against in sorted({path[index] for path in scores}):
            why = model.explain(Inputs([tokens]), index, against, known)
            rival = max(score for path, score in scores.items() if path[index] == why.against)
            assert why.against != why.tag and against in (why.against, why.tag)
            assert why.margin == pytest.approx(max(scores.values()) - rival, abs=1e-9)
            assert why.margin == pytest.approx(scores[why.best] - scores[why.alternative], abs=1e-9)
            assert sum(term.value for term in why.terms) == pytest.approx(why.margin, abs=1e-6)
        shown = [why.distribution[tag] for tag in model.tags]
        assert shown == pytest.approx(marginals(scores, model.tags)[index])


@every_family
def test_merged_and_deleted_tags_agree_with_enumeration_after_saving(family):
    original, tokens = generated(family, 5), ("a", "cb", "Da")
    scores = path_scores(original, tokens)
    merged = Model.from_bytes(original.renamed({"A": "Z"}).renamed({"B": "Z"}).to_bytes())
    expected = marginals(scores, original.tags) @ [[1, 0], [1, 0], [0, 1]]
    assert merged.tags == ("Z", "C")
    assert merged.decode(Inputs([tokens]), marginals=True).marginals == pytest.approx(expected)
    assert sum(p for _, p in merged.best_sequences(Inputs([tokens]), 8)) == pytest.approx(1)
    why = merged.explain(Inputs([tokens]), 1)
    assert sum(term.value for term in why.terms) == pytest.approx(why.margin)

    deleted = Model.from_bytes(original.renamed({"B": None}).to_bytes())
    left = {path: score for path, score in scores.items() if "B" not in path}
    decoded = deleted.decode(Inputs([tokens]), [("B", None, None)], marginals=True)
    assert left[decoded.tags(0)] == pytest.approx(max(left.values()))
    assert decoded.marginals == pytest.approx(marginals(left, ("A", "C")))
    assert deleted.transitions().shape == merged.transitions().shape == (2, 2)


def test_span_types_are_renamed_as_a_whole():
    model = generated("crf", 0, SPANS)
    assert model.renamed({"X": "Y", "Y": "X"}).tags == ("O", "B-Y", "I-Y", "B-X", "I-X")
    assert model.renamed({"X": "Y"}).tags == model.renamed({"X": None}).tags == ("O", "B-Y", "I-Y")


def test_deleting_every_tag_asks_for_training():
    with pytest.raises(WorkbenchError, match="Train again"):
        generated("crf", 0).renamed(dict.fromkeys("ABC"))


@every_family
def test_spans_are_valid_and_a_closed_one_is_not_continued(family):
    model, tokens = generated(family, 6, SPANS), ("a", "b", "cb", "a")
    assert all(tags == well_formed(tags) for tags in model.tag(Inputs(corpus(7, size=60)[0])))
    known = (None, "B-X", None, None)
    left = {p: s for p, s in agreeing(path_scores(model, tokens), known).items() if p[2] != "I-X"}
    decoded = model.decode(Inputs([tokens]), [known], closed=True, marginals=True)
    assert decoded.marginals == pytest.approx(marginals(left, model.tags))
    last = model.explain(Inputs([tokens]), 2, None, (None, "B-X", "I-X", None), closed=True)
    assert last.distribution["I-X"] > 0


def test_gold_that_the_model_cannot_use_leaves_a_path():
    model, tokens = generated("crf", 0, SPANS), ("a", "b")
    assert model.tag(Inputs([tokens]), [("B-New", "I-New")]) == model.tag(Inputs([tokens]))
    assert model.tag(Inputs([tokens]), [("I-X", "I-Y")]) == [("B-X", "B-Y")]
    with pytest.raises(WorkbenchError, match="can't be I-X here"):
        model.explain(Inputs([tokens]), 0, "I-X")


@pytest.mark.parametrize("family", ["crf", "paired memm 2", "memm 3", "trigram hmm"])
def test_a_sentence_of_ten_thousand_tokens_has_finite_probabilities(family):
    model, tokens = generated(family, 1), ("a", "b", "cb", "Da", "new") * 2_000
    decoded = model.decode(Inputs([tokens]), marginals=True)
    assert decoded.marginals.sum(axis=1) == pytest.approx(np.ones(10_000))
    why = model.explain(Inputs([tokens]), 5_000)
    assert sum(term.value for term in why.terms) == pytest.approx(why.margin, abs=1e-3)
    trained = fit(([tokens], [decoded.tags(0)]), FAMILIES["crf"])
    assert all(np.isfinite(step.loss) for step in trained.steps)


def test_a_large_batch_decodes_like_its_sentences_alone():
    model, (sentences, known) = generated("memm 2", 2), corpus(8, size=50, hidden=0.7)
    sentences, known = [(), *sentences, ()], [(), *known, ()]
    alone = [model.decode(Inputs([s]), [k]) for s, k in zip(sentences, known, strict=True)]
    together = model.decode(Inputs(sentences * 300), known * 300)
    assert together.all_tags() == [decoded.tags(0) for decoded in alone] * 300
    assert np.array_equal(together.confidence, np.concatenate([d.confidence for d in alone] * 300))
    assert model.tag(Inputs([])) == []
