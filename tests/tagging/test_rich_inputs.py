"""The CRF and the MEMM with an encoder's vectors and with earlier layers."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

from tests.tagging.lattices import (
    ENCODER,
    FAMILIES,
    FEATS,
    LEMMA,
    PLAIN,
    UPOS,
    corpus,
    fit,
    generated,
    marginals,
    path_scores,
    rich_inputs,
)
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import SPANS, TAGS
from workbench.corpus.records import LayerSpec
from workbench.tagging.container import Container
from workbench.tagging.encoder.identity import EncoderUnavailable
from workbench.tagging.features.vectors import Standardiser
from workbench.tagging.inputs import ENCODER_KEY, Inputs, Needs
from workbench.tagging.kernels.vector_scores import STEPS, vector_scores
from workbench.tagging.model import Model
from workbench.tagging.settings import Settings

OPTIMISED = [
    Settings(features=PLAIN),
    Settings(features=PLAIN, optimizer="lbfgs"),
    Settings(features=PLAIN, optimizer="gradient"),
    Settings("memm", 2, PLAIN),
    Settings("memm", 1, PLAIN, "adagrad"),
]


def rich_model(family="crf", kind=TAGS):
    sentences, known = corpus(0, kind)
    return generated(family, 0, kind, (rich_inputs(sentences), known))


def told_by_vectors(seed, hidden=0.0):
    """Random words, whose tags only their vectors give away."""
    sentences, known = corpus(seed, size=150)
    random = np.random.default_rng(seed)
    vectors = [random.normal(5, 1, (len(tokens), 11)) for tokens in sentences]
    for rows, tags in zip(vectors, known, strict=True):
        rows[np.arange(len(tags)), ["ABC".index(tag) for tag in tags]] += 6
    known = [tuple(None if random.random() < hidden else tag for tag in tags) for tags in known]
    return Inputs(sentences, {}, [rows.astype(np.float16) for rows in vectors], ENCODER), known


def told_by_layer(seed, layer, values):
    sentences, known = corpus(seed, size=150)
    earlier = [tuple(values["ABC".index(tag)] for tag in tags) for tags in known]
    return Inputs(sentences, {layer: earlier}), known


def accuracy(model, inputs, known):
    return (np.concatenate(model.tag(inputs)) == np.concatenate(known)).mean()


def test_the_vector_term_is_a_product_with_the_standardised_vectors():
    inputs = rich_inputs(corpus(0, size=40)[0])
    inputs.vectors[0][0, :4] = [0, -6e-8, -2.5, 9]
    standardiser, raw = Standardiser.of(inputs), np.concatenate(inputs.vectors).astype(float)
    vectors = standardiser.vectors(inputs)
    exact = (raw - standardiser.centre) * standardiser.scale
    assert abs(vectors[:, :11] - exact).max() < 0.501 and not vectors[:, 11:].any()
    assert (exact / STEPS).std(axis=0) == pytest.approx(1, abs=0.05)
    weights, scores = np.random.default_rng(0).normal(size=(7, 16)), np.zeros((len(raw), 7))
    vector_scores(weights, vectors, scores)
    assert scores == pytest.approx(vectors @ weights.T * 2.8 / (STEPS * 4))


@pytest.mark.parametrize("family", ["crf", "paired crf", "memm 0", "paired memm 1", "memm 2"])
@pytest.mark.parametrize("kind", [TAGS, SPANS], ids=repr)
def test_marginals_and_explanations_agree_with_enumeration(family, kind):
    model, inputs = rich_model(family, kind), rich_inputs(corpus(1, size=4)[0], 1)
    together = model.decode(inputs, marginals=True)
    for number in range(len(inputs)):
        one = inputs.take([number])
        scores = path_scores(model, one)
        found = together.marginals[slice(*together.offsets[number : number + 2])]
        assert found == pytest.approx(marginals(scores, model.tags), abs=1e-6)
        why = model.explain(one, 0)
        assert why.margin == pytest.approx(scores[why.best] - scores[why.alternative], abs=1e-5)
        assert sum(term.value for term in why.terms) == pytest.approx(why.margin, abs=1e-9)
        changed = np.flatnonzero(np.array(why.best) != why.alternative).tolist()
        assert sorted(term.index for term in why.terms if term.key == ENCODER_KEY) == changed
    assert model.matches(ENCODER_KEY, inputs) == []


@pytest.mark.parametrize("settings", OPTIMISED, ids=lambda s: f"{s.model} {s.optimizer}")
def test_every_optimiser_learns_from_vectors_and_partial_gold(settings):
    dev = told_by_vectors(2)
    trained = fit(told_by_vectors(1, hidden=0.3), settings, held_out=dev)
    assert trained.model.needs == Needs(ENCODER)
    assert trained.steps[-1].held_out == accuracy(trained.model, *dev) > 0.93
    renamed = trained.model.renamed({"A": "Z"})
    assert renamed.tag(dev[0]) == [
        tuple(tag.replace("A", "Z") for tag in tags) for tags in trained.model.tag(dev[0])
    ]


@pytest.mark.parametrize("settings", [Settings("hmm"), Settings("memm", optimizer="gis")])
def test_what_cannot_use_vectors_says_so(settings):
    with pytest.raises(WorkbenchError, match="can't use an encoder"):
        fit(told_by_vectors(0), settings)
    with pytest.raises(WorkbenchError, match="can't use an encoder"):
        replace(settings, encoder="base")


def test_missing_or_foreign_vectors_are_refused():
    model, inputs = rich_model(), rich_inputs(corpus(1)[0])
    with pytest.raises(EncoderUnavailable, match="hasn't been encoded"):
        model.tag(Inputs(inputs.sentences))
    with pytest.raises(EncoderUnavailable, match="another version"):
        model.tag(replace(inputs, encoder=replace(ENCODER, revision="1")))
    with pytest.raises(WorkbenchError, match="don't match the tokens"):
        model.tag(replace(inputs, vectors=[rows[:, 1:] for rows in inputs.vectors]))
    inputs.vectors[0][:] = np.nan
    with pytest.raises(WorkbenchError, match="aren't numbers"):
        fit((inputs, corpus(1)[1]))


def test_a_warm_start_keeps_the_weights_of_the_vectors():
    data, settings = told_by_vectors(1), Settings(features=PLAIN, optimizer="lbfgs")
    cold = fit(data, settings)
    warm = fit(data, settings, warm_start=cold.model)
    assert warm.steps[0].loss == pytest.approx(cold.steps[-1].loss, rel=1e-4)


@pytest.mark.parametrize(
    ("layer", "values", "wording"),
    [
        (UPOS, ["NOUN", "VERB", "ADJ"], "upos is NOUN"),
        (LayerSpec("names", SPANS), ["B-PER", "O", "B-LOC"], "names is B-PER"),
        (FEATS, ["Case=Nom|Number=Plur", "Number=Sing", "_"], "feats has Number=Plur"),
        (LEMMA, ["be", "go", "a"], 'lemma is "be"'),
    ],
)
@pytest.mark.parametrize("settings", [Settings(features=PLAIN), Settings("memm", 1, PLAIN, "gis")])
def test_an_earlier_layer_is_learned_from_and_named(layer, values, wording, settings):
    model = fit(told_by_layer(1, layer, values), replace(settings, iterations=30)).model
    inputs, known = told_by_layer(2, layer, values)
    assert model.needs == Needs(None, (layer,)) and accuracy(model, inputs, known) > 0.97
    assert model.knows("a") and not model.knows(values[0])
    places = [(s, i) for s, tags in enumerate(known) for i, tag in enumerate(tags) if tag == "A"]
    why = model.explain(inputs.take([places[0][0]]), places[0][1])
    term = next(term for term in why.terms if term.feature == wording)
    assert term.value > 0 and model.matches(term.key, inputs) == places
    assert wording in [text for text, _, _ in model.strongest("A", 10)]


def test_a_neighbours_value_is_named_and_an_unknown_one_is_not():
    inputs = Inputs([("a", "b")], {UPOS: [(None, "VERB")]})
    why = rich_model().explain(replace(rich_inputs([("a", "b")]), layers=inputs.layers), 0)
    named = {term.feature for term in why.terms if term.index == 0 and "upos" in term.feature}
    assert named == {"next word's upos is VERB"}


@pytest.mark.parametrize("settings", [Settings(), Settings("memm")])
def test_a_model_manages_without_the_layer_that_gave_its_tags_away(english, settings):
    sentences, known = (part * 5 for part in english)
    model = fit((Inputs(sentences, {UPOS: known}), known), settings).model
    unknown = Inputs(sentences, {UPOS: [(None,) * len(tokens) for tokens in sentences]})
    assert model.tag(Inputs(sentences)) == model.tag(unknown)
    assert accuracy(model, unknown, known) > 0.95


def test_only_a_model_with_needs_is_saved_in_format_2(model):
    rich, inputs = rich_model(), rich_inputs(corpus(1)[0])
    assert [Container.from_bytes(m.to_bytes()).version for m in (model, rich)] == [1, 2]
    loaded = Model.from_bytes(rich.to_bytes())
    assert loaded.needs == Needs(ENCODER, (UPOS, FEATS, LEMMA))
    assert np.array_equal(*(m.decode(inputs, marginals=True).marginals for m in (rich, loaded)))
    assert loaded.to_bytes() == rich.to_bytes()


def test_a_file_of_format_2_with_wrong_contents_does_no_harm():
    whole, inputs = Container.from_bytes(rich_model().to_bytes()), rich_inputs([("a", "b")])
    needs, encoder = whole.header["needs"], ENCODER.to_data()
    headers = [{"layer_fields": v} for v in (None, [], [[9, None]], [[0, 1]], [3], [[0, None]])]
    headers += [{"needs": v} for v in (None, [], {}, {**needs, "layers": [{"kind": []}]})]
    headers += [{"needs": {**needs, "encoder": {**encoder, "dimensions": n}}} for n in (0, 12)]
    headers.append({"settings": {"model": "hmm", "order": 1}})
    for change in headers:
        with pytest.raises(WorkbenchError, match="damaged"):
            Model.from_bytes(replace(whole, header={**whole.header, **change}).to_bytes())
    for name, array in whole.arrays.items():
        for other in (array[:-1], array[..., :-1], np.full_like(array, 100), array[::-1]):
            data = replace(whole, arrays={**whole.arrays, name: other}).to_bytes()
            with suppress(WorkbenchError):
                loaded = Model.from_bytes(data)
                assert len(loaded.explain(inputs, 0).best) == 2
                loaded.strongest("A", 500)


def test_the_chosen_encoder_is_remembered():
    model = fit(told_by_vectors(0), replace(FAMILIES["crf"], encoder="small")).model
    assert Model.from_bytes(model.to_bytes()).settings.encoder == "small"
