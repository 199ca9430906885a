import io
from pathlib import Path

import pytest

from tests.formats.files import SPAN_LAYER, WORDS, conllu, corpus, read, write
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import SPANS
from workbench.corpus.records import LayerSpec
from workbench.formats.options import EXPORT_FORMATS, WriteOptions
from workbench.formats.writing import files_written, format_for, write_corpus


@pytest.mark.parametrize(
    ("name", "format"),
    [("a.CONLLU", "conllu"), ("a.xlsx", "columns"), ("a.jsonl", "jsonl"), ("a.odd", None)],
)
def test_the_extension_stands_for_a_format(name, format):
    assert format_for(Path(name)) == format


@pytest.mark.parametrize(
    ("format", "name"), [*((f, "out") for f in EXPORT_FORMATS), ("columns", "a.xlsx")]
)
def test_a_failed_export_leaves_the_old_files_whole(tmp_path, format, name):
    def failing():
        yield from corpus(" | ".join(["Ann/B-PER ran/O"] * 300))
        raise WorkbenchError("Stopped")

    paths = files_written(tmp_path / name, WriteOptions(format))
    for path in paths:
        path.write_text("old")
    with pytest.raises(WorkbenchError, match="Stopped"):
        write_corpus(failing(), [SPAN_LAYER], tmp_path / name, WriteOptions(format))
    assert {path: path.read_text() for path in tmp_path.iterdir()} == dict.fromkeys(paths, "old")
    write_corpus(corpus("Ann/B-PER"), [SPAN_LAYER], tmp_path / name, WriteOptions(format))
    assert set(tmp_path.iterdir()) == set(paths)
    if EXPORT_FORMATS[format].readable:
        assert read(paths[0], format=format).tokens == [["Ann"]]


def test_an_export_that_cannot_be_made_says_why(tmp_path):
    with pytest.raises(WorkbenchError, match="Can't tell the format"):
        write_corpus([], [], tmp_path / "out.odd")
    with pytest.raises(WorkbenchError, match="Can't write"):
        write_corpus([], [], tmp_path / "missing" / "out.tsv")
    with pytest.raises(WorkbenchError, match="several files"):
        write_corpus([], [], io.BytesIO(), WriteOptions("brat"))


def test_layers_and_source_data_that_are_left_out_are_reported():
    other = LayerSpec("names", SPANS)
    assert '"names" was left out' in write(corpus("a/X"), [WORDS, other], "slash")[1]
    assert '"tags" was left out' in write(corpus("a/X"), [WORDS, other], "spans")[1]
    assert "lemmas" in write(read(conllu("1 a b X")).items, [], "jsonl")[1]
