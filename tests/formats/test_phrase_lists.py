import gzip

import openpyxl
import pytest

from workbench.corpus import list_entries
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.formats.phrase_lists import looks_like_list, read_list

TABLE = [("Washington, D.C.", "LOC"), ("Köln", "LOC"), ("Ada Byron", "PER")]


def pairs(entries):
    return list(zip(entries.phrases, entries.tags, strict=True))


@pytest.fixture
def read(tmp_path):
    def read(name, data):
        (tmp_path / name).write_bytes(data if isinstance(data, bytes) else data.encode())
        return read_list(tmp_path / name, Progress())

    return read


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("a.txt", "Washington, D.C.\tLOC\nKöln\tLOC\n\nAda Byron\tPER"),
        ("a.txt", '"Washington, D.C."\tLOC\r\nKöln\tLOC\r\nAda Byron\tPER\r\n'.encode("utf-16")),
        ("a.csv", '\ufeffphrase,tag\n"Washington, D.C.",LOC\nKöln, LOC\nAda Byron,PER\n,\n'),
        ("a.csv", "sep=;\nWashington, D.C.;LOC\nKöln;LOC\nAda Byron;PER\n"),
        ("a.csv", "Names;;\nid;Type;Name\n1;LOC;Washington, D.C.\n2;LOC;Köln\n3;PER;Ada Byron\n"),
        ("a.tsv.gz", gzip.compress("Washington, D.C.\tLOC\nKöln\tLOC\nAda Byron\tPER".encode())),
    ],
    ids=["tabs", "utf-16", "header", "named separator", "title row", "gzip"],
)
def test_a_table_is_read_however_it_was_saved(read, name, data):
    assert pairs(read(name, data)) == TABLE


def test_a_workbook_is_read_from_its_first_filled_column(tmp_path):
    book = openpyxl.Workbook()
    for row in TABLE:
        book.active.append([None, *row])
    book.save(tmp_path / "a.xlsx")
    assert pairs(read_list(tmp_path / "a.xlsx", Progress())) == TABLE


@pytest.mark.parametrize("name", ["a.txt", "a.csv"])
def test_commas_and_quotation_marks_may_be_part_of_a_phrase(read, name):
    phrases = ["1,2-diol", '"Weird" Al', "#tag", "5' nuclease"]
    assert read(name, "\n".join(phrases)).phrases == phrases


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (" \n", "is empty"),
        ("a\tX\n\tY\n", "line 2: .* has no phrase"),
        ("a\n" + "b " * 600, "line 2: .* more than 1,000 characters"),
        ("a\nb\nc\nd\n", "at most 3 entries"),
        (b"\x00\x01\x02\xff" * 9, "text"),
    ],
)
def test_a_bad_list_is_refused_with_the_cause(read, monkeypatch, data, cause):
    monkeypatch.setattr(list_entries, "MAX_LIST_ENTRIES", 3)
    with pytest.raises(WorkbenchError, match=cause):
        read("a.txt", data)


@pytest.mark.parametrize(
    ("text", "is_list"),
    [
        ("aspirin\nfolic acid\nibuprofen\n", True),
        ("aspirin\tDRUG\nflu\tDISEASE\n", True),
        ("It rained.\nWe stayed in.\n", False),
        ("The\tDET\ndog\tNOUN\n.\tPUNCT\n\nA\tDET\n", False),
        ("Ada\tB-PER\nsang\tO\nwell\tO\n", False),
    ],
)
def test_a_list_is_told_from_a_text(tmp_path, text, is_list):
    (tmp_path / "a.txt").write_text(text)
    assert looks_like_list(tmp_path / "a.txt") is is_list


@pytest.mark.parametrize("row", ["{0},{1}", "{0};{1}", "{1}\t{0}"])
def test_tags_are_found_after_any_separator_or_before_their_phrases(tmp_path, row):
    pairs = [("Mira Holt", "PER"), ("Varn", "LOC"), ("Oster Bay", "LOC")]
    (path := tmp_path / "names.txt").write_text("\n".join(row.format(*pair) for pair in pairs))
    entries = read_list(path, Progress())
    assert list(zip(entries.phrases, entries.tags, strict=True)) == pairs


def test_a_comma_and_a_space_are_part_of_a_phrase(tmp_path):
    (path := tmp_path / "towns.txt").write_text("Varn, OR\nOster, OR\nHolt, OR\n")
    assert read_list(path, Progress()).tags == ["", "", ""]


def test_a_title_above_tagged_phrases_is_reported(tmp_path):
    (path := tmp_path / "names.tsv").write_text("Our names\nMira\tPER\nVarn\tLOC\n")
    assert 'line 1: "Our names" has no tag' in read_list(path, Progress()).notes[0]
