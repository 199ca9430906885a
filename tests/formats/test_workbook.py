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


def handmade(rows, strings="", prologue=""):
    """A workbook as Excel stores it, which is not as openpyxl does."""
    kinds = {"worksheet": "/xl/worksheets/a.xml", "sharedStrings": "s.xml"}
    links = (f'<Relationship Id="{k}" Type="x/{k}" Target="{v}"/>' for k, v in kinds.items())
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", '<w><sheet name="A" r:id="worksheet"/></w>')
        archive.writestr("xl/_rels/workbook.xml.rels", f"<r>{''.join(links)}</r>")
        archive.writestr("xl/s.xml", f"<sst>{strings}</sst>")
        archive.writestr("xl/worksheets/a.xml", f"{prologue}<x:sheetData>{rows}</x:sheetData>")
    return stream.getvalue()


def test_shared_strings_styled_runs_and_results_of_formulas_are_read():
    strings = (
        "<si><t>犬</t><rPh><t>イヌ</t></rPh></si><si><t>N</t></si>"
        "<si><r><rPr><b/></rPr><t>un</t></r>\n<r><t>do</t></r></si>"
    )
    tag = '<c t="s"><v>1</v></c>'
    rows = (
        f'<row r="1"><c r="B1" t="s"><v>0</v></c>{tag}</row>'
        f'<x:row><x:c r="B2" t="s"><x:v>2</x:v></x:c>{tag}</x:row>'
        f'<row r="9"><c r="B9" t="str"><f>LOWER(Z1)</f><v>so</v></c>{tag}</row>'
        f'<row r="10"><c r="B10" t="e"><f>-ish</f><v>#NAME?</v></c>{tag}</row>'
    )
    assert read(handmade(rows, strings)).shown == "犬/N undo/N | so/N =-ish/N"


def test_a_sheet_past_what_a_spreadsheet_writes_is_refused():
    cell = '<c r="{}1"><v>1</v></c>'
    assert "at most 1,048,576 rows" in refusal(handmade('<row r="2000000"/>'))
    assert "at most 1,000 columns" in refusal(handmade(f"<row>{cell.format('XFD')}</row>"))
    assert "damaged" in refusal(handmade(f"<row>{cell.format('A') * 20_000}</row>"))
    assert "damaged" in refusal(handmade("<row/>", prologue='<!DOCTYPE a [<!ENTITY b "c">]>'))
