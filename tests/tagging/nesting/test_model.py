import math
from dataclasses import replace

import numpy as np
import pytest

from tests.tagging.lattices import (
    WORDS,
    agreeing,
    fit,
    generated,
    marginals,
    path_scores,
    probabilities,
    rich_inputs,
)
from tests.tagging.nesting.samples import banks, bracketed
from workbench import Tagger
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import SPANS
from workbench.corpus.spans import (
    LEVEL,
    NOTHING_INSIDE,
    Span,
    outermost,
    span_tags,
    to_spans,
    with_depths,
)
from workbench.tagging.container import Container
from workbench.tagging.inputs import Inputs
from workbench.tagging.model import Model
from workbench.tagging.nesting.insides import inner_inputs, insides_of
from workbench.tagging.nesting.level import level_at, levels_at
from workbench.tagging.nesting.model import NestedModel
from workbench.tagging.settings import Settings

BANK, BANK_GOLD = bracketed("the [ORG Bank of [LOC Peru ] ] shut early")


@pytest.fixture(scope="module")
def nested():
    return fit(banks(), kind=SPANS).model


def random_model(family, seed):
    """Three levels, with random weights."""
    outer = generated(family, seed, SPANS)
    sentences = [WORDS, WORDS[::-1], WORDS[1:2]] * 2
    whole = [span_tags("XY"[k % 2], len(tokens)) for k, tokens in enumerate(sentences)]
    inputs = inner_inputs(Inputs(sentences), insides_of(whole))
    known = [("B-X", "O", "B-Y", "I-Y")[: len(tokens)] for tokens in sentences]
    inner = generated(family, seed + 1, SPANS, (inputs, known), spread=0.3)
    if family != "bigram hmm":
        inner.scorer.tables[0][:, [2, 4]] += 2  # Long spans are then often the best.
    return NestedModel(outer.settings, outer, inner, 3)


def allowed_paths(model, inputs, one):
    repeats = [tuple(span_tags(tag, one.span.end - one.span.start)) for tag in one.same_ends]
    scores = path_scores(model.inner, inner_inputs(inputs, [one]))
    return {path: score for path, score in scores.items() if path not in repeats}, scores


@pytest.mark.parametrize("family", ["crf", "paired crf", "memm 2", "bigram hmm"])
def test_every_level_is_decoded_and_explained_as_enumeration_gives_it(family):
    repeats_turned_down = 0
    for seed in range(8):
        model, random = random_model(family, seed), np.random.default_rng(seed)
        sentences = [tuple(random.choice(WORDS, n).tolist()) for n in (1, 2, 3, 4)]
        decoded = model.decode(Inputs(sentences))
        for number, tokens in enumerate(sentences):
            inputs, unknown = Inputs([tokens]), (None,) * len(tokens)
            scores = path_scores(model.outer, tokens)
            values = list(max(scores, key=scores.get))
            table = marginals(scores, model.tags)
            sure = [table[i, model.tags.index(tag)] for i, tag in enumerate(values)]
            waiting = insides_of([values])
            while waiting:
                one = waiting.pop()
                scores, unfiltered = allowed_paths(model, inputs, one)
                best, table = max(scores, key=scores.get), marginals(scores, model.tags)
                if sum(s > scores[best] - 1e-9 for s in scores.values()) > 1:  # An HMM has ties.
                    break
                repeats_turned_down += best != max(unfiltered, key=unfiltered.get)
                for i, tag in enumerate(best):
                    values[one.span.start + i] += "" if tag == "O" else LEVEL + tag
                    sure[one.span.start + i] *= table[i, model.tags.index(tag)]
                waiting += one.children(best) if one.level < 2 else []

                level = level_at(model, inputs, unknown, one.span.start, one.level)
                assert level.marginals()[1][one.tokens] == pytest.approx(table, abs=1e-5)
                ranked = sorted(probabilities(scores).values(), reverse=True)[:4]
                assert [p for _, p in level.best_sequences(4)] == pytest.approx(ranked, abs=1e-5)
                why = level.explain()
                if len(scores) == 1:
                    assert why.against is None
                    continue
                rivals = agreeing(scores, (why.against, *[None] * (len(best) - 1)))
                assert why.best[one.tokens] == best
                assert why.margin == pytest.approx(scores[best] - max(rivals.values()), abs=1e-4)
                assert math.fsum(t.value for t in why.terms) == pytest.approx(why.margin, abs=1e-4)
            else:
                assert decoded.tags(number) == tuple(values)
                found = decoded.confidence[decoded.offsets[number] : decoded.offsets[number + 1]]
                assert found == pytest.approx(sure, abs=1e-5)
    assert repeats_turned_down


@pytest.mark.parametrize("settings", [Settings(), Settings("memm"), Settings(optimizer="lbfgs")])
def test_three_levels_are_learned_and_survive_the_file(settings):
    sentences, gold = banks()
    data = fit((sentences, gold), settings, SPANS).model.to_bytes()
    assert Container.from_bytes(data).version == 2
    model = Model.from_bytes(data)
    assert model.tag(Inputs(sentences)) == gold
    assert model.to_bytes() == data


def test_an_hmm_finds_inner_spans_too():
    model = Model.from_bytes(fit(banks(), Settings("hmm"), SPANS).model.to_bytes())
    assert Span(3, 4, "LOC") in to_spans(model.tag(Inputs([BANK]))[0])
    assert model.log_probability(Inputs([BANK]), BANK_GOLD) > -np.inf


def test_it_reads_vectors_and_earlier_layers():
    sentences, gold = banks()
    inputs = rich_inputs(sentences)
    model = Model.from_bytes(fit((inputs, gold), kind=SPANS).model.to_bytes())
    assert model.needs.encoder == inputs.encoder
    assert model.needs.layers == tuple(inputs.layers)
    assert model.tag(inputs) == gold
    why = level_at(model, inputs.take([0]), gold[0], 3, 1).explain()
    assert "encoder" in [term.key for term in why.terms]


def test_gold_with_no_inner_span_gives_the_file_of_a_flat_layer():
    sentences, gold = banks()
    flat = [(None, *outermost(values)[1:]) for values in gold]
    marked = [tuple(v and v + NOTHING_INSIDE * (v != "O") for v in values) for values in flat]
    data = fit((sentences, flat), kind=SPANS).model.to_bytes()
    assert Container.from_bytes(data).version == 1
    assert fit((sentences, marked), kind=SPANS).model.to_bytes() == data


def test_inner_spans_leave_the_outer_model_as_it_would_be_without_them(nested):
    sentences, gold = banks()
    flat = fit((sentences, list(map(outermost, gold))), kind=SPANS).model
    assert nested.outermost.to_bytes() == flat.to_bytes()
    known = [(None, "B-WORK", f"I-WORK{LEVEL}B-LOC", None, None, None)]
    assert flat.tag(Inputs([BANK]), known)[0][1:3] == ("B-WORK", "I-WORK")


def test_the_inside_of_a_gold_span_is_open_until_it_is_turned_down_or_finished(nested):
    def tagged(*known):
        return nested.tag(Inputs([BANK]), [known], closed=True)[0]

    flat = outermost(BANK_GOLD)
    assert tagged(None, *flat[1:]) == BANK_GOLD
    assert tagged(*flat) == flat
    assert tagged(None, *flat[1:3], flat[3] + NOTHING_INSIDE, *flat[4:]) == flat


def test_gold_stays_at_every_level_even_if_it_is_deeper_or_of_a_new_type(nested):
    tokens, gold = bracketed("the [NEW [ORG [WORK [LOC Bank ] ] of Peru ] ] shut")
    unfinished = (None, *gold[1:])
    found = with_depths(nested.tag(Inputs([tokens]), [unfinished], closed=True)[0])
    assert found == [*with_depths(gold), (Span(3, 4, "LOC"), 2)]


def test_unfinished_sentences_alone_do_not_teach_that_every_inner_token_is_a_span():
    sentences, gold = banks()
    unfinished = [(None, *values[1:]) for values in gold]
    model = fit((sentences, unfinished), kind=SPANS).model
    assert model.tag(Inputs([BANK]))[0][1:] == BANK_GOLD[1:]


def test_the_insides_of_unfinished_sentences_teach_nothing():
    sentences, gold = banks()
    unmarked = [(None, *outermost(values)[1:]) for values in gold]
    model = fit((sentences * 4, gold + unmarked * 3), kind=SPANS).model
    assert model.tag(Inputs([BANK]))[0] == BANK_GOLD


def test_renaming_merging_and_deleting_types_reach_every_level(nested):
    def spans(changes):
        return to_spans(Model.from_bytes(nested.renamed(changes).to_bytes()).tag(inputs)[0])

    inputs = Inputs([BANK])
    assert spans({"ORG": "FIRM", "LOC": "CITY"}) == [Span(1, 4, "FIRM"), Span(3, 4, "CITY")]
    assert "LOC" not in [span.tag for span in spans({"LOC": None})]
    before, after = nested.decode(inputs), nested.renamed({"ORG": "FIRM"}).decode(inputs)
    assert after.confidence == pytest.approx(before.confidence)
    inputs = Inputs([bracketed("then Oslo won the match")[0]])
    assert spans({"LOC": "ORG"}).count(Span(1, 2, "ORG")) == 1


def test_held_out_scores_count_every_level():
    sentences, gold = banks()
    wrong_inside = [tuple(v.replace(LEVEL + "B-LOC", LEVEL + "B-X") for v in row) for row in gold]
    for held_out, right in ((gold, 1), (wrong_inside, 7 / 10)):
        trained = fit((sentences, gold), kind=SPANS, held_out=(Inputs(sentences), held_out))
        assert trained.steps[-1].held_out == pytest.approx(right)


def test_an_inner_explanation_names_the_enclosing_span_and_its_features_can_be_found(nested):
    inputs = Inputs([BANK])
    assert [level.around for level in levels_at(nested, inputs, BANK_GOLD, 3)] == [
        None,
        *to_spans(BANK_GOLD),
    ]
    why = level_at(nested, inputs, BANK_GOLD, 3, 1).explain("O")
    assert (why.token, why.index, why.tag) == ("Peru", 3, "B-LOC")
    terms = {term.feature: term for term in why.terms}
    assert "word is last in the enclosing span" in terms
    assert nested.matches(terms["place is the end of ORG"].key, inputs) == [(0, 3)]
    with pytest.raises(WorkbenchError, match='"shut" is in 0 spans'):
        level_at(nested, inputs, BANK_GOLD, 4, 1)
    with pytest.raises(WorkbenchError, match="no spans inside spans"):
        level_at(nested.outermost, inputs, BANK_GOLD, 3, 1)


@pytest.mark.parametrize(
    "change", [{"depth": 1}, {"depth": "2"}, {"settings": "{"}, {"layer_fields": []}]
)
def test_a_damaged_inner_model_is_refused(nested, change):
    container = Container.from_bytes(nested.to_bytes())
    header = container.header | {"inner": container.header["inner"] | change}
    with pytest.raises(WorkbenchError, match="damaged"):
        Model.from_bytes(replace(container, header=header).to_bytes())


def test_a_tagger_gives_the_outermost_tags_and_lists_all_spans(nested):
    tagger = Tagger(nested)
    assert tagger.tag(BANK) == list(outermost(BANK_GOLD))
    assert tagger.spans(BANK) == [(1, 4, "ORG"), (3, 4, "LOC")]
    assert tagger.spans([]) == []
    assert next(iter(tagger.distributions(BANK)[3])) == "I-ORG"
