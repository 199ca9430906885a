import datetime
import io
import zipfile

import openpyxl

from tests.formats.files import WORDS, Pipe, corpus, read, refusal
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
        archive.writestr("word/document.xml", "<w/>")
    assert "another kind of zip" in refusal(stream.getvalue())
