"""word/TAG."""

from tests.formats.files import WORDS, corpus, read, write
from workbench.corpus.sentences import Document, Sentence


def test_an_item_is_split_at_its_last_separator():
    result = read("\t1\\/2/CD 3/4/NUM //SYM \\/SYM The/at dog ran/vbd\n\n\tHe/pps\n")
    assert result.tokens == [["1/2", "3/4", "/", "\\", "The", "dog", "ran"], ["He"]]
    assert result.tags()[0] == ["CD", "NUM", "SYM", "SYM", "at", None, "vbd"]


def test_underscores_separate_too():
    result = read("New_York_NP and/or_CC __SYM\n")
    assert (result.shown, result.options.separator) == ("New_York/NP and/or/CC _/SYM", "underscore")


def test_an_untagged_fraction_or_address_keeps_its_slashes():
    result = read("Add/VERB 3/4 cup/NOUN ,/PUNCT see/VERB http://a.org/b now/ADV\n")
    assert result.tokens[0][1::4] == ["3/4", "http://a.org/b"]


def test_a_word_end_that_is_unlike_the_tags_is_reported():
    assert '"and/or" on line 1' in read("a/DT b/NN c/VB d/JJ e/RB and/or\n").notes


def test_one_item_a_line_makes_sentences_between_blank_lines():
    assert read("Dogs/NOUN\nbark/VERB\n\nHi/INTJ\n").shown == "Dogs/NOUN bark/VERB | Hi/INTJ"


def test_slash_says_what_it_cannot_hold():
    items = [Document("a"), Sentence(("Hà Nội", "!"), spaces=("", " ")), *corpus("b/X")]
    text, notes = write(items, [WORDS], "slash")
    assert text == "Hà\u00a0Nội !\nb/X\n"
    assert all(word in notes for word in ("no-break space", "spacing", "documents"))


def test_the_mark_that_ends_a_dos_file_is_not_written_inside_a_word():
    text, notes = write(corpus("a\x1ab/X c/Y"), [WORDS], "slash")
    assert read(text).tags() == [["X", "Y"]]
    assert "keeps for itself" in notes


def test_sentence_marks_are_no_words():
    result = read("<s> Mira/NNP sang/VBD </s> <s> Go/VB </s>\n<s>\nBo/NNP ran/VBD\n</s>\n")
    assert result.shown == "Mira/NNP sang/VBD | Go/VB | Bo/NNP ran/VBD"


def test_marks_end_the_sentences_of_a_file_with_a_word_on_each_line():
    result = read("###/###\nMira/N\nsang/V\n###/###\nGo/V\n###/###\n")
    assert result.shown == "Mira/N sang/V | Go/V"
    assert "Every sentence has one token" in read("Mira/N\nsang/V\n" * 3).notes


def test_lines_of_markup_around_the_sentences_are_no_tokens():
    sentence = "<Sentence id=1>\nMira_NNP sang_VBD ._SYM\n</Sentence>\n"
    result = read(f'<Corpus kind="tagged">\n{sentence * 2}</Corpus>\n')
    assert result.shown == "Mira/NNP sang/VBD ./SYM | Mira/NNP sang/VBD ./SYM"


def test_numbers_before_the_lines_are_noted():
    text = "".join(f"{n}. Mira/NNP sang/VBD\n" for n in (1, 2, 3))
    assert "Each line starts with a number" in read(text).notes
