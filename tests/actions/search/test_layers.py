"""Searches that combine layers, reach into nested spans, or ask for an origin. And the lexicon."""

import csv
import random
from dataclasses import replace

import pytest

from tests.gui import spanish
from workbench.actions.editing import annotate
from workbench.actions.editing.origins import set_own_name
from workbench.actions.search import hits as search
from workbench.actions.search.lexicon import export_lexicon, filtered, read_lexicon
from workbench.corpus.features import with_pair
from workbench.corpus.progress import Progress
from workbench.corpus.queries import (
    LayerCondition,
    Match,
    Order,
    OriginCondition,
    Query,
    QueryTerm,
    SetBy,
    State,
)
from workbench.corpus.spans import Span, from_spans, to_spans, with_depths
from workbench.store import schema
from workbench.store.database import to_json
from workbench.store.history import write_rows

LAST = 19  # Ana sale del banco .


@pytest.fixture
def project(tmp_path):
    with spanish.make_project(tmp_path / "spanish.workbench") as made:
        yield made


def on(project, name, label, **how):
    return LayerCondition(project.tagsets.layer(name).id, label, **how)


def find(project, name, *conditions, before=(), origin=None, **term):
    query = Query(QueryTerm(conditions=conditions, **term), before, origin=origin)
    return search.find(project, project.tagsets.layer(name), query, Progress())


def words(project, hits):
    tokens = project.text.tokens(hits.table[:, 0].tolist())
    return [" ".join(tokens[id_][start:end]) for id_, start, end, _ in hits.table.tolist()]


def gold(project, name, id_):
    return project.views.annotated(project.tagsets.layer(name), [id_])[0].gold


def set_gold(project, name, values):
    with project.edit("Set") as edit:
        project.gold.write(edit, project.tagsets.layer(name), values)


def suggest(project, name, id_, values):
    layer = project.tagsets.layer(name)
    codes = to_json(project.tagsets.codes(layer).encode(values))
    row = (id_, layer.id, 1, 1, 5000, codes, to_json([5000] * len(values)))
    with project.database.transaction():
        write_rows(project.database, schema.suggestion, [row])


def test_conditions_on_several_layers_must_all_hold(project):
    def found(*conditions, **rest):
        return sorted(set(words(project, find(project, "upos", *conditions, **rest))))

    assert found(on(project, "lemma", "EL")) == ["el", "la", "las", "los"]
    assert found(on(project, "lemma", "el"), on(project, "feats", "Number=Plur")) == ["las", "los"]
    assert found(on(project, "feats", "Number", negated=True)) == [".", "Ana"]
    assert found(on(project, "feats", "_"), on(project, "names", "PER")) == ["Ana"]
    assert found(on(project, "lemma", "coc", match=Match.START), tag="VERB") == ["cocina"]
    assert found(on(project, "lemma", "^c.*ar$", match=Match.PATTERN)) == [
        "canta",
        "cantan",
        "cocina",
    ]
    after_plural = (QueryTerm(conditions=(on(project, "feats", "Gender=Fem|Number=Plur"),)),)
    assert found(tag="NOUN", before=after_plural) == ["casas", "mesas"]
    assert found(LayerCondition(99, "gone")) == []


def test_features_and_text_are_found_as_suggestions_too(project):
    suggest(project, "lemma", LAST, ["Ana", "salir", None, 'ban"co', "."])
    assert words(project, find(project, "lemma", state=State.DOUBTFUL)) == [
        "Ana",
        "sale",
        "banco",
        ".",
    ]
    assert words(project, find(project, "upos", on(project, "lemma", 'ban"co'))) == ["banco"]
    verbs = find(project, "lemma", on(project, "upos", "VERB"))
    layer = project.tagsets.layer("lemma")
    ordered = search.ordered(project, layer, verbs, Order.TAG, Progress())
    counts = search.tally(project, layer, ordered, Progress()).counts()
    assert counts == {"brillar": 6, "cantar": 4, "cocinar": 2, "mirar": 4}
    assert [word[:2] for word in words(project, ordered)] == ["br"] * 6 + ["ca"] * 4 + [
        "co"
    ] * 2 + ["mi"] * 4


def test_a_bulk_edit_of_one_feature_keeps_the_others(project):
    hits = find(project, "feats", on(project, "lemma", "casa"))
    layer = project.tagsets.layer("feats")
    search.retag_hits(project, layer, hits, lambda old: with_pair(old, "Gender=Masc"), Progress())
    assert gold(project, "feats", 1)[1] == "Gender=Masc|Number=Sing"
    assert gold(project, "feats", 2)[:2] == ("Gender=Fem|Number=Plur", "Gender=Masc|Number=Plur")


def test_every_level_of_random_nested_spans_is_found_and_counted(project):
    chance, layer, values = random.Random(0), project.tagsets.layer("names"), {}
    for id_, tokens in project.text.tokens(range(1, LAST + 1)).items():
        spans = []
        for _ in range(5):
            span = Span(
                *sorted(chance.sample(range(len(tokens) + 1), 2)), chance.choice(["PER", "LOC"])
            )
            if span not in spans and not any(map(span.crosses, spans)):
                spans.append(span)
        values[id_] = from_spans(spans, ["O"] * len(tokens))
    set_gold(project, "names", values)
    every = [(id_, s, depth) for id_ in values for s, depth in with_depths(values[id_])]
    assert max(depth for *_, depth in every) > 1
    assert find(project, "names", tag="LOC").table.tolist() == [
        [id_, s.start, s.end, depth] for id_, s, depth in every if s.tag == "LOC"
    ]
    hits = find(project, "names", in_span=True)
    counted = search.tally(project, layer, hits, Progress())
    assert [counted.names[n] for n in counted.tags] == [s.tag for _, s, _ in every]

    search.retag_hits(project, layer, find(project, "names", tag="LOC"), "ORG", Progress())
    search.retag_hits(project, layer, find(project, "names", tag="PER"), None, Progress())
    left = [(id_, s) for id_ in values for s in to_spans(gold(project, "names", id_))]
    assert sorted(left) == sorted(
        (id_, replace(s, tag="ORG")) for id_, s, _ in every if s.tag == "LOC"
    )


def test_a_span_suggested_inside_a_gold_one_is_a_hit_of_its_own(project):
    outer, inner = Span(2, 4, "ORG"), Span(2, 4, "LOC")
    set_gold(project, "names", {LAST: from_spans([outer], [None] * 5)})
    suggest(project, "names", LAST, from_spans([outer, inner], ["O"] * 5))
    hits = find(project, "names", state=State.SUGGESTED, in_span=True)
    assert hits.table.tolist() == [[LAST, 2, 4, 1]]
    search.retag_hits(project, project.tagsets.layer("names"), hits, "PER", Progress())
    assert to_spans(gold(project, "names", LAST)) == [outer, Span(2, 4, "PER")]


def test_gold_is_found_by_who_set_it_and_how(project):
    layer = project.tagsets.layer("upos")
    (seen,) = project.views.annotated(layer, [LAST])
    tags = ("PROPN", "VERB", "ADP", "NOUN", "PUNCT")
    seen = replace(seen, suggested=tags, confidence=(0.5, 0.69, 0.7, 0.4, 1.0))
    set_own_name(project, "Ana")
    annotate.accept(project, layer, seen, 0, 1)
    annotate.set_tag(project, layer, seen, 3, 4, "X")
    set_own_name(project, "Bo")
    annotate.accept_sentence(project, layer, seen)

    def found(*origin):
        return words(project, find(project, "upos", origin=OriginCondition(*origin)))

    assert found(SetBy.ACCEPTED_SENTENCE, None, 70) == ["sale"]
    assert found(SetBy.ACCEPTED) == ["Ana", "sale", "del", "."]
    assert found(None, "Ana") == ["Ana", "banco"]
    assert found(SetBy.CORRECTED) == ["banco"]
    assert len(found(SetBy.UNKNOWN)) == project.gold.tokens(layer) - 5


def test_the_lexicon_counts_each_analysis_and_knows_where_it_is(project, tmp_path):
    set_gold(project, "lemma", {LAST: ("=ana", None, None, None, None)})
    suggest(project, "lemma", LAST, ["Ana", "salir", None, None, None])
    lexicon = read_lexicon(project, project.tagsets.layers(), Progress())
    assert [layer.name for layer in lexicon.layers] == ["upos", "feats", "lemma"]
    assert sum(each.count for each in lexicon.analyses) == project.gold.tokens(lexicon.layers[2])
    ambiguous = filtered(lexicon.analyses, "", ambiguous=True)
    assert [(each.word, each.values[2], each.count) for each in ambiguous] == [
        ("Ana", "Ana", 4),
        ("Ana", "=ana", 1),
        ("cocina", "cocinar", 2),
        ("cocina", "cocina", 2),
    ]
    assert lexicon.occurrences(ambiguous[2]).table[:, :2].tolist() == [[5, 1], [13, 1]]
    assert [each.word for each in filtered(lexicon.analyses, "EL", ambiguous=False)] == [
        "el",
        "la",
        "las",
        "los",
    ]
    suggested = read_lexicon(project, lexicon.layers, Progress(), suggestions=True)
    assert {a.word for a in suggested.analyses} - {a.word for a in lexicon.analyses} == {"sale"}

    (note,) = export_lexicon(tmp_path / "words.csv", lexicon.layers, ambiguous[:2])
    assert "apostrophe" in note
    assert list(csv.reader((tmp_path / "words.csv").read_text("utf-8-sig").splitlines())) == [
        ["word", "upos", "feats", "lemma", "count"],
        ["Ana", "PROPN", "_", "Ana", "4"],
        ["Ana", "", "", "'=ana", "1"],
    ]
