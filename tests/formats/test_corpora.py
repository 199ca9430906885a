"""The public corpora are read with no options."""

import pytest

from tests.formats.files import SPAN_LAYER, read


@pytest.mark.parametrize(
    ("name", "sentences", "tokens"),
    [
        ("en_ewt-ud-train", 12_544, 204_577),
        ("en_ewt-ud-dev", 2_001, 25_147),
        ("wo_wtb-ud-train", 1_188, 23_561),
        ("wo_wtb-ud-dev", 449, 10_294),
        ("vi_vtb-ud-dev", 1_123, 26_162),
        ("zh_gsd-ud-dev", 500, 12_665),
        ("ar_pud-ud-test", 1_000, 20_747),
    ],
)
def test_a_treebank_comes_back_byte_for_byte(corpora, name, sentences, tokens):
    path = corpora / f"{name}.conllu"
    result = read(path)
    assert (len(result.tokens), sum(map(len, result.tokens))) == (sentences, tokens)
    assert result.notes == ""
    identical = result.written().encode() == path.read_bytes()
    assert identical


@pytest.mark.parametrize(
    ("name", "column"),
    [("wnut17train.conll", 0), ("emerging.dev.conll", 0), ("en_ewt-ud-dev.iob2", 1)],
)
def test_an_entity_corpus_is_read_as_its_columns_have_it(corpora, name, column):
    lines = (corpora / name).read_text(encoding="utf-8").split("\n")
    rows = [line.split("\t") for line in lines if line.strip() and not line.startswith("# ")]
    result = read(corpora / name)
    assert (result.layers, result.notes) == ((SPAN_LAYER,), "")
    assert [token for tokens in result.tokens for token in tokens] == [row[column] for row in rows]
    assert [tag for tags in result.tags() for tag in tags] == [row[column + 1] for row in rows]
