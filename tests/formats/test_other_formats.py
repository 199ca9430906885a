"""Structure that no reader knows is refused by name, and never becomes prose."""

import pytest

from tests.formats.files import read, refusal

STRUCTURES = [
    ("an HTML page", "<!DOCTYPE html>\n<html><body><p>Hi there</p></body></html>"),
    ("UIMA XMI", '<?xml version="1.0"?><xmi:XMI><cas:Sofa sofaString="Hi"/></xmi:XMI>'),
    ("an ELAN file", "<ANNOTATION_DOCUMENT><TIER>Hi</TIER></ANNOTATION_DOCUMENT>"),
    ("BioC", "<collection><document><passage><text>Hi</text></passage></document></collection>"),
    ("XML with elements such as <shop>", "<shop><price>5</price></shop>"),
    ("both together", "<u> The/DT dog/NN ran/VBD </u>\n<u> Go/VB on/RP </u>\n"),
    ("spans in angle brackets", 'A case of <category="Disease">plum fever</category> .\n'),
    ("spans in angle brackets", "<미라:PS>는 <바른:LC>에 산다.\n"),
    ("spans in angle brackets", "Mira <B-PER> Holt <E-PER> sells plums in the old town .\n"),
    ("CCG", "ID=1 PARSER=GOLD\n(<T S 1 2> (<L NP NNP NNP Mira NP>) (<L S VB VB go S>) )\n"),
    ("the Shakti", '<Sentence id="1">\n1\t((\tNP\n1.1\tMira\tNNP\n\t))\n</Sentence>\n'),
    ("words beside their", "A-1\t미라는\t미라/NNP + 는/JX\nA-2\t간다\t가/VV + ㄴ다/EF\n"),
    ("WebAnno TSV 1 or 2", " # webanno.custom.Name | value\n#id=1\n1-1\tMira\tB-PER\n"),
    ("NLTK's chunk", "(S\n  (PERSON Mira/NNP Holt/NNP)\n  sells/VBZ\n  plums/NNS)\n"),
    ("feature structures", '<TEI><s><seg><fs><f name="orth">Kot</f></fs></seg></s></TEI>'),
    ("the settings of an INCEpTION", '{"name": "p", "layers": [], "source_documents": []}'),
    (
        "sentences with their labels after ####",
        "Mira sang####Mira=T-POS sang=O\nWe left####We=O left=O\n",
    ),
    (
        "words with their tags in brackets",
        "我(Nh)\u3000賣(VD)\u3000船(Na)\n他(Nh)\u3000唱(VC)\u3000歌(Na)\n",
    ),
    ("SciERC", '{"doc_key": "a", "sentences": [["Mira"]], "ner": [[[0, 0, "PER"]]]}'),
    ("a data frame", '{"tokens": {"0": ["Mira"]}, "tags": {"0": ["B-PER"]}}'),
    ("SGML with no end tags", '<s n="1"><w NP0>Mira <w VVD>sang <w AV0>well'),
    ("XML with stand-off", '<text>Mira sang.<all><it start="0" end="4"/></all></text>'),
    ("trees in square brackets", "[S [NP [NNP Mira]] [VP [VBD sang]]]\n"),
    ("interlinear glosses", "nalu-ka soma\nchild-PL see.3SG\n'The children see.'\n"),
    ("fastText", "__label__good Mira sang well.\n__label__bad Bo did not.\n"),
    ("source code", "SELECT a, b FROM t WHERE x = 1;\nINSERT INTO t VALUES (1, 2);\n"),
    ("UIMA JSON", '{"%TYPES": {}, "%FEATURE_STRUCTURES": []}'),
    ("a Jupyter notebook", '{"cells": [], "nbformat": 4}'),
    ("a Praat TextGrid", 'File type = "ooTextFile"\nObject class = "TextGrid"\n\nxmin = 0\n'),
    ("a CHAT transcript", "@UTF8\n@Begin\n*CHI:\tmore plums .\n%mor:\tqn|more n|plum-PL .\n"),
    ("subtitles", "1\n00:00:01,000 --> 00:00:02,000\nMira sings.\n"),
    ("PubTator", "17|t|Plums heal.\n17|a|They do not.\n17\t0\t5\tPlums\tFood\tD1\n"),
    ("brat's annotations", "T1\tPER 0 4\tMira\nT2\tLOC 9 13\tVarn\n"),
    ("Constraint Grammar", '"<Mira>"\n\t"Mira" N Prop\n"<sang>"\n\t"sing" V Past\n'),
    ("Apertium", "^Mira/Mira<np>$ ^sang/sing<vblex><past>$\n"),
    ("AMR", "# ::snt Mira sang.\n(s / sing-01\n   :ARG0 (p / person))\n"),
    ("OpenNLP", "<START:person> Mira Holt <END> sells plums .\n"),
    ("LaTeX", "\\begin{exe}\n\\ex\n\\gll nalu soma \\\\\nchild see \\\\\n\\end{exe}\n"),
    ("spans in brackets", "[PER Mira Holt] sells plums.\n"),
    ("spans in brackets", "[NP the dog] [VP barks] .\n"),
    ("spans in brackets", "- fly to [Varn](city) today\n- go to [Oslo](city) now\n"),
    ("spans in brackets", "wake me at [time : five am] this week\n"),
    ("spans in brackets", "{{person:Mira Holt}} sells plums.\n"),
    ("source code", "import os\n\ndef main():\n    print('Hello there')\n"),
    ("source code", 'words <- c("a", "b")\nprint(words)\n'),
    ("lists or records", "{'text': 'Mira sang.', 'label': [[0, 4, 'PER']]}\n"),
    ("lists or records", '["Mira", "sang", "a", "song"]\n["So", "did", "Bo"]\n'),
    ("the markers", "\\c 1\n\\v 1 In the first year it rained.\n\\v 2 Then it stopped.\n"),
    ("YAML", "nlu:\n- intent: greet\n  examples: |\n    - good day to you\n"),
    ("tags in a layout", "The (DT) dog (NN) barks (VBZ) at (IN) cats (NNS).\n"),
]


@pytest.mark.parametrize(("name", "text"), STRUCTURES)
def test_it_is_named_and_is_text_only_when_the_user_says_so(name, text):
    assert f"found {name}" in refusal(text)
    assert read(text, format="text").tokens


@pytest.mark.parametrize(
    "text",
    [
        "The market fell <unk> points to <unk> on <unk> news , they said .\n",
        "Write to <mira@example.org> if x < y and y > z.\n",
        "He said [sic] that it was [the mayor] who left [1].\nSee [Figure 2] for more.\n",
        "(Laughter) (Applause) Thank you all (really).\n",
        '"Come in," she said.\n"No," he said.\n"Why not?"\n',
        "A NOUN may follow a DET, as every grammar of this language is quick to say.\n",
        "Dear Bo:\nimport duties rose (again).\nThe class meets at noon.\n",
        "MIRA: Hello.\nBO: Hello to you.\nMIRA: Go on.\n",
        "The files are in C:\\Users\\mira and D:\\data today.\n",
        "PART ONE\n\nIt was a dark night.\n\nPART TWO\n\nIt rained.\n",
        "She sent a smile.\n\\o/ was all that he wrote back.\n",
        "Type <b> to start bold text, as the manual says.\n",
        "I paid $5 and he paid ^ more, so it was $9.\n",
    ],
)
def test_prose_that_only_resembles_one_is_text(text):
    assert read(text).options.format == "text"


@pytest.mark.parametrize(
    ("data", "name"),
    [(b"\x78\x9c\x01\x02", "DocBin"), (b"\x80\x04\x95\x01", "pickle"), (b"7z\xbc\xaf", "7-Zip")],
)
def test_a_binary_file_is_named(data, name):
    assert name in refusal(data)


def test_annotations_under_an_unknown_json_key_are_reported():
    text = '{"text": "Mira sang", "denotations": [{"span": {"begin": 0, "end": 4}, "obj": "PER"}]}'
    assert '"denotations" wasn\'t read as spans' in read(text).notes
