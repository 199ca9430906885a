"""Generated corpora come back from every format, and damaged files never crash a reader."""

import io
import random
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.formats.files import SPAN_LAYER, WORDS, corpus, read
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.sentences import Document, Sentence
from workbench.corpus.spans import well_formed
from workbench.formats.options import FORMATS, IMPORT_FORMATS, WriteOptions
from workbench.formats.writing import write_corpus

TARGETS = {
    "a.conllu": WriteOptions("conllu"),
    "a.tsv": WriteOptions("columns"),
    "a.conll": WriteOptions("columns", "bilou", "space"),
    "a.csv": WriteOptions("columns", "iob1"),
    "b.csv": WriteOptions("columns", "bioes", "semicolon"),
    "a.xlsx": WriteOptions("columns"),
    "a.pos": WriteOptions("slash"),
    "b.pos": WriteOptions("slash", separator="underscore"),
    "a.vrt": WriteOptions("vertical"),
    "a.jsonl": WriteOptions("jsonl"),
    "b.jsonl": WriteOptions("spans"),
    "c.jsonl": WriteOptions("doccano"),
    "d.jsonl": WriteOptions("prodigy"),
    "b.tsv": WriteOptions("webanno"),
    "b.json": WriteOptions("spacy"),
    "a.json": WriteOptions("label-studio"),
    "a.ann": WriteOptions("brat"),
}
AWKWARD = r"""# #a " "" "a" "a,b" , ; | _ - = =A1 ' '= @ \ \/ / // a/b a_b 1 2 1.10
    3/4 NA null <s> </s> <g/> &amp; token word tags O B-X . 😀 é 漢字 שלום { [ sep=; _x0041_ SENT"""
tokens = st.sampled_from([*AWKWARD.split(), "a\u2028b", "a\u00a0b", "a\x85b", "a\fb"]) | st.text(
    "abcXY/_\\\"',#.", min_size=1, max_size=4
)
VALUES = {
    WORDS: st.sampled_from([None, "NOUN", "verb", ",", "''", "-LRB-", "A/B", "A_B", "#", "名"]),
    SPAN_LAYER: st.sampled_from([None, "O", "O", "B-PER", "I-PER", "B-A-B_C", "I-A-B_C"]),
}


@st.composite
def corpora(draw, layer, words):
    items = []
    for number in range(draw(st.integers(1, 4))):
        if not number or draw(st.booleans()):
            items.append(Document(f"part {number}"))
        rows = st.tuples(words, VALUES[layer], st.sampled_from([" ", " ", ""]))
        words_, tags, spaces = zip(*draw(st.lists(rows, min_size=1, max_size=5)), strict=True)
        tags = well_formed(tags) if layer is SPAN_LAYER else tags
        items.append(Sentence(words_, {"tags": tags}, spaces))
    return items


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("exports")


@pytest.mark.parametrize("name", TARGETS)
@settings(max_examples=20)
@given(data=st.data())
def test_an_export_is_read_back_with_no_options(folder, name, data):
    options = TARGETS[name]
    layer = data.draw(
        st.sampled_from([SPAN_LAYER, WORDS][: 1 + FORMATS[options.format].token_layers])
    )
    spaced = options.format != "slash" and options.separator != "space"
    items = data.draw(corpora(layer, tokens | st.just("New York") if spaced else tokens))
    write_corpus(items, [layer], folder / name, options)
    # With few tags or none, nothing shows which mark is slash's separator.
    result = read(
        folder / name,
        separator=options.separator if name == "b.pos" else "slash" if name == "a.pos" else None,
    )
    sentences = [item for item in items if isinstance(item, Sentence)]
    assert result.tokens == [list(one.tokens) for one in sentences]
    # In WebAnno TSV, a layer with no span at all is one that nobody has annotated.
    nothing = {None, "O"} if options.format == "webanno" else {None}
    if any(set(one.tags["tags"]) - nothing for one in sentences):
        assert result.tags() == [list(one.tags["tags"]) for one in sentences]
    if FORMATS[options.format].documents:
        assert len(result.documents) == len(items) - len(sentences)
    if options.format not in ("slash", "columns"):
        assert [one.text for one in result.sentences] == [one.text for one in sentences]


SCRAPS = [
    b"\n",
    b"\t",
    b" ",
    b'"',
    b"\0",
    b"\xff",
    b"#",
    b"-",
    b"9" * 30,
    b"[",
    b"{}",
    b"null",
    b"\r",
]


def damaged(data, chance):
    for _ in range(chance.randint(1, 3)):
        start = chance.randrange(len(data) + 1)
        end = start + chance.choice([0, 1, 1, 3, 10, len(data)])
        other = chance.randrange(len(data) + 1)
        data = data[:start] + chance.choice([b"", data[other : other + 9], *SCRAPS]) + data[end:]
    return data


def damaged_inside(data, chance):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(stream, "w") as new:
        victim = chance.choice([*old.namelist(), *["xl/worksheets/sheet1.xml"] * 8])
        for name in old.namelist():
            new.writestr(
                name, damaged(old.read(name), chance) if name == victim else old.read(name)
            )
    return stream.getvalue()


def check_values(result):
    assert not result.items or isinstance(result.items[0], Document)
    for sentence in result.sentences:
        assert all(sentence.tokens)
        assert sentence.spaces is None or len(sentence.spaces) == len(sentence.tokens)
        assert set(sentence.tags) <= {layer.name for layer in result.layers}
        for layer in result.layers:
            tags = sentence.tags_on(layer.name)
            assert len(tags) == len(sentence.tokens)
            assert layer.kind.well_formed(tags) == tags


@pytest.mark.parametrize("name", TARGETS)
def test_a_damaged_file_gives_a_result_or_our_own_error(tmp_path, name, rounds=40):
    path, chance = tmp_path / name, random.Random(name)
    items = corpus('Zoë/B-PER Lee/I-PER said/O "/O 😀 | Rome/B-LOC ,/O 12/O') * 2
    write_corpus(items, [SPAN_LAYER], path, TARGETS[name])
    whole = path.read_bytes()
    for _ in range(rounds):
        damage = damaged_inside if name == "a.xlsx" and chance.random() < 0.8 else damaged
        path.write_bytes(damage(whole, chance))
        for format in (None, TARGETS[name].format, chance.choice(list(IMPORT_FORMATS))):
            with suppress(WorkbenchError):
                result = read(path, format=format)
                check_values(result)
                result.written(
                    format=result.options.format
                    if FORMATS[result.options.format].writable
                    else "jsonl"
                )
