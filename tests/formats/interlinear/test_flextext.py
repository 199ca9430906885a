from tests.formats.files import read, refusal
from workbench.formats.kept import sentence_facts

FLEXTEXT = """<?xml version="1.0" encoding="utf-8"?>
<document version="2">
<interlinear-text guid="1">
  <item type="title" lang="en">Fishing</item>
  <paragraphs><paragraph><phrases>
    <phrase>
      <item type="segnum" lang="en">1</item>
      <words>
        <word>
          <item type="txt" lang="qaa">naluka</item>
          <morphemes>
            <morph type="stem"><item type="txt" lang="qaa">nalu</item>
              <item type="gls" lang="en">child</item><item type="msa" lang="en">n</item></morph>
            <morph type="suffix"><item type="txt" lang="qaa">-ka</item>
              <item type="gls" lang="en">PL</item><item type="msa" lang="en">n:Num</item></morph>
          </morphemes>
          <item type="gls" lang="en">children</item>
          <item type="gls" lang="fr">enfants</item>
          <item type="pos" lang="en">n</item>
        </word>
        <word>
          <item type="txt" lang="qaa">soma</item>
          <item type="gls" lang="en" analysisStatus="guess">see</item>
          <item type="pos" lang="en">v</item>
        </word>
        <word><item type="punct" lang="qaa">.</item></word>
      </words>
      <item type="gls" lang="en">The children see.</item>
    </phrase>
    <phrase><item type="txt" lang="qaa">tepi ruka</item><words/></phrase>
  </phrases></paragraph></paragraphs>
</interlinear-text>
</document>
"""


def test_words_and_punctuation_are_the_tokens():
    result = read(FLEXTEXT)
    assert (result.options.format, result.documents) == ("flextext", ["Fishing"])
    assert result.shown == "naluka/n soma/v . | tepi ruka"
    assert result.sentences[0].text == "naluka soma."
    assert sentence_facts(result.sentences[0]) == {"id": "1", "translation": "The children see."}


def test_each_language_and_the_morphemes_have_layers_of_their_own():
    result = read(FLEXTEXT)
    assert {name: result.tags(name)[0][0] for name in result.kinds} == {
        "pos": "n",
        "stem pos": "n",
        "gloss": "children",
        "gloss fr": "enfants",
        "morphemes": "nalu-ka",
        "morpheme gloss": "child-PL",
    }


def test_a_guess_is_not_gold():
    result = read(FLEXTEXT)
    assert result.tags("gloss")[0] == ["children", None, None]
    assert "A guess that nobody approved isn't gold" in result.notes


def test_a_phrase_may_be_called_a_word():
    older = FLEXTEXT.replace("<phrase>", "<word>").replace("</phrase>", "</word>")
    assert read(older).shown == read(FLEXTEXT).shown


def test_damage_is_refused_with_its_line():
    assert "line 27: expected </word>" in refusal(FLEXTEXT.replace(".</item></word>", ".</item>"))
    assert "<interlinear-text>" in refusal("<a>b</a>", format="flextext")
