import random
import unicodedata
from collections import Counter
from contextlib import suppress
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.word_samples import CHINESE, JAPANESE, SPANISH, THAI, UNSEEN_CHINESE, VIETNAMESE, parsed
from workbench.corpus.errors import Cancelled, WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.text.words import word_f1
from workbench.formats.written import by_rule
from workbench.tagging.container import Container
from workbench.tagging.tokeniser.cohesion import Cohesion
from workbench.tagging.tokeniser.contractions import Contractions
from workbench.tagging.tokeniser.lexicon import KnownWords
from workbench.tagging.tokeniser.model import LearnedTokeniser
from workbench.tagging.tokeniser.pieces import Cutter
from workbench.tagging.tokeniser.training import train_tokeniser

EVERYTHING = (*CHINESE, *THAI, *JAPANESE, *VIETNAMESE, *SPANISH)


@cache
def learned(*lines):
    return train_tokeniser(list(map(parsed, lines)), Progress())


@pytest.mark.parametrize(
    ("lines", "unseen"),
    [
        *((CHINESE, line) for line in UNSEEN_CHINESE),
        (THAI, "แมว|ชอบ|ข้าว"),
        (JAPANESE, "いぬ|は|さかな|を|たべる|。"),
        (VIETNAMESE, "Giáo_viên đi thư_viện mới|."),
        (SPANISH, "Del=De+el parque AL=A+EL mercado|."),
        (SPANISH, "Quiero beberlo=beber+lo ahora|."),
    ],
)
def test_it_finds_the_words_of_a_sentence_that_it_never_saw(lines, unseen):
    expected = parsed(unseen)
    assert by_rule(expected.text) != expected
    assert learned(*lines).split([expected.text]) == [expected]


def test_where_the_rules_were_never_wrong_they_decide():
    text = "Dr. Lee's e-mail, a@b.org, costs 3.50 (or so). แมวกินปลา"
    assert learned(*CHINESE).split([text]) == [by_rule(text)]
    assert learned("Dogs bark|.").split([text]) == [by_rule(text)]


def test_accents_may_be_composed_or_not():
    tokeniser = learned(*VIETNAMESE, "Thé=Té+e va|.")
    expected = parsed(unicodedata.normalize("NFD", "Tôi thích thư_viện|."))
    assert tokeniser.split([expected.text]) == [expected]
    assert tokeniser.split(["The\u0301 va."])[0].words[:2] == ["Té", "e"]


def test_no_word_holds_a_line_break():
    (split,) = learned(*VIETNAMESE).split(["Tôi gặp học\nsinh"])
    assert split.words[-2:] == ["học", "sinh"]


@given(
    st.lists(st.text("我们学校กินปลาねこ del verlo'.\n\t\u200b\u0301İß😀1", max_size=30), max_size=4)
)
def test_tokens_hold_all_but_the_spacing_whatever_is_split_with_them(texts):
    tokeniser = learned(*EVERYTHING)
    for text, split in zip(texts, tokeniser.split(texts), strict=True):
        assert [split] == tokeniser.split([text])
        edges = [0, *(edge for token in split.tokens for edge in token[:2]), len(text)]
        assert edges == sorted(edges)
        between = "".join(text[a:b] for a, b in zip(edges[::2], edges[1::2], strict=True))
        assert not between.strip(" \n\t\u200b")
        assert all(word and not set(word) & set("\n\t") for word in split.words)


def test_a_text_may_have_more_pieces_than_a_sentence_has_tokens():
    long = parsed("|".join(["我们|喜欢|咖啡|学校"] * 1_300))
    tokeniser = train_tokeniser([long, *map(parsed, CHINESE)], Progress())
    assert tokeniser.split([long.text]) == [long]


def test_context_decides_whether_an_ambiguous_form_is_a_contraction():
    lines = [
        "Je parle des=de+les enfants",
        "Il parle des=de+les chats",
        "Je vois des enfants",
        "Il mange des pommes",
        "Je vois des chats",
    ]
    found = learned(*lines * 2).split(["Il parle des pommes", "Il vois des pommes"])
    assert [split.words[2] for split in found] == ["de", "des"]


def test_contractions_generalise_by_their_endings_and_their_marks():
    forms = {
        "bindee": ("bindi", "a"),
        "lekkee": ("lekki", "a"),
        "ո՞վ": ("ով", "՞"),
        "ո՞ր": ("որ", "՞"),
    }
    contractions = Contractions.learn(forms.items())
    assert contractions.words_of("Naanee", suspected=True) == ("Naani", "a")
    assert contractions.words_of("naanee", suspected=False) == ("naanee",)
    assert contractions.words_of("ի՞նչ", suspected=False) == ("ինչ", "՞")


def test_the_lexicon_gives_the_longest_matches_but_not_a_sentences_own():
    (pieces,) = Cutter().pieces(["大学生活"])
    lexicon = KnownWords(Counter(["大学", "大学生", "生活", "生活"]))
    assert lexicon.matches(pieces) == ("300", "023", "230", "020")
    assert lexicon.matches(pieces, ["大学生", "生活"]) == ("200", "020", "200", "020")


def test_cohesion_grades_pairs_by_frequency_and_mutual_information():
    texts = list(Cutter().pieces(["咖啡", "咖啡", "咖啡", "的茶", "的茶", "的" * 22, "喝水"]))
    grades = Cohesion.learn(texts, {"|字字"}).grades
    # log2(3 × 34 / 9) is 3.5 bits, and log2(2 × 34 / 48) is 0.5. A grade is two bits wide.
    assert (grades["咖\t啡"], grades["的\t茶"]) == (5 + 1, 0)
    assert "喝\t水" not in grades


def test_word_f1_counts_words_in_their_places():
    gold, found = parsed("我们|去 del=de+el x"), parsed("我|们|去 del x")
    assert word_f1([gold], [found]) == 2 * 2 / (5 + 5)
    assert word_f1([parsed("verlo=ver+lo")], [parsed("ver|lo")]) == 1


def test_its_file_is_the_same_each_time_and_splits_alike():
    tokeniser, texts = learned(*EVERYTHING), [parsed(line).text for line in EVERYTHING]
    data = tokeniser.to_bytes()
    assert LearnedTokeniser.from_bytes(data).split(texts) == tokeniser.split(texts)
    assert train_tokeniser(list(map(parsed, EVERYTHING)), Progress()).to_bytes() == data


def test_an_altered_file_is_refused_or_works():
    data, texts = learned(*EVERYTHING).to_bytes(), [parsed(line).text for line in EVERYTHING]
    draw, refused = random.Random(0), 0
    for name in list(Container.from_bytes(data).arrays) * 4:
        container = Container.from_bytes(data)
        array = container.arrays[name] = np.append(container.arrays[name], np.uint8(0))[:-1]
        if len(array):
            array[draw.randrange(len(array))] = draw.choice([0, 9, 10, 200])
        refused += 1
        with suppress(WorkbenchError):
            found = LearnedTokeniser.from_bytes(container.to_bytes()).split(texts)
            assert all(word for split in found for word in split.words)
            refused -= 1
    assert refused > 20


def test_learning_can_be_cancelled():
    progress = Progress(lambda _: progress.cancel())
    with pytest.raises(Cancelled):
        train_tokeniser(list(map(parsed, CHINESE)), progress)
