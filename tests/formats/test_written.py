import io

import pytest

from tests.word_samples import SPANISH, parsed
from workbench.corpus.sentences import Sentence
from workbench.corpus.text.tokenise import split_text
from workbench.corpus.text.words import SplitBy
from workbench.formats.multiwords import written_text
from workbench.formats.options import ReadOptions
from workbench.formats.reading import read_corpus
from workbench.formats.written import as_raw_text, as_written, with_words


@pytest.mark.parametrize("line", SPANISH)
def test_other_words_leave_the_text_as_it_was_written(line):
    split = parsed(line)
    (before,) = split_text(split.text + " \n")
    after = with_words(before, split, SplitBy.TOKENISER)
    assert (list(after.tokens), after.spaces[-1]) == (split.words, " \n")
    assert written_text(after) == split.text
    assert as_written(after) == split


@pytest.mark.parametrize(
    ("tokens", "text"),
    [
        ("我们 在 2020 年 去 ， 好 。", "我们在2020年去，好。"),
        ('He said " do n\'t " ( twice ) , I think .', 'He said "don\'t" (twice), I think.'),
        ("¿ Viene l' ami ?", "¿Viene l'ami?"),
    ],
)
def test_spacing_is_guessed_for_tokens_that_have_none(tokens, text):
    guessed = as_raw_text(Sentence(tuple(tokens.split())))
    assert (guessed.text, guessed.words) == (text, tokens.split())


@pytest.mark.parametrize(
    ("text", "options", "warns"),
    [
        ("我们今天去学校。", {}, True),
        ("我们今天去学校。", {"text_mode": "lines"}, True),
        ("แมวกินปลาหมากินข้าวเด็กชอบแมว", {}, True),
        ('{"text": "我们今天去学校。", "label": [[0, 2, "PER"]]}', {}, True),
        ("我们今天去学校。", {"text_mode": "characters"}, False),
        ("我们 今天 去 学校 。", {}, False),
        ("We went to 北京 today.", {}, False),
    ],
)
def test_reading_says_when_rules_split_a_script_without_spaces(text, options, warns):
    with read_corpus(io.BytesIO(text.encode()), ReadOptions(**options)) as reading:
        assert len(list(reading)) == 2
        assert any("split by rule" in note for note in reading.notes) == warns
