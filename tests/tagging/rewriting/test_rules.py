import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from workbench.tagging.rewriting.casing import Casing
from workbench.tagging.rewriting.lexicon import stem_of
from workbench.tagging.rewriting.rules import Rule, rules_between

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
