from dataclasses import replace

import pytest

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import FEATURES, SPANS
from workbench.corpus.progress import Progress
from workbench.corpus.spans import Span, from_spans, to_spans
from workbench.corpus.text.phrases import PhraseList, Phrases
from workbench.tagging.container import Container
from workbench.tagging.features.templates import FeatureSet, Template
from workbench.tagging.inputs import Inputs
from workbench.tagging.model import Model
from workbench.tagging.settings import Settings
from workbench.tagging.training import train

# Only the list tells the drugs from the rest: no word occurs twice, and all have one shape.
PAIRS = [(f"x{a}", f"y{a}") for a in "abcdefghijklmnopqrstuvwxyz"]
DRUGS = tuple(map(" ".join, PAIRS[::2]))
LIST = PhraseList("drugs", ("DRUG",), Phrases([DRUGS]))
WORD = (Template("bias"), Template("word"))
SEEN = [("take", *pair, "now") for pair in PAIRS[:24]]
NEW = Inputs([("take", *pair, "now") for pair in PAIRS[24:]])
DRUG, NOTHING = ("O", "B-DRUG", "I-DRUG", "O"), ("O",) * 4


def trained(templates=WORD, lists=(LIST,), kind=SPANS, gold=(DRUG, NOTHING), **settings):
    chosen = Settings(features=FeatureSet("own", templates), **settings)
    model = train(Inputs(SEEN, lists=lists), list(gold) * 12, kind, chosen, Progress()).model
    return Model.from_bytes(model.to_bytes())


@pytest.mark.parametrize("settings", [{}, {"model": "memm"}, {"optimizer": "lbfgs"}])
def test_a_saved_model_finds_entries_that_it_never_saw(settings):
    assert trained(**settings).tag(NEW) == [DRUG, NOTHING]


def test_an_explanation_names_the_list_and_its_key_finds_the_matches():
    model = trained()
    why = model.explain(NEW.take([0]), 1, "O")
    terms = {term.feature: term for term in why.terms}
    assert 'word continues a phrase in the list "drugs"' in terms
    assert model.matches(terms['word is in the list "drugs"'].key, NEW) == [(0, 1)]


@pytest.mark.parametrize("paired", [False, True])
def test_a_word_list_template_matches_phrases(paired):
    template = Template("word_list", name="drugs", words=DRUGS, with_previous_tag=paired)
    assert trained((*WORD, template), lists=()).tag(NEW) == [DRUG, NOTHING]


def test_a_model_of_features_learns_from_a_template_of_phrases():
    gold = [("_", "Drug=Yes", "Drug=Yes", "_"), ("_",) * 4]
    assert trained((*WORD, Template("word_list", words=DRUGS)), (), FEATURES, gold).tag(NEW) == gold


def test_inner_spans_learn_from_a_list_that_the_file_holds_once():
    outer, inner = Span(0, 4, "ORDER"), Span(1, 3, "DRUG")
    model = trained(gold=[from_spans(spans, NOTHING) for spans in ([outer, inner], [outer])])
    assert list(map(to_spans, model.tag(NEW))) == [[outer, inner], [outer]]
    assert model.to_bytes().count(LIST.phrases.packed) == 1


def test_only_phrases_need_the_second_format():
    words = Template("word_list", words=("xa", "xc"))
    versions = [
        Container.from_bytes(trained((*WORD, template), lists=()).to_bytes()).version
        for template in (words, replace(words, words=DRUGS))
    ]
    assert versions == [1, 2]


@pytest.mark.parametrize("listed", [[7], [["a", ["X", "Y"]]], [["a", [3]]], [None], "a"])
def test_a_model_whose_lists_are_damaged_is_refused(listed):
    container = Container.from_bytes(trained().to_bytes())
    container.header["lists"] = listed
    with pytest.raises(WorkbenchError, match="damaged"):
        Model.from_bytes(container.to_bytes())
