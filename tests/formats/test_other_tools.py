"""Files laid out as well-known corpora and tools lay them out."""

import json

import pytest

from tests.formats.files import read, refusal, write
from workbench.corpus.kinds import TAGS
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Sentence

RULE = "=" * 38
SHAPES = {
    "a quotation mark tagged as itself": (
        '" " O O\nOslo NNP B-NP B-LOC\n" " O O\n',
        '"/O Oslo/B-LOC "/O',
    ),
    "a source line above numbered rows": (
        "#\thttp://example.org\t[2020]\n1\tAnn\tO\tB-PER\n2\tgeht\tO\tO\n",
        "Ann/B-PER geht/O",
    ),
    "short lemmas before the tags": (
        "<s>\nPsi\tpes\tN1\nspí\tspát\tVB\ndoma\tdoma\tDb\n</s>\n",
        "Psi/N1 spí/VB doma/Db",
    ),
    "a script without capitals": ("北 B\n京 E\n好 S\n\n他 S\n", "北/B 京/E 好/S | 他/S"),
    "such a script after a number": (
        "1825 CD\n年 NNB\n生 VV\n於 VV\n",
        "1825/CD 年/NNB 生/VV 於/VV",
    ),
    "a comma among few tokens": ("Thank\nyou\n,\n", "Thank you ,"),
    "tokens that count up": ("1\tNUM\n2\tNUM\n3\tNUM\n", "1/NUM 2/NUM 3/NUM"),
    "a last column of true and false": (
        "text,pos,is_stop\nThe,DET,True\ndog,NOUN,False\n",
        "The/DET dog/NOUN",
    ),
    "two tokens and a blank line": ("Dogs\nbark\n\n", "Dogs bark"),
    "Penn's chunks and rules": (
        f"\n{RULE}\n\n[ Ann/NNP Lee/NNP ]\nsaid/VBD ``/`` go/VB ./. ''/''\n\n[ We/PRP ]\n"
        f"went/VBD\n{RULE}\n[ 1\\/2/CD ]\n",
        "Ann/NNP Lee/NNP said/VBD ``/`` go/VB ./. ''/'' | We/PRP went/VBD | 1/2/CD",
    ),
    "a compound in brackets": ("去/v [北方/n 大学/n]nt [/w\n", "去/v 北方/n 大学/n [/w"),
    "a backslash before each tag": ("यह\\DM_DMD घर\\N_NN है\\V_VM\n", "यह/DM_DMD घर/N_NN है/V_VM"),
    "segmented Chinese": ("今天 天气 很 好 。\n我们 走 吧\n", "今天 天气 很 好 。 | 我们 走 吧"),
    "Chinese with spaced names": ("我用 Python 写程序。\n", "我 用 Python 写 程 序 。"),
    "tags beside a text and empty spans": (
        '{"text": "Ann ran", "tokens": ["Ann", "ran"], "tags": ["B-PER", "O"], "entities": []}',
        "Ann/B-PER ran/O",
    ),
    "tokens under another key": ('{"sentence": ["Ann"], "labels": ["B-PER"]}', "Ann/B-PER"),
}


@pytest.mark.parametrize("name", SHAPES)
def test_a_file_is_read_as_its_tool_meant_it(name):
    text, shown = SHAPES[name]
    result = read(text)
    assert result.shown == shown
    assert len(result.tokens[0]) == len(shown.split(" | ")[0].split())


def test_one_well_known_tag_shows_that_tokenised_text_is_tagged():
    assert read("The can/NOUN is empty .\n").tags() == [[None, "NOUN", None, None, None]]
    prose = read("Some write can/NOUN for this, and some don't.\n")
    assert not prose.layers
    assert '"can/NOUN" was read as text' in prose.notes


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("id,tokens,tags\n0,\"['Ann', 'ran']\",\"['B-PER']\"\n", "lists such as"),
        ("text,labels\nAnn ran home.,good\nBo sat down.,bad\n", "text such as"),
        ("1\tThe dog barks.\n2\tA cat sleeps.\n", "text such as"),
    ],
)
def test_a_layout_that_would_be_misread_is_refused(text, found):
    assert f"found {found}" in refusal(text)


@pytest.mark.parametrize(
    ("record", "note"),
    [
        ({"tokens": ["Ann"], "slots": ["B-PER"]}, '"slots" wasn\'t read as tags'),
        ({"tokens": ["a", "b"], "entities": [{"start": 0, "end": 1}]}, '"entities" wasn\'t read'),
        ({"text": "Ann ran.", "tags": ["B-PER", "O", "O"]}, '"tags" holds no spans'),
        ({"tokens": ["Ann", "Lee"], "tags": [None, "I-PER"]}, "A stray I- tag"),
        ({"tokens": []}, "no tokens was left out"),
        ({"text": " "}, "no text was left out"),
    ],
)
def test_what_a_record_loses_is_reported(record, note):
    assert note in read(json.dumps(record)).notes


def test_splitting_text_without_a_dictionary_is_reported_unless_it_was_asked_for():
    assert "may not be words" in read("我们明天去公园。").notes
    assert not read("我们明天去公园。", text_mode="characters").notes


def test_the_main_layer_stays_the_main_one_beside_a_layer_named_tags():
    layers = [LayerSpec(name, TAGS) for name in ("upos", "tags")]
    sentence = Sentence(("Dogs", "bark"), {"upos": ("NOUN", "VERB"), "tags": ("N", "V")})
    again = read(write([sentence], layers, "columns")[0])
    assert again.shown == "Dogs/NOUN bark/VERB"
    assert again.tags(again.layers[1].name) == [["N", "V"]]


def test_a_slash_can_be_a_tag():
    assert read("安/NNP ·// 李/NNP http://\n").tags() == [["NNP", "/", "NNP", None]]
