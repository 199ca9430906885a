import pytest

from tests.formats.files import read, refusal
from workbench.formats.kept import sentence_facts

SIMPLE = r"""\_sh v3.0  400  Text

\ref 001
\tx nalu  tepi  soma
\mb nalu  tepi  soma
\ge child fish  see
\ps n     n     v
\ft The child sees
a fish.

\ref 002
\tx tepi  ruka
\mb tepi  ruka
\ge fish  swim
\ps n     v
\ft The fish swims.
"""
WRAPPED = r"""\id Fishing
\ref a.1
\tx Naluka,    mesoma
\mb nalu  -ka  me-  soma
\ge child -PL  PST- see
\ps n     -sfx pfx- v

\tx tepiruka  zo.
\mb tepi ruka zo
\ge fish swim ***
\ps n    v    ***
\ft The children saw a swimming fish.
\id Eating
\ref b.1
\tx hamu
"""


def test_words_are_tokens_and_their_lines_are_layers():
    result = read(SIMPLE)
    assert (result.options.format, result.notes) == ("toolbox", "")
    assert (result.shown, result.kinds) == (
        "nalu/n tepi/n soma/v | tepi/n ruka/v",
        {"ps": "token", "ge": "text"},
    )
    assert result.tags("ge") == [["child", "fish", "see"], ["fish", "swim"]]
    assert sentence_facts(result.sentences[0]) == {"id": "001", "ft": "The child sees a fish."}


def test_a_word_has_the_tag_of_its_stem_and_the_glosses_of_all_its_morphemes():
    result = read(WRAPPED)
    assert result.shown == "Naluka/n , mesoma/v tepiruka/n+v zo . | hamu"
    assert result.tags("ge")[0] == ["child-PL", None, "PST-see", "fish-swim", None, None]
    assert result.tags("mb")[0] == ["nalu-ka", None, "me-soma", "tepi-ruka", "zo", None]
    assert result.documents == ["Fishing", "Eating"]
    assert result.sentences[0].text == "Naluka, mesoma tepiruka zo."


@pytest.mark.parametrize(
    "lines",
    [
        "\\tx ŋäŋä  ruka soma\n\\ge fish           see\n",
        "\\tx ŋäŋä  ruka soma\n\\ge fish       see\n",
        "\\text  ŋäŋä ruka soma\n\\ge    fish      see\n",
        "\\tx\tŋäŋä\truka\tsoma\n\\ge\tfish\t\tsee\n",
    ],
    ids=["bytes", "characters", "with the marker", "tabs"],
)
def test_a_gap_in_a_line_leaves_the_right_word_unknown(lines):
    assert read(lines).tags("ge") == [["fish", None, "see"]]


@pytest.mark.parametrize(
    "text",
    [
        "\\t naluka soma\n\\m nalu-ka soma\n\\p n v\n\\g child-PL see\n\\l They see.\n\n",
        "\\ref 1\n\\tx@A naluka soma\n\\mb@A nalu -ka soma\n\\ps@A n -sfx v\n\\g@A child PL see\n",
    ],
)
def test_lines_that_are_not_lined_up_are_matched_by_their_hyphens(text):
    result = read(text * 2)
    assert (result.shown, result.tags("g")[1]) == (
        "naluka/n soma/v | naluka/n soma/v",
        ["child-PL", "see"],
    )


def test_a_line_that_does_not_fit_its_words_is_left_out_with_its_line():
    result = read("\\tx nalu tepi soma\n\\ps n n v\n\\ge a-long-gloss see\n")
    assert (result.shown, result.kinds) == ("nalu/n tepi/n soma/v", {"ps": "token"})
    assert "\\ge line doesn't line up with its words, and was left out (on line 3)" in result.notes


def test_other_markers_can_be_named():
    text = "\\satz nalu  soma\n\\art  n     v\n"
    assert 'found the markers "\\satz \\art". Name the marker' in refusal(text)
    assert "\\art wasn't read as tags" in read(text, text_key="satz").notes
    assert read(text, text_key="\\satz", tag_key="art").shown == "nalu/n soma/v"


def test_a_dictionary_is_named():
    assert "a Toolbox dictionary" in refusal(
        "\\_sh v3.0  400  MDF\n\\lx nalu\n\\ps n\n\\ge child\n"
    )


def test_the_words_are_the_line_above_the_morphemes_and_an_id_under_them_starts_no_document():
    record = "\\ref 1\n\\tx Naluka!\n\\t  naluka\n\\mph nalu -ka\n\\id 17 -4\n\\ps n -sfx\n"
    result = read(record * 2)
    assert (result.shown, len(result.documents)) == ("naluka/n | naluka/n", 1)


def test_glosses_that_start_late_in_a_file_are_read():
    result = read(f"\\ref 1\n\\tx nalu\n\\nt {'long ' * 30_000}\n\\ref 2\n\\tx soma\n\\ps v\n")
    assert result.shown == "nalu | soma/v"


@pytest.mark.parametrize(
    ("words", "glosses", "first"),
    [
        ("nalu~soma", "child~see", "child"),
        ("nalu~ soma", "child~~see", "child"),
        ("nalu soma", "young~child see", "young~child"),
        ("nalu~soma", "child see", "child"),
    ],
)
def test_a_no_break_space_parts_cells_unless_it_joins_a_gloss(words, glosses, first):
    result = read(f"\\tx {words}\n\\ge {glosses}\n\\ps n v\n".replace("~", "\xa0"))
    assert result.shown == "nalu/n soma/v"
    assert result.tags("ge") == [[first.replace("~", "\xa0"), "see"]]


def test_a_file_in_which_no_marker_is_known_as_tags_says_so():
    assert "No marker was read as tags" in read("\\tx nalu soma\n\\zz n v\n").notes


def test_a_translation_is_not_taken_for_the_words():
    text = "\\lg nalu soma\n\\gl child see\n\\tr Children see\n\n" * 2
    assert read(text).shown == "nalu/child soma/see | nalu/child soma/see"
