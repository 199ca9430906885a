"""Aligned examples for a paper."""

from html.parser import HTMLParser

from tests.formats.files import SPAN_LAYER, WORDS, conllu, read
from workbench.corpus.sentences import Sentence
from workbench.formats.examples import as_gb4e, as_html, as_text

HOUSES = read(
    conllu("""
    # text_en = Our houses & barns
    1 Nuestras nuestro DET _ Number=Plur|Poss=Yes _ _ _ Gloss=our
    2 casas casa NOUN _ _ _ _ _ Gloss=big~house
    3 .
""")
)
UPOS, _, FEATS, _, GLOSS = HOUSES.layers


def cells_of(markup):
    found = []
    parser = HTMLParser()
    parser.handle_data = lambda text: found.append(text) if text.strip() else None
    parser.feed(markup)
    return found


def test_as_text_has_a_line_for_each_layer_with_values_and_then_the_translation():
    assert as_text(HOUSES.sentences, HOUSES.layers) == (
        "Nuestras\tcasas\t.\nDET\tNOUN\t\nPlur.Poss\t\t\nnuestro\tcasa\t\nour\tbig house\t\n"
        "‘Our houses & barns’\n"
    )


def test_a_span_is_bracketed_and_a_formula_stays_text():
    sentence = Sentence(("Ann", "Lee", "=A1"), {"tags": ("B-PER", "I-PER", "O")})
    assert as_text([sentence], [SPAN_LAYER]) == "Ann\tLee\t\u2060=A1\n[PER\t]\t\n"


def test_markup_in_the_text_stays_text_and_a_long_example_is_wrapped():
    sentence = Sentence(("<b>&amp;",) * 12, {"tags": ("</td>",) * 12})
    markup = as_html([sentence], [WORDS])
    assert cells_of(markup) == ["<b>&amp;"] * 8 + ["</td>"] * 8 + ["<b>&amp;"] * 4 + ["</td>"] * 4
    assert 'dir="rtl"' in as_html([Sentence(("«", "שלום"))], [])


def test_gb4e_gets_as_many_words_on_every_line():
    assert as_gb4e(HOUSES.sentences, [GLOSS]).splitlines() == [
        r"\begin{exe}",
        r"\ex",
        r"\gll",
        r"  Nuestras casas . \\",
        r"  our {big house} {} \\",
        r"\glt `Our houses \& barns'",
        r"\end{exe}",
    ]
    stacked = as_gb4e(HOUSES.sentences, [GLOSS, UPOS, FEATS])
    assert "\\glll\n" in stacked
    assert r"{@{}l@{}}DET\\{}Plur.Poss\end{tabular}" in stacked


def test_latex_commands_in_the_text_stay_text():
    latex = as_gb4e([Sentence((r"\emph{x}", "50%_--"))], [])
    assert r"\ex \textbackslash{}emph\{x\} 50\%\_-{}-" in latex
