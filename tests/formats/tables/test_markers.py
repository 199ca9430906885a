"""Rows that mark sentences, and other habits of tables that people keep by hand."""

import pytest

from tests.formats.files import read, refusal

FIRST, SECOND = "Mira\tB-PER\nsang\tO\n", "We\tO\nleft\tO\nVarn\tB-LOC\n"
SHOWN = "Mira/B-PER sang/O | We/O left/O Varn/B-LOC"


@pytest.mark.parametrize(
    "text",
    [
        f"{FIRST}-----\n{SECOND}-----\n",
        f"{FIRST}\xa0\n{SECOND}\xa0\n",
        f"{FIRST}NA\tNA\n{SECOND}NA\tNA\n",
        f"{FIRST}<utt>\n{SECOND}<utt>\n",
        f"{FIRST}###\t###\n{SECOND}###\t###\n",
        f"<S>\t<S>+Start\n{FIRST}</S>\t</S>+End\n<S>\t<S>+Start\n{SECOND}</S>\t</S>+End\n",
        f"meta\t4\tneutral\n{FIRST}\nmeta\t9\tpositive\n{SECOND}",
        f"###PAPER:101\n\n{FIRST}\n###PAPER:102\n\n{SECOND}",
        f"#doc1\n{FIRST}\n#doc2\n{SECOND}",
        f"Sentence 1:\n{FIRST}\nSentence 2:\n{SECOND}",
        f"Sentence 1:\n{FIRST}\nSentence 2:\n{SECOND}".replace("\t", " "),
        f"<Sentence id='1'>\n{FIRST}</Sentence>\n<Sentence id='2'>\n{SECOND}</Sentence>\n",
        f"Mira sang\t\n{FIRST}\t\nWe left Varn\t\n{SECOND}",
        f"<title>A day out</title>\n-DOCSTART-\n<s>\n{FIRST}</s>\n<s>\n{SECOND}</s>\n",
    ],
)
def test_a_row_that_marks_a_sentence_is_no_token(text):
    result = read(text)
    assert result.shown == SHOWN
    assert "marks a sentence's start or end" in result.notes


def test_a_heading_is_kept_as_a_comment():
    result = read(f"meta\t4\tneutral\n{FIRST}\nmeta\t9\tpositive\n{SECOND}")
    assert result.written() == f"# meta 4 neutral\n{FIRST}\n# meta 9 positive\n{SECOND}\n"


def test_such_rows_are_tokens_where_they_have_tags_or_others_have_none():
    assert read("---\tPUNCT\nhi\tINTJ\n---\tPUNCT\n").tokens == [["---", "hi", "---"]]
    partly = read("We\tPRON\nsang\n#gig24\n\nIt\tPRON\nrained\tVERB\n---\n")
    assert partly.tokens == [["We", "sang", "#gig24"], ["It", "rained", "---"]]


def test_a_comment_may_have_two_hashes_and_a_tab():
    assert read(f"## s-1\tMira sang\n{FIRST}\n## s-2\tWe left Varn\n{SECOND}").shown == SHOWN


@pytest.mark.parametrize(
    ("name", "one", "two"), [("tweet_id", "abc", "xyz"), ("text", "Mira sang .", "We left Varn")]
)
def test_a_column_that_stays_the_same_through_a_sentence_ends_it(name, one, two):
    rows = [f"{key}\t{row}" for key, x in ((one, FIRST), (two, SECOND)) for row in x.splitlines()]
    result = read(f"{name}\tword\tlabel\n" + "\n".join(rows))
    assert (result.shown, list(result.kinds)) == (SHOWN, ["tags"])


def test_a_column_of_short_lists_is_not_a_column_of_sentences():
    result = read("Mira\tPER\t[]\nsang\tEPS\t[Agent]\n.\tNIL\t[]\n\nWe\tPRO\t[]\nleft\tEPS\t[]\n")
    assert result.tokens == [["Mira", "sang", "."], ["We", "left"]]


def test_a_row_with_its_spans_both_as_tags_and_as_offsets_keeps_its_tokens():
    text = (
        "text\ttokens\ttags\tentities\n"
        "Mira's tune\t[\"Mira's\", \"tune\"]\t['B-PER', 'O']\t[(0, 6, 'PER')]\n"
        "We left Varn\t['We', 'left', 'Varn']\t['O', 'O', 'B-LOC']\t[(8, 12, 'LOC')]\n"
    )
    assert read(text).shown == "Mira's/B-PER tune/O | We/O left/O Varn/B-LOC"


def test_words_may_have_their_tags_after_a_backslash_in_one_cell():
    text = "ID\tValue\ns1\tnalu\\N_NN soma\\V_VM .\\RD_PUNC\ns2\ttepi\\N_NNP ka\\PSP ro\\V_VM\n"
    assert read(text).shown == "nalu/N_NN soma/V_VM ./RD_PUNC | tepi/N_NNP ka/PSP ro/V_VM"


def test_a_pair_on_each_line_as_python_prints_it():
    text = "('Mira', 'NNP')\n(\"'s\", 'POS')\n(',', ',')\n\n('Go', 'VB')\n"
    assert read(text).shown == "Mira/NNP 's/POS ,/, | Go/VB"
    assert "line 6: expected a pair" in refusal(text + "('on', 'RP', 1)\n")


def test_an_arrow_between_word_and_tag_is_no_layer():
    assert list(read("Mira -> NNP\nsang -> VBD\nit -> PRP\n\n" * 4).kinds) == ["tags"]


def test_a_wide_space_before_the_tags_is_named():
    assert "U+3000" in refusal("林\u3000B-PER\n唱\u3000O\n歌\u3000O\n\n他\u3000O\n")


def test_a_language_code_on_every_token_is_noted():
    assert 'starts with "de:"' in read("de:Mira\tB-PER\nde:sang\tO\n\n" * 4).notes


@pytest.mark.parametrize(
    "tags",
    ["B_PER I_PER O", "PER-B PER-I O", "PER_B PER_I o", "b-PER i-PER 0", "[B-PER] [I-PER] [O]"],
)
def test_span_tags_in_another_spelling_are_noted_and_read_once_a_scheme_is_chosen(tags):
    text = "".join(map("{}\t{}\n".format, ["Mira", "Holt", "sang"], tags.split()))
    assert read(text).tags() == [tags.split()]
    assert 'choose the scheme "iob2"' in read(text).notes
    assert read(text, scheme="iob2").shown == "Mira/B-PER Holt/I-PER sang/O"


def test_a_few_mistyped_tags_among_span_tags_are_noted():
    text = f"{FIRST}\n{SECOND}\nIt\to\nis\tPER\nso\tLOC\n"
    assert "has tags like those of spans" in read(text).notes


def test_a_space_after_a_prefix_is_no_part_of_the_type():
    assert read("Mira\tB-PER\nHolt\tI- PER\nsang\tO\n").spans() == ["Mira Holt/PER"]


def test_tabs_that_only_line_up_the_columns_are_read_as_one():
    result = read("Mira\t\tB-PER\nwhispered\tO\nit\t\t\tO\n\nGo\t\tO\n")
    assert (result.shown, list(result.kinds)) == ("Mira/B-PER whispered/O it/O | Go/O", ["tags"])


def test_two_columns_that_are_filled_in_turn_are_not_made_one():
    text = "Mira\tNNP\nsang\t\tpast\nOskar\tNNP\nleft\t\tpast\nit\t\tnone\n"
    assert "expected 3 columns" in refusal(text)


@pytest.mark.parametrize("row", ["{0},{1},{2}", "{1},{2}"])
def test_rows_with_no_token_end_the_sentences_if_they_follow_full_stops(row):
    cells = [("Go", "O"), (".", "O"), ("", "O"), ("Mira", "B-PER"), ("!", "O"), ("", "O")] * 2
    text = "\n".join(row.format(n, *each) for n, each in enumerate(cells))
    assert read(text).tokens == [["Go", "."], ["Mira", "!"]] * 2


def test_sentences_that_run_along_the_rows_are_not_tokens():
    text = "Mira,sang,it,well\nNNP,VBD,PRP,RB\nWe,all,left,the,hall\nPRP,DT,VBD,DT,NN\n"
    assert "Transpose it" in refusal(text, format="columns", separator="tab")


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("小0\tB-PER\n林1\tI-PER\n唱0\tO\n歌1\tO\n\n" * 3, "a character and a digit"),
        ("Mira /NNP\nsang /VBD\nwell /RB\n\n" * 3, "start with a slash"),
        ("word,iob,type\nMira,B,PER\nHolt,I,PER\nsang,O,\n", "Column 2 has B, I and O"),
    ],
)
def test_cells_that_hold_more_or_less_than_a_token_or_a_tag_get_a_note(text, note):
    assert note in read(text).notes


def test_a_column_of_readings_isnt_the_main_layer():
    rows = ["猫 名詞 ねこ", "が 助詞 が", "走 動詞 はし", "る 語尾 る"]
    shown = "猫/名詞 が/助詞 走/動詞 る/語尾"
    assert read("\n".join(rows).replace(" ", "\t") + "\n").shown == shown
    assert read(" ".join(row.replace(" ", "/") for row in rows * 2) + "\n").shown.startswith(shown)


def test_tags_after_a_hyphen_arent_read_as_prose():
    assert "between a word and its tag" in refusal(
        "Mira-nnp sang-vbd well-rb .-.\nWe-prp left-vbd the-dt town-nn early-rb .-.\n"
    )
