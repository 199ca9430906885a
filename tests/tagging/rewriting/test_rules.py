import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from workbench.tagging.rewriting.casing import Casing
from workbench.tagging.rewriting.lexicon import stem_of
from workbench.tagging.rewriting.rules import Rule, RuleSet, rules_between

WORDS = st.text("abc", min_size=1, max_size=6)
LATIN = Casing(dotless=False)


@pytest.mark.parametrize(
    ("word", "value", "other", "expected"),
    [
        ("cities", "city", "ponies", "pony"),
        ("gemacht", "machen", "gesagt", "sagen"),
        ("watoto", "mtoto", "wageni", "mgeni"),
        ("Häuser", "Haus", "wälder", "wald"),
        ("puede", "poder", "vuelve", "volver"),
        ("seyn", "sein", "meyn", "mein"),
        ("книги", "книга", "реки", "река"),
    ],
)
def test_a_rule_from_one_word_rewrites_another(word, value, other, expected):
    assert expected in [rule.apply(other) for rule in rules_between(word, value, LATIN)]


def test_words_that_share_little_give_no_rule():
    assert rules_between("perro", "dog", LATIN) == rules_between("fui", "ser", LATIN) == []


def test_a_rule_must_keep_some_of_the_word():
    assert Rule("ies", "y").apply("ies") is None
    assert Rule("t", "en", "ge").apply("get") is None


def test_a_mark_that_a_rule_adds_is_composed_with_its_letter():
    assert Rule("", "\u0301").apply("ba") == unicodedata.normalize("NFC", "bá")


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.text("abc", min_size=1, max_size=7), st.text("abc", min_size=1, max_size=7))
def test_every_rule_gives_the_value_that_it_was_learned_from(word, value):
    assert all(rule.apply(word) == value for rule in rules_between(word, value, LATIN))


def test_the_letters_decide_whether_i_is_turkish():
    turkish = Casing.of(["Işık", "ılık", "için", "kapı"])
    english = Casing.of(["I", "think", "It", "is", "in", "Diyarbakır"])
    assert (turkish.lower("IŞIK İçin"), turkish.capitalised("izmir")) == ("ışık için", "İzmir")
    assert (english.lower("It İs"), english.capitalised("it")) == ("it is", "It")


@pytest.mark.parametrize(
    ("gloss", "stem"),
    [("dog.PL", "dog"), ("3SG-go.out-PST", "go.out"), ("1PL.EXCL", "1PL.EXCL"), ("犬-PL", "犬")],
)
def test_a_stem_is_a_gloss_without_its_grammatical_labels(gloss, stem):
    assert stem_of(gloss) == stem


@pytest.mark.parametrize(("nouns", "tried"), [(99, True), (100, False)])
def test_a_rule_isnt_tried_on_a_part_of_speech_for_which_it_has_often_failed(nouns, tried):
    examples = [(word, "VERB", word, word[:-3]) for word in ("walking", "talking")]
    examples += [(f"th{n}ing", "NOUN", f"th{n}ing", f"th{n}ing") for n in range(nouns)]
    rules = RuleSet.learn(0, examples, LATIN, 10)
    for pos, expected in {"VERB": True, "ADJ": True, "": True, "NOUN": tried}.items():
        made = rules.rewritings("singing", "singing", pos, only_keep=False, capital=False)
        assert made.values == ["singing", "sing"][: 1 + expected]


@given(st.lists(st.tuples(WORDS, WORDS), max_size=12), WORDS)
def test_a_rule_set_gives_what_its_rules_give_one_by_one(pairs, text):
    rules = RuleSet.learn(0, [(word, "", word, value) for word, value in pairs], LATIN, 10)
    usable = [rule for rule, support in rules.support.items() if support.only != text]
    expected = [text, *filter(None, (rule.apply(text) for rule in usable))]
    made = rules.rewritings(text, text, "", only_keep=False, capital=False)
    assert sorted(made.values) == sorted(expected)
