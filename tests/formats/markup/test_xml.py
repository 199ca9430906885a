"""TEI and similar XML, and entities marked inline."""

import pytest

from tests.formats.files import read, refusal
from workbench.formats.io.input_file import PIECE_BYTES


def tei(body):
    header = "<teiHeader><fileDesc><title>Plums</title><date>1901</date></fileDesc></teiHeader>"
    start = '<TEI xmlns="http://www.tei-c.org/ns/1.0">'
    return f"{start}{header}\n<text><body>\n{body}\n</body></text></TEI>"


WORDS = tei(
    '<p><s xml:id="s1"><persName><w pos="PROPN" lemma="Mira">Mira</w></persName>\n'
    '<w pos="VERB" lemma="sing">sang</w><pc pos="PUNCT">.</pc></s></p>'
)
INLINE = (
    '<ENAMEX TYPE="PER">Mira Holt</ENAMEX> sells plums .\n'
    'The <ENAMEX TYPE="ORG">Varn Choir</ENAMEX> sang .\n'
)
INLINE_SHOWN = "Mira/B-PER Holt/I-PER sells/O plums/O ./O | The/O Varn/B-ORG Choir/I-ORG sang/O ./O"


@pytest.mark.parametrize(
    "start", ["", '<?xml version="1.0"?>\n', '<!DOCTYPE TEI SYSTEM "tei.dtd">\n', "<!-- a -->"]
)
def test_attributes_of_words_are_layers(start):
    result = read(start + WORDS)
    assert (result.options.format, result.shown) == ("xml", "Mira/PROPN sang/VERB ./PUNCT")
    assert result.kinds == {"pos": "token", "entities": "span", "lemma": "text"}
    assert result.tags("lemma") == [["Mira", "sing", None]]
    assert (result.spans("entities"), result.sentences[0].text) == (["Mira/persName"], "Mira sang.")


DIALECTS = {
    "one word a line": tei('<s>\n<w pos="N">Mira</w>\n<w pos="V">sang</w>\n</s>'),
    "indented with tabs": tei('<s>\n\t<w pos="N">Mira</w>\n\t<w pos="V">sang</w>\n</s>'),
    "no spacing": tei('<s><w pos="N">Mira</w><w pos="V">sang</w></s>'),
    "readings": tei(
        '<s><app><rdg><w pos="N">Mira</w></rdg><rdg><w>Myra</w></rdg></app> <w pos="V">sang</w></s>'
    ),
    "pointers": tei('<s><w ana="#N">Mira</w><c> </c><w ana="#V">sang</w></s>'),
    "types": tei('<s><w type="N">Mira</w> <w type="V">sang</w></s>'),
    "a prefix": '<t:TEI xmlns:t="x"><t:s><t:w pos="N">Mira</t:w> '
    '<t:w pos="V">sang</t:w></t:s></t:TEI>',
    "ParlaMint": tei('<s><w msd="UPosTag=N|Case=Nom">Mira</w> <w msd="UPosTag=V">sang</w></s>'),
    "a broken word": tei('<s><w pos="N">Mi\n<lb break="no"/>ra</w> <w pos="V">sang</w></s>'),
    "a contraction": tei('<s><w>Mirasang<w norm="Mira" pos="N"/><w norm="sang" pos="V"/></w></s>'),
    "BNC": '<bncDoc><s n="1"><w c5="N0" pos="N">Mira </w><w pos="V">sang</w></s></bncDoc>',
    "TIGER": '<corpus><s id="1"><graph><terminals>\n<t word="Mira" pos="N"/>\n'
    '<t word="sang" pos="V"/>'
    '\n</terminals><nonterminals><nt cat="S"/></nonterminals></graph></s></corpus>',
    "a treebank": '<treebank>\n<sentence>\n<word form="Mira" postag="N"/>\n'
    '<word form="sang" postag="V"/>\n</sentence>\n</treebank>',
    "CoreNLP": "<root><document><sentences><sentence><tokens><token><word>Mira</word><POS>N</POS>"
    "</token><token><word>sang</word><POS>V</POS></token></tokens><parse>(S)</parse></sentence>"
    "</sentences></document></root>",
    "FoLiA": '<FoLiA><text><s><t>Mira sang</t><w><t>Mira</t><pos class="N"/></w>'
    '<w><t>sang</t><pos class="V"/></w></s></text></FoLiA>',
    "XCES": '<chunkList><chunk type="s"><tok><orth>Mira</orth><lex><ctag>X</ctag></lex>'
    '<lex disamb="1"><ctag>N</ctag></lex></tok><tok><orth>sang</orth>'
    "<lex><ctag>V</ctag></lex></tok></chunk></chunkList>",
    "analyses inside": '<se><w><ana lex="M" gr="N"/>Mira</w> <w><ana gr="V"/>sang</w></se>',
    "SemCor": "<context><s snum=1>\n<wf cmd=done pos=N>Mira</wf>\n"
    "<wf pos=V>sang</wf>\n</s></context>",
    "facts beside": '<set><by>Bo</by><s><w pos="N">Mira</w> <w pos="V">sang</w></s></set>',
}


@pytest.mark.parametrize("name", DIALECTS)
def test_the_dialects_give_the_same_words(name):
    result = read(DIALECTS[name])
    assert (result.shown, result.sentences[0].text) == ("Mira/N sang/V", "Mira sang")


def test_without_sentence_elements_a_stop_or_a_paragraph_ends_one():
    body = '<p><w pos="V">Go</w>! <w pos="V">Run</w>, <w pos="N">Bo</w></p><p><w pos="X">So</w></p>'
    assert read(tei(body)).shown == "Go/V ! | Run/V , Bo/N | So/X"


def test_an_attribute_that_is_not_read_is_reported_and_can_be_chosen():
    text = tei('<s><w pos="N" Mood="glad">Mira</w></s>')
    assert 'name it (--tag-key) ("mood")' in read(text).notes
    assert read(text, tag_key="Mood").shown == "Mira/glad"
    assert 'expected tags under "tense", found "pos"' in refusal(text, tag_key="tense")


def test_a_word_with_several_analyses_is_not_gold():
    result = read('<se><w><ana gr="N"/><ana gr="V"/>run</w> <w><ana gr="N"/>Bo</w></se>')
    assert result.shown == "run Bo/N"
    assert "several analyses" in result.notes


def test_an_edition_is_read_as_its_source_has_it_with_its_names():
    body = """<p><persName ref="#m" type="full"><forename>Mira</forename>
        Holt</persName><note>A <name>seller</name>.</note> <hi>sel</hi>
        <lb break="no"/>ls <choice> <sic>plumbs</sic> <corr>plums</corr> </choice> in
        <rs type="place">Varn</rs>.</p>"""
    result = read(tei(body))
    assert result.tokens == [["Mira", "Holt", "sells", "plumbs", "in", "Varn", "."]]
    assert result.spans() == ["Mira Holt/persName", "Mira/forename", "Varn/place"]
    assert "<note> was left out (on line 4)" in result.notes


@pytest.mark.parametrize(
    "text",
    [
        INLINE,
        INLINE.replace('"', ""),
        f"<DOC>\n<DOCNO> 17 </DOCNO>\n<TEXT>\n{INLINE}</TEXT>\n</DOC>\n",
        "<PER>Mira Holt</PER> sells plums. The <ORG>Varn Choir</ORG> sang.",
        "<PER> Mira Holt </PER> sells plums .\nThe <ORG> Varn Choir </ORG> sang .\n",
        '<set><id>4</id><s><ne type="PER">Mira Holt</ne> sells <b>plums</b>.</s>\n'
        '<s>The <ne type="ORG">Varn\n Choir</ne> sang.</s></set>',
    ],
)
def test_elements_in_running_text_are_spans(text):
    result = read(text)
    assert (result.options.format, result.kinds) == ("xml", {"tags": "span"})
    assert result.shown == INLINE_SHOWN


def test_inline_spans_nest_and_bare_marks_are_text():
    result = read("<ORG><LOC>Varn</LOC> & Co</ORG> pay &pound;5 if 1 < 2 &amp; so")
    assert result.spans() == ["Varn & Co/ORG", "Varn/LOC"]
    assert result.sentences[0].text == "Varn & Co pay £5 if 1 < 2 & so"


def test_a_long_text_is_read_across_its_pieces():
    times = PIECE_BYTES // len(INLINE) + 50
    assert read(INLINE * times).shown == " | ".join([INLINE_SHOWN] * times)


def test_formatting_is_no_span_and_no_token():
    result = read("A <i>fine</i> film.<br /><br />Go!")
    assert (result.shown, result.layers) == ("A fine film . | Go !", ())
    assert "only the text was read" in result.notes


def test_each_document_element_starts_a_document():
    text = '<doc title="One">\nIt is <X>so</X>.\n</doc>\n<doc title="Two">\nIt is not so.\n</doc>\n'
    assert read(text).documents == ["One", "Two"]


def test_entities_are_neither_expanded_nor_fetched(tmp_path):
    (tmp_path / "other.txt").write_text("fetched")
    for entity in ('"many"', f'SYSTEM "{(tmp_path / "other.txt").as_uri()}"'):
        text = f"<!DOCTYPE TEI [\n<!ENTITY e {entity}>]>{tei('<p>&e;</p>')}"
        assert "line 2: expected XML that declares no entities" in refusal(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (INLINE.replace("Choir</ENAMEX>", "Choir"), "line 2: expected </ENAMEX>"),
        (WORDS.replace("sang</w>", "sang"), "line 4: expected </w>"),
        ("<a>" * 300 + "</a>", "nested at most 200 deep"),
    ],
)
def test_damaged_markup_is_refused_with_its_line(text, message):
    assert message in refusal(text)


def test_stand_off_annotations_are_not_dropped_in_silence():
    text = '<set><sentence><text>Good soup.</text><term from="5" to="9"/></sentence></set>'
    assert "stand-off annotations such as <term>" in refusal(text)
    assert read(text, untagged=True).shown == "Good soup ."


def test_a_line_may_be_one_entity():
    assert read("<PER>Mira Holt</PER>\n<LOC>Varn</LOC>\n").spans() == ["Mira Holt/PER", "Varn/LOC"]


@pytest.mark.parametrize(
    "words",
    [
        '<wf pos="DET">The</wf>\n<instance id="t0" pos="NOUN">ferry</instance>',
        '<w>The<fs><f name="pos"><symbol value="DET"/></f></fs></w> '
        '<w>ferry<fs><f name="pos"><string>NOUN</string></f></fs></w>',
        "<wf pos=DET>The</wf> <wf pos=NOUN lexsn=1:06:00:: ot=a/b>ferry</wf>",
        '<tok>Thef<dtok form="The" pos="DET"/><dtok form="ferry" pos="NOUN"/></tok>',
        '<w><form>The</form><ana type="#enpos">DET</ana><ana type="#enlemma">the</ana></w>'
        '<w><form>ferry</form><ana type="#enpos">NOUN</ana><ana type="#enlemma">ferry</ana></w>',
    ],
)
@pytest.mark.parametrize("root", ["corpus", "html"])
def test_no_word_is_lost_however_a_corpus_writes_it(words, root):
    text = f'<{root}><s>{words} <w pos="VERB">left</w></s></{root}>'
    assert read(text).shown == "The/DET ferry/NOUN left/VERB"


@pytest.mark.parametrize(
    "span", ['<span class="PER">Mira</span>', '<EM CATEG="PER">Mira</EM>', '<x sem="PER">Mira</x>']
)
def test_an_attribute_gives_the_tag_of_any_element(span):
    assert read(f'{span} sang <span class="loud">well</span>.').spans() == ["Mira/PER"]


def test_values_that_come_late_in_a_long_file_make_their_layers():
    plain = '<s><w pos="X">a</w></s>' * 600
    result = read(f'<text>{plain}<s><w pos="Y" lemma="be" ner="B-PER">is</w></s></text>')
    assert result.kinds == {"pos": "token", "ner": "span", "lemma": "text"}
    assert read(f'<text>{plain}<s><w pos="Y">is</w></s></text>').tags()[-1] == ["Y"]


def test_elements_that_are_named_as_span_tags_make_one_span():
    text = "<B-PER>Mira</B-PER> <I-PER>Holt</I-PER> <O>met</O> <B-PER>Bo</B-PER>."
    assert read(text).spans() == ["Mira Holt/PER", "Bo/PER"]


def test_a_word_of_any_name_may_have_a_tag_that_is_punctuation():
    text = (
        '<sentence><n pos="NNP" wd="Mira"/><v pos="VBD" wd="sang"/><f pos="." wd="!"/></sentence>'
    )
    assert read(f"<article>{text}</article>").shown == "Mira/NNP sang/VBD !/."


def test_a_verse_is_a_sentence_and_keeps_the_marks_between_its_words():
    verse = '<verse><w morph="N">nalu</w><seg type="dash">-</seg><w morph="V">soma</w></verse>'
    assert read(f"<osis>{verse * 2}</osis>").shown == "nalu/N - soma/V | nalu/N - soma/V"
