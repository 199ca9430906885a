import pytest

from tests.corpus_builder import fill, seen
from tests.tagging.nesting.samples import banks, bracketed
from workbench.actions.modelling.explain import ranked_tags
from workbench.actions.modelling.questions import Question, Topic, answer
from workbench.actions.modelling.retag import retag
from workbench.actions.modelling.training import train_layer
from workbench.actions.review.suspects import find_suspects
from workbench.corpus.kinds import SPANS
from workbench.corpus.progress import Progress
from workbench.corpus.scores import LabelCounts, score
from workbench.corpus.spans import NOTHING_INSIDE, Span, outermost, to_spans
from workbench.tagging.settings import Settings

BANK, GOLD = bracketed("the [ORG Bank of [LOC Peru ] ] shut early")


def with_banks(project, *more):
    pairs = [*zip(*banks(), strict=True), *more]
    layer, ids = fill(project, [" ".join(tokens) for tokens, _ in pairs], "names", SPANS)
    with project.edit("Tag") as edit:
        project.gold.write(edit, layer, dict(zip(ids, (gold for _, gold in pairs), strict=True)))
    return layer, ids[-1]


def test_a_span_is_suggested_inside_a_gold_one_and_every_question_reaches_it(project):
    layer, last = with_banks(project, (BANK, (None, *outermost(GOLD)[1:])))
    model = train_layer(project, layer, Settings(), Progress())
    retag(project, model, Progress())
    sentence = seen(project, layer, last)
    assert sentence.shown == GOLD
    assert ranked_tags(project, layer, sentence, 3, model, level=1)[0] == "LOC"
    why, lattice, ranked = (
        answer(Question(model, sentence, 3, None, topic, True, level=1)) for topic in Topic
    )
    inner = ("O", "O", "O", "B-LOC", "O", "O")
    assert (why.around, why.explanation.best) == (Span(1, 4, "ORG"), inner)
    assert lattice.lattice.best == ranked.sequences[0][0] == inner
    assert lattice.lattice.marginals.sum(axis=1) == pytest.approx(1)
    beyond = answer(Question(model, sentence, 5, None, Topic.WHY, True, level=1))
    assert "is in 0 spans" in beyond.problem


@pytest.mark.parametrize(
    "wrong",
    [
        "the [ORG Bank of Peru ] shut early",
        "the [ORG Bank of [WORK Peru ] ] shut early",
        "the [WORK Bank of [LOC Peru ] ] shut early",
    ],
)
def test_an_error_at_either_level_is_a_suspect_whose_remedy_keeps_the_other(project, wrong):
    layer, last = with_banks(project, bracketed(wrong))
    first = find_suspects(project, layer, Progress())[0]
    assert (first.sentence_id, first.start, first.proposed) == (last, 1, GOLD[1:4])


def test_a_span_suggested_where_the_inside_is_unknown_is_not_scored():
    flat = outermost(GOLD)
    turned_down = (None, *flat[1:3], flat[3] + NOTHING_INSIDE, *flat[4:])
    for gold, wrong in (((None, *flat[1:]), 0), (turned_down, 1), (flat, 1)):
        scores = score(SPANS, [(BANK, gold, GOLD)])
        assert scores.overall == LabelCounts(1, 1, 1 + wrong)
        assert scores.inner == LabelCounts(0, 0, wrong)
        assert (scores.accuracy == 1) == (not wrong)
    assert len(to_spans(GOLD)) == score(SPANS, [(BANK, GOLD, GOLD)]).overall.right
