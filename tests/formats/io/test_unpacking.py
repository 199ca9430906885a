"""Compressed files, zip archives and Word documents."""

import bz2
import gzip
import io
import lzma
import zipfile

import pytest

from tests.formats.files import Pipe, read, refusal
from workbench.formats.io import archives
from workbench.formats.reading import find_files

TABLE = "Zoë\tPROPN\nrows\tVERB\n".encode()
SHOWN = "Zoë/PROPN rows/VERB"


def zipped(files, method=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return stream.getvalue()


def word_file(body):
    xml = f'<?xml version="1.0"?><w:document xmlns:w="w"><w:body>{body}</w:body></w:document>'
    return zipped({"[Content_Types].xml": "<Types/>", "word/document.xml": xml})


def paragraph(*runs):
    return "<w:p>" + "".join(f"<w:r><w:t>{run}</w:t></w:r>" for run in runs) + "</w:p>"


PACKERS = {
    "gz": lambda data: gzip.compress(data, mtime=0),
    "bz2": bz2.compress,
    "xz": lambda data: lzma.compress(data, preset=0),
    "zip": lambda data: zipped({"a/b.tsv": data, "__MACOSX/a/._b.tsv": "x", "README.md": "Hi"}),
}


@pytest.mark.parametrize("packer", PACKERS)
def test_a_packed_file_is_read_from_a_file_or_a_pipe_and_refused_if_cut_short(packer):
    data = PACKERS[packer](TABLE)
    assert read(data).shown == read(Pipe(data)).shown == SHOWN
    assert "cut short" in refusal(data[:-9])


def test_the_name_under_the_packing_settles_doubts(tmp_path):
    (tmp_path / "a.pos.gz").write_bytes(gzip.compress(b"Add/x salt to it.\n"))
    assert read(tmp_path / "a.pos.gz").shown == "Add/x salt to it."


@pytest.mark.parametrize("packer", PACKERS)
def test_unpacking_stops_at_the_limit(packer, monkeypatch):
    monkeypatch.setattr(archives, "ANY_EXPANSION_BYTES", 1000)
    data = PACKERS[packer](b"a\n" * 200_000)
    assert "at most 200 times its size when unpacked" in refusal(data)
    monkeypatch.setattr(archives, "MAX_FILE_BYTES", 1000)
    assert "Split it" in refusal(data)


def test_packing_may_not_go_on_for_ever():
    data = TABLE
    for _ in range(5):
        data = gzip.compress(data)
    assert "archives within archives" in refusal(data)


def test_an_archive_is_imported_as_a_folder_is(tmp_path):
    path = tmp_path / "all.zip"
    files = {"10.tsv": TABLE, "2.tsv.gz": gzip.compress(TABLE), "../../out.tsv": TABLE}
    path.write_bytes(zipped(files | {"b/a.txt": "Ann ran", "b/a.ann": "T1\tPER 0 3\tAnn\n"}))
    found = find_files([tmp_path])
    assert found == [path / name for name in ("2.tsv.gz", "10.tsv", "b/a.ann", "out.tsv")]
    assert [read(one).shown for one in found] == [SHOWN, SHOWN, "Ann/B-PER ran/O", SHOWN]
    assert "name one as in all.zip/2.tsv.gz" in refusal(path)
    assert "Can't read" in refusal(path / "gone.tsv")


def test_an_archive_that_cannot_be_read_safely_says_why():
    assert "unusual method" in refusal(zipped({"a": TABLE}, zipfile.ZIP_BZIP2))
    data = bytearray(zipped({"a": TABLE}))
    data[data.rindex(b"PK\x01\x02") + 8] |= 1
    assert "password" in refusal(bytes(data))


def test_a_word_file_gives_its_text_as_it_is_shown():
    long = "A heading that is long enough to pass for a line which only wraps"
    changed = (
        '<w:p><w:pPr><w:tabs><w:tab w:pos="1"/></w:tabs></w:pPr><w:r><w:t>It </w:t></w:r>'
        "<w:del><w:r><w:delText>sank</w:delText></w:r></w:del><w:ins><w:r><w:t>swam.</w:t></w:r>"
        "</w:ins><w:r><w:instrText>PAGE</w:instrText><w:footnoteReference/></w:r></w:p>"
    )
    data = word_file(paragraph(long) + paragraph("Zo", "ë &amp; I row.") + changed)
    result = read(data, encoding="cp1251")
    assert result.shown == f"{long} | Zoë & I row . | It swam ."
    assert "Footnotes were left out" in result.notes


def test_tags_in_a_word_file_stay_tags():
    assert read(word_file(paragraph(SHOWN))).shown == SHOWN
    rows = (row.split("/") for row in SHOWN.split())
    cells = ("".join(f"<w:tc>{paragraph(cell)}</w:tc>" for cell in row) for row in rows)
    table = "".join(f"<w:tr>{row}</w:tr>" for row in cells)
    assert read(word_file(f"<w:tbl>{table}</w:tbl>")).shown == SHOWN
