"""Vertical files."""

from tests.formats.files import read, write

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


MARKED = (
    '<doc id="a">\n<s>\n<ne type="ORG">\n<placeName>\nVarn\tNP\n</placeName>\nChoir\tNP\n</ne>\n'
    '<ne type="ORG">\nOars\tNP\n</ne>\n<hi>\nsang\tVVD\n</hi>\n</s>\n</doc>\n'
)


def test_lines_around_entities_make_a_span_layer_and_are_written_back():
    result = read(MARKED)
    assert result.shown == "Varn/NP Choir/NP Oars/NP sang/VVD"
    assert result.spans("entities") == ["Varn Choir/ORG", "Varn/placeName", "Oars/ORG"]
    assert write(result.items, result.layers[:1], "vertical")[0] == MARKED


def test_entities_are_the_main_layer_of_words_without_tags():
    text = '<s>\n<ne type="PER">\nMira\n</ne>\n<ne type="X">\nsang\n</s>\n<s>\nNo\n</s>\n'
    assert read(text).shown == "Mira/B-PER sang/B-X | No/O"
