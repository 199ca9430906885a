import csv
import datetime
import io
import zipfile

import openpyxl
import pytest

from tests.formats.files import WORDS, Pipe, conllu, corpus, read, refusal
from workbench.formats.conllu.block import COLUMNS
from workbench.formats.writing import write_corpus


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def test_the_sheet_with_the_tokens_is_found_below_its_title():
    rows = [["Field notes"], [], ["Sentence", "Word", "Tag"], [1, "Hi", "X"], [None, "NA", "Y"]]
    data = saved(workbook(About=[["Tagged in May"]], Data=[*rows, [], [2.0, "Bye", None]]))
    for source in (data, Pipe(data)):
        result = read(source)
        assert (result.shown, result.options.sheet) == ("Hi/X NA/Y | Bye", "Data")
        assert 'not "About"' in result.notes
    assert 'found "About", "Data"' in refusal(data, sheet="Other")


def test_cells_are_read_as_the_spreadsheet_shows_them():
    words = ["a", 3, 1.1, 0.5, 7, True, "=)", datetime.datetime(2020, 3, 4)]
    book = workbook(Data=[[word, "X"] for word in words])
    for cell, style in (("A3", "0.00"), ("A4", "0%"), ("A5", "000")):
        book.active[cell].number_format = style
    result = read(saved(book))
    assert result.tokens == [["a", "3", "1.10", "50%", "007", "TRUE", "=)", "2020-03-04"]]
    assert "made a date" in result.notes


def test_every_exported_cell_is_text(tmp_path):
    items = corpus("=1+1/X +/X -/X @ann/X 1.10/X #N/X a\fb/X _x0041_/X | TRUE")
    path = tmp_path / "out.xlsx"
    assert write_corpus(items, [WORDS], path) == []
    cells = [cell for row in openpyxl.load_workbook(path).active for cell in row]
    assert {cell.data_type for cell in cells} == {"s"}
    assert read(path).tokens == [list(item.tokens) for item in items[1:]]


def test_a_damaged_workbook_and_another_zip_file_are_refused():
    assert "damaged" in refusal(saved(workbook(Data=[["a", "X"]]))[:-200])
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("mimetype", "x")
    assert "another kind of document" in refusal(stream.getvalue())


def test_thousands_keep_their_commas_and_another_format_is_reported():
    book = workbook(Data=[["a", "X"], [12000, "X"], [5, "X"]])
    book.active["A2"].number_format, book.active["A3"].number_format = "#,##0", '"$"0'
    result = read(saved(book))
    assert result.tokens == [["a", "12,000", "5"]]
    assert 'such as a currency sign ("5" in row 3)' in result.notes


def test_a_workbook_saved_from_our_csv_loses_the_guarding_apostrophes(tmp_path):
    result = read(saved(workbook(Data=[["'-", "'-LRB-"], ["'s", "POS"], ["'@ann", "X"]])))
    assert result.shown == "-/-LRB- 's/POS @ann/X"
    assert "apostrophe" in result.notes
    write_corpus(corpus("'=a/X"), [WORDS], tmp_path / "out.xlsx")
    assert read(tmp_path / "out.xlsx").shown == "'=a/X"


TREEBANK = conllu("""
    # text = "Don't, Bo
    1 " " PUNCT `` _ 2 punct _ SpaceAfter=No
    2-3 Don't _ _ _ _ _ _ _ SpaceAfter=No
    2 Do do AUX VB _ 0 root
    3 n't not PART RB _ 2 advmod
    4 , , PUNCT , _ 5 punct
    5 Bo Bo PROPN NNP _ 2 vocative

    # text = Go
    1 Go go VERB VB _ 0 root
    1.1 go go VERB VB _ _ _ 1:conj
""")
CELLS = [[*line.split("\t"), *[""] * 10][:10] for line in TREEBANK.splitlines()]


def as_csv(rows, mark=","):
    stream = io.StringIO()
    csv.writer(stream, delimiter=mark).writerows(rows)
    return stream.getvalue()


@pytest.mark.parametrize(
    "data",
    [
        *(as_csv(CELLS, mark) for mark in ",;\t"),
        as_csv([["Our treebank"], COLUMNS, *filter(any, CELLS[:-1]), []]),
        as_csv([f"{cell}.0" if cell.isdigit() else cell for cell in row] for row in CELLS),
        saved(workbook(Data=CELLS)),
    ],
    ids=["comma", "semicolon", "tab", "title and header but no empty rows", "floats", "workbook"],
)
def test_conllu_that_a_spreadsheet_saved_is_read_as_conllu(data):
    for result in (read(data), read(data, format="conllu")):
        assert [layer.name for layer in result.layers] == ["upos", "xpos", "lemma"]
        assert result.shown == read(TREEBANK).shown
        assert result.written().strip() == TREEBANK.strip()


def test_conllu_in_a_spreadsheet_may_be_read_as_a_table_and_a_dated_range_is_refused():
    assert read(as_csv(CELLS), token_column=2).options.format == "columns"
    assert "made a date of a range" in refusal(as_csv(CELLS).replace("2-3", "03-Feb"))
