"""One small corpus in many layouts, each of which must give the same words and tags."""

import csv
import io
import json
import random
import re
from contextlib import suppress

import pytest

from tests.formats.files import WORDS, corpus, read, refusal, write
from tests.formats.test_properties import check_values, damaged
from workbench.corpus.errors import WorkbenchError
from workbench.formats.multiwords import multiword_tokens

SENTENCES = [
    ("Ines Roe bakes rye .", "PROPN PROPN VERB NOUN PUNCT", "B-PER I-PER O O O"),
    ("The Elm Band played .", "DET PROPN PROPN VERB PUNCT", "O B-ORG I-ORG O O"),
    ("Ugo walks to Lund .", "PROPN VERB ADP PROPN PUNCT", "B-PER O O B-LOC O"),
]
SPLIT = [[part.split() for part in sentence] for sentence in SENTENCES]
TOKENS, POS, NER = map(list, zip(*SPLIT, strict=True))


def token_rows(layout, header="", mark="\t", around=("", "")):
    """`layout` has a field for each column, with spaces between."""
    lines, count = [header] * bool(header), 0
    for sentence, columns in enumerate(SPLIT):
        lines += [around[0]] * bool(around[0])
        for index, (word, pos, ner) in enumerate(zip(*columns, strict=True), 1):
            count += 1
            shape = re.sub("[a-z]", "x", re.sub("[A-Z]", "X", word))
            fields = {"word": word, "pos": pos, "ner": ner, "i": index, "n": count, "shape": shape}
            fields |= {"who": ["kim", "lee"][sentence % 2], "head": 0 if index == 3 else 3}
            lines.append(layout.format(**fields, other=f"wo{chr(97 + count)}d"))
        lines.append(around[1])
    return "\n".join(lines).replace(" ", mark) + "\n"


def sentence_rows(header, row, mark=","):
    text = io.StringIO()
    rows = [row(n, *columns) for n, columns in enumerate(SPLIT)]
    csv.writer(text, delimiter=mark).writerows([header.split()] * bool(header) + rows)
    return text.getvalue()


def lines(layout):
    return "".join(layout.format(words=words, pos=pos, ner=ner) for words, pos, ner in SENTENCES)


def items(layout, between=" "):
    return "".join(
        between.join(layout.format(word=w, pos=p, ner=n) for w, p, n in zip(*one, strict=True))
        + "\n"
        for one in SPLIT
    )


def with_range(text, width):
    return text.replace("3\tbakes", "3-4\tbakesrye" + "\t_" * (width - 2) + "\n3\tbakes")


def slashed(words, tags):
    return " ".join(map("/".join, zip(words, tags, strict=True)))


CONLLU = "{i} {word} _ {pos} _ _ {head} dep _ _"
LAYOUTS = {
    "an annotator last": (token_rows("{word} {ner} {who}"), NER),
    "word shapes last": (token_rows("{word} {pos} {shape}"), POS),
    "ids last": (token_rows("{word} {ner} w{n}", "token ner xml:id"), NER),
    "translations last": (token_rows("{word} {pos} {other}"), POS),
    "the tokens last": (token_rows("{ner} {pos} {word}"), NER),
    "a title of one word": ("Notes\n" + token_rows("{word} {pos}"), POS),
    "a file's name as the title": ("notes_2020\n" + token_rows("{word} {pos}"), POS),
    "a range among four columns": (with_range(token_rows("{i} {word} _ {pos}"), 4), POS),
    "a range under a header": (
        with_range(token_rows("{i} {word} {pos} {ner}", "ID FORM UPOS NER"), 4),
        NER,
    ),
    "CoNLL-U with exponents": (token_rows(CONLLU.replace("ad}", "ad}E+00"), mark=","), POS),
    "CoNLL-U with exponents and tabs": (token_rows(CONLLU.replace("ad}", "ad}.00E+00")), POS),
    "CoNLL-U with decimal commas": (
        token_rows(CONLLU.replace("ad}", "ad},00E+00").replace("i}", "i},00E+00"), mark=";"),
        POS,
    ),
    "CoNLL-U with spaces": (token_rows(CONLLU, mark="    "), POS),
    "CoNLL-U with entities added": (with_range(token_rows(CONLLU + " {ner}"), 11), NER),
    "numbered vertical rows": (token_rows("{i} {word} {pos}", around=("<s>", "</s>")), POS),
    "three parts on each line": (token_rows("{word}/{pos}/{word}"), POS),
    "lists": (sentence_rows("id tokens pos ner", lambda *cells: cells), NER),
    "tuples": (sentence_rows("tokens tags", lambda n, w, p, e: [tuple(w), tuple(e)]), NER),
    "JSON lists": (sentence_rows("a b", lambda n, w, p, e: map(json.dumps, (w, e)), ";"), NER),
    "spaced cells": (sentence_rows("labels text", lambda n, w, p, e: map(" ".join, (e, w))), NER),
    "bars in cells": (sentence_rows("words tags", lambda n, w, p, e: map("|".join, (w, e))), NER),
    "commas in cells": (sentence_rows("words tags", lambda n, w, p, e: map(",".join, (w, p))), POS),
    "U+0002 in cells": (sentence_rows("", lambda n, w, p, e: map("\x02".join, (w, e)), "\t"), NER),
    "a cell of word/TAG": (sentence_rows("id text", lambda n, w, p, e: [n, slashed(w, p)]), POS),
    "an id before word/TAG": (
        sentence_rows("", lambda n, w, p, e: [f"s{n}", slashed(w, e)], "\t"),
        NER,
    ),
    "a cell of pairs": (
        sentence_rows("id pairs", lambda n, w, p, e: [n, list(zip(w, p, strict=True))]),
        POS,
    ),
    "three bars": (lines("{words} ||| {ner}\n"), NER),
    "BOS and EOS": (lines("BOS {words} EOS\tO {ner} ask_time\n"), NER),
    "a line of tags": (lines("{words}\n{pos}\n"), POS),
    "two lines of tags": (lines("{words}\n{pos}\n{ner}\n\n"), NER),
    "words and tags in turn": (items("{word} {ner}"), NER),
    "colons": (items("{word}:{ner}"), NER),
    "angle brackets": (items("{word}<{pos}>"), POS),
    "two slashes": (items("{word}//{pos}"), POS),
    "bars and tabs": (items("{word}|{ner}", "\t"), NER),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_the_words_and_the_main_layer_are_found(name):
    text, tags = LAYOUTS[name]
    result = read(text)
    assert (result.tokens, result.tags()) == (TOKENS, tags)


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_damaged_file_gives_a_result_or_our_own_error(name):
    chance = random.Random(name)
    for _ in range(8):
        with suppress(WorkbenchError):
            result = read(damaged(LAYOUTS[name][0].encode(), chance))
            check_values(result)
            result.written()


def test_a_range_in_a_table_is_a_multiword_token():
    first = read(LAYOUTS["a range among four columns"][0]).sentences[0]
    assert multiword_tokens(first) == [(2, 4, "bakesrye")]


def test_tags_in_lower_case_before_the_words_are_not_the_tokens():
    text = re.sub(r"(?m)^\w+", lambda tag: tag[0].lower(), token_rows("{pos} {word}"))
    assert read(text).tokens == TOKENS


def test_numbers_before_untagged_words_are_neither_tokens_nor_tags():
    result = read(token_rows("{i} {word}", around=("<s>", "</s>")))
    assert (result.tokens, result.layers) == (TOKENS, ())


def test_spans_in_a_further_column_of_a_vertical_file_are_pointed_out():
    text = token_rows("{word} {pos} {ner}", around=("<s>", "</s>"))
    assert "Column 3 has spans" in read(text).notes
    assert read(text, tag_column=3).tags() == NER


@pytest.mark.parametrize("text", [lines("{ner}\n"), token_rows("{ner}"), lines("{ner}\n") + "O\n"])
def test_tags_without_words_are_refused(text):
    assert "found nothing but tags" in refusal(text)
    assert read(text, format="text").tokens


@pytest.mark.parametrize("layout", ["{words} ||| {ner}\n", "{words}\n{ner}\n"])
def test_a_missing_tag_is_refused_with_its_line(layout):
    text = lines(layout) + layout.format(words="We sang .", ner="O O")
    line = 3 * layout.count("\n") + 1
    assert f"line {line}: expected a tag for each of 3 words, found 2" in refusal(text)


def test_a_tag_that_gets_an_apostrophe_in_csv_is_reported_for_other_programs():
    text, notes = write(corpus("(/-LRB- a/DT"), [WORDS], "columns", separator="comma")
    assert ("'-LRB-" in text, "pandas" in notes) == (True, True)
    assert "'" not in write(corpus("(/-LRB- a/DT"), [WORDS], "columns")[0]


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        ("word pos ner\nEU NNP B-ORG\n", "EU"),
        ("rejects VBZ O\nEU NNP B-ORG\nand CC O\nUN NNP B-ORG\n", "rejects EU and UN"),
        ("Dogs NNS dog NOUN B-NP O\nbark VBP bark VERB B-VP O\n", "Dogs bark"),
    ],
)
def test_rows_that_are_mostly_tags_are_still_a_table(text, tokens):
    assert read(text).tokens == [tokens.split()]


def test_lines_of_tags_with_a_fault_at_the_start_are_not_read_as_a_table():
    text = (
        lines("{words}\n{ner}\n\n")
        .replace("B-PER I-PER", "B-PER I-PER?", 1)
        .replace(" O\n", "\n", 1)
    )
    assert 'found only tags in "O B-ORG' in refusal(text)


def test_commas_in_one_token_do_not_make_a_sentence_of_its_row():
    text = token_rows("{word} {ner}").replace("rye", "61 g, 55 m, 29 A")
    assert read(text).tags() == NER
