"""Vertical files."""

from tests.formats.files import read

SKETCH = """<doc id="a&amp;b" title=R&D>
<p>
<s id="1">
<name>
Ann\tNP\tAnn
</name>
ran\tVVD\trun
<g/>
.\tSENT\t.
<\tSYM\t<unknown>
</s>
</p>
</doc>
<doc id="two">
<s>
<s>\tSYM\t<unknown>
</s>
</doc>
"""


def test_vertical_markup_gives_documents_sentences_and_spacing():
    result = read(SKETCH)
    assert result.shown == "Ann/NP ran/VVD ./SENT </SYM | <s>/SYM"
    assert (result.documents, result.sentences[0].text) == (["a&b", "two"], "Ann ran. <")
    assert result.written() == SKETCH


def test_sent_may_be_the_only_sentence_mark():
    result = read("Dogs\tNNS\tdog\n.\tSENT\t.\nHi\tUH\thi\n!\tSENT\t!\n")
    assert (result.options.format, result.shown) == ("vertical", "Dogs/NNS ./SENT | Hi/UH !/SENT")
    assert "Dogs\tNNS\tdog\n" in result.written()


def test_vertical_tags_may_follow_the_lemma_or_a_space():
    text = "<s>\nDogs\tdog\tNNS\nbarked\tbark\tVBD\n</s>\n"
    assert (
        read(text).shown == read("<s>\nDogs NNS\nbarked VBD\n</s>\n").shown == "Dogs/NNS barked/VBD"
    )
    assert text in read(text).written()
