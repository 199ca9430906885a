import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbench.corpus.text.phrases import PhraseMatch, Phrases, longest_first, phrase_key
from workbench.corpus.text.token_rules import token_extents


def found(entries, text):
    tokens = text.split("|")
    matches = longest_first(Phrases([map(phrase_key, entries)]).find(tokens))
    return ["|".join(tokens[start:end]) for start, end, _ in matches]


@pytest.mark.parametrize(
    ("entry", "text"),
    [
        ("folic  acid", "Folic|ACID"),
        ("co-codamol", "co|-|codamol"),
        ("co-codamol", "Co‑codamol"),
        ("St. John’s wort", "St.|John|'s|wort"),
        ("don't know", "do|n’t|know"),
        ("cannot", "can|not"),
        ("5mg", "5|mg"),
        ("北京大学", "北京|大学"),
        ("北京大学", "北|京|大|学"),
        ("กรุงเทพ", "กรุง|เทพ"),
        ("Hội An", "Hội An"),
        ("Ho\u0323\u0302i An", "HỘI|an"),
        ("Straße", "STRASSE"),
        ("İzmir", "izmir"),
        ("para\u00adcetamol", "paracetamol"),
    ],
)
def test_an_entry_matches_however_the_text_was_tokenised(entry, text):
    assert found([entry], f"a|{text}|b") == [text]


@pytest.mark.parametrize(
    ("entry", "text"),
    [("Iran", "I|ran"), ("a part", "apart"), ("codamol", "co-codamol"), ("北京", "北京大学")],
)
def test_an_entry_matches_neither_other_words_nor_part_of_a_token(entry, text):
    assert found([entry], text) == []


def test_the_longest_wins_even_if_it_starts_later():
    entries = ["new york", "york minster choir", "new"]
    assert found(entries, "New|York|Minster|Choir") == ["New", "York|Minster|Choir"]


PIECES = [
    "can",
    "not",
    "do",
    "n't",
    "'s",
    "-",
    ".",
    " ",
    " ",
    "B",
    "12",
    "é",
    "北",
    "カ",
    "l'",
    "&",
]


@given(st.lists(st.sampled_from(PIECES), min_size=1, max_size=7).map("".join).filter(str.strip))
def test_any_entry_matches_the_tokens_that_the_rules_make_of_it(text):
    tokens = [text[start:end] for start, end in token_extents(text)]
    assert PhraseMatch(0, len(tokens), 0) in Phrases([[phrase_key(text)]]).find(tokens)


WORDS = st.lists(st.sampled_from("abc"), min_size=1, max_size=4)


@given(st.lists(WORDS.map(" ".join)), WORDS, WORDS)
def test_the_matches_are_those_that_enumeration_finds(entries, first, second):
    tokens, ends = first + second, range(len(first + second) + 1)
    expected = [(i, j, 0) for i in ends for j in ends if " ".join(tokens[i:j]) in entries]
    assert Phrases.unpack(Phrases([entries]).packed).find(tokens) == expected


@pytest.mark.parametrize("packed", [b"", b"text", zlib.compress(b"\xff"), zlib.compress(b"a")[:-3]])
def test_damaged_phrases_are_refused(packed):
    with pytest.raises(ValueError):
        Phrases.unpack(packed)
