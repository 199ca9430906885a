"""What holds for every format: encodings, line ends, detection, errors and streams."""

import codecs
import io
import json

import pytest

from tests.formats.files import WORDS, Pipe, conllu, corpus, read, refusal, write
from workbench.corpus.errors import Cancelled, WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.sentences import Document, Sentence
from workbench.formats.io.input_file import PIECE_BYTES
from workbench.formats.options import ReadOptions
from workbench.formats.reading import find_files, read_corpus

FILES = {
    "conllu": conllu("1 Zoë _ PROPN\n2 née _ VERB\n\n1 Café _ NOUN\n2 fermé _ ADJ"),
    "columns": "Zoë\tPROPN\nnée\tVERB\n\nCafé\tNOUN\nfermé\tADJ\n",
    "slash": "Zoë/PROPN née/VERB\nCafé/NOUN fermé/ADJ\n",
    "vertical": "<s>\nZoë\tPROPN\nnée\tVERB\n</s>\n\n<s>\nCafé\tNOUN\nfermé\tADJ\n</s>\n",
    "jsonl": '{"tokens": ["Zoë", "née"], "tags": ["PROPN", "VERB"]}\n'
    '{"tokens": ["Café", "fermé"], "tags": ["NOUN", "ADJ"]}\n',
}
SAVED = {
    "plain": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "crlf written as text": lambda text: text.replace("\n", "\r\r\n").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "several blank lines": lambda text: ("\n" + text.replace("\n\n", "\n\n\n\n") + "\n\n").encode(),
    "tab on a blank line": lambda text: text.replace("\n\n", "\n\t\n").encode(),
    "trailing spaces": lambda text: text.replace("\n", " \n").encode(),
}


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("format", FILES)
def test_a_file_reads_the_same_however_it_was_saved(format, saved):
    result = read(SAVED[saved](FILES[format]))
    assert result.options.format == format
    assert result.shown == "Zoë/PROPN née/VERB | Café/NOUN fermé/ADJ"


@pytest.mark.parametrize("format", FILES)
def test_the_filled_in_options_read_the_same_again(format):
    first = read(FILES[format])
    with read_corpus(io.BytesIO(FILES[format].encode()), first.options) as again:
        assert (list(again), again.options) == (first.items, first.options)


@pytest.mark.parametrize("format", FILES)
@pytest.mark.parametrize("mark", ["\u2028", "\x85", "\f", "\u00a0", "e\u0301"])
def test_other_separators_and_combining_marks_stay_inside_a_token(format, mark):
    assert read(FILES[format].replace("née", f"n{mark}e")).tokens[0] == ["Zoë", f"n{mark}e"]


@pytest.mark.parametrize("format", FILES)
def test_untagged_reads_the_words_alone_and_no_tag_comes_back(format):
    result = read(FILES[format], untagged=True)
    assert (result.layers, result.shown) == ((), "Zoë née | Café fermé")
    assert not any(sentence.tags for sentence in result.sentences)
    assert "NOUN" not in result.written()


@pytest.mark.parametrize("format", FILES)
def test_the_main_layer_takes_the_name_asked_for(format):
    result = read(FILES[format], layer="pos")
    assert result.layers[0].name == "pos"
    assert result.sentences[0].tags["pos"] == ("PROPN", "VERB")


@pytest.mark.parametrize(
    ("encoding", "sentence"),
    [
        ("cp1252", "Il caffè è già pronto"),
        ("cp1252", "Größe ändert süße Äpfel"),
        ("cp1252", "It’s “fine” – really"),
        ("cp1250", "Żółw śpi pod łóżkiem cały dzień"),
        ("cp1250", "Příliš mnoho věcí leží v řece"),
        ("cp1254", "Çocuklar bahçede ağaç dikmişler ve ışık yanıyor"),
        ("cp1251", "Собака спит под столом"),
        ("koi8-r", "Собака спит под столом"),
        ("cp1253", "Ο σκύλος κοιμάται κάτω από το τραπέζι"),
        ("cp1256", "ذهب الولد إلى المدرسة"),
        ("gb18030", "我们 今天 在 北京 学习 中文"),
        ("cp950", "我們 今天 在 臺北 學習 中文"),
        ("cp932", "私 は 毎朝 コーヒー を 飲み ます"),
        ("cp1252", "Zoë went to Málaga"),
        ("cp1250", "Dvořák met Čapek"),
        ("cp949", "나는 오늘 학교에 간다"),
    ],
)
def test_a_legacy_code_page_is_guessed_and_reported(encoding, sentence):
    result = read("".join(f"{word}\tX\n" for word in sentence.split()).encode(encoding))
    assert result.tokens == [sentence.split()]
    assert f"guessed to be {encoding}" in result.notes


def test_a_guessed_encoding_can_be_overridden():
    result = read("Café\tNOUN\n".encode("cp1252"), encoding="cp1251")
    assert (result.tokens, result.notes) == ([["Cafй"]], "")
    assert "no encoding" in refusal("a\tX\n", encoding="klingon")


def test_a_code_page_is_found_after_a_long_stretch_of_ascii():
    data = b"plain\tADJ\n\n" * (PIECE_BYTES // 8) + "Café\tNOUN\n".encode("cp1252")
    assert read(data).tokens[-1] == ["Café"]


def test_one_bad_byte_in_utf_8_is_an_error_with_its_line(tmp_path):
    path = tmp_path / "mixed.tsv"
    path.write_bytes("Zoë\tX\nnée\tX\nété\tX\n".encode() + b"caf\xe9\tX\n")
    assert refusal(path).startswith(
        "mixed.tsv, line 4: expected text in utf-8, found the byte 0xE9"
    )


def test_a_crlf_across_two_pieces_is_one_line_end():
    first = b"x" * 94 + b"\tTAG\r\n"
    data = first * (PIECE_BYTES // 100) + b"y" * (PIECE_BYTES % 100 - 5) + b"\tTAG\r\nz\tTAG\r\n"
    assert data[PIECE_BYTES - 1 : PIECE_BYTES + 1] == b"\r\n"
    assert len(read(data).sentences) == 1


@pytest.mark.parametrize(
    ("data", "named"),
    [
        (b"%PDF-1.7 ...", "PDF"),
        (b"\x1f\x8b\x08\x00", "compressed"),
        (b"SQLite format 3\0...", "project"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "Office"),
        (b"\x00\x01\x02\x03\x00\x00\x00\x00" * 9, "binary"),
        (b"<?xml version='1.0'?>\n<shop><price>5</price></shop>", "XML"),
        (b"```tsv\ndog\tNOUN\n```\n", "Markdown"),
        (b'{"rows": 3}', '"tokens"'),
    ],
)
def test_a_file_that_is_no_corpus_is_named_for_what_it_is(data, named):
    assert named in refusal(data)


@pytest.mark.parametrize(
    "text",
    [
        "Dogs bark\n",
        "I love NYC\nWe hate LA\n",
        "Hello, world\nGoodbye, moon\n",
        "Use he/she or and/or in this form.\n",
        "See https://example.org/a/b for my_file_name today.\n",
        "the dog barks .\nthe cat sleeps .\na dog sleeps .\n" * 10,
        "the dog barks\nthe cat sleeps\na dog sleeps\n" * 10,
        "\tAn indented paragraph starts here.\n\tAnd another one does too.\n",
        "今天天气很好\n我们去公园散步\n他在家里看书\n",
        "[Laughter] That was good.\n",
        "# A heading\n\nSome words follow it.\n",
    ],
)
def test_running_text_is_not_taken_for_a_tagged_format(text):
    assert read(text).options.format == "text"


@pytest.mark.parametrize("data", [b"", b"\n\n", codecs.BOM_UTF8])
@pytest.mark.parametrize("format", [None, *FILES, "spans", "label-studio", "text"])
def test_an_empty_file_has_no_items(data, format):
    assert read(data, format=format).items == []


def test_a_missing_file_and_a_folder_are_errors(tmp_path):
    assert "Can't read" in refusal(tmp_path / "gone.tsv")
    assert "Can't read" in refusal(tmp_path)


@pytest.mark.parametrize("format", [*FILES, "text", "spans"])
def test_a_pipe_is_read_only_as_far_as_needed(format):
    others = {"text": "Dogs bark. ", "spans": json.dumps({"text": "Ann ran", "label": []}) + "\n"}
    unit = (others.get(format) or FILES[format] + "\n").encode()
    pipe = Pipe(unit * (8 * PIECE_BYTES // len(unit)))
    with read_corpus(pipe) as reading:
        items = iter(reading)
        assert isinstance(next(items), Document)
        assert isinstance(next(items), Sentence)
        assert (reading.options.format, pipe.taken) == (format, PIECE_BYTES)


def test_reading_reports_progress_and_can_be_cancelled(tmp_path):
    path = tmp_path / "long.tsv"
    path.write_text(f"{'word' * 50}\tNOUN\n\n" * 3000)
    stages = []
    progress = Progress(lambda stage: (stages.append(stage), progress.cancel()))
    with pytest.raises(Cancelled), read_corpus(path, ReadOptions(), progress) as reading:
        list(reading)
    assert [(stage.done, stage.total) for stage in stages] == [(PIECE_BYTES, path.stat().st_size)]


def test_a_folder_stands_for_its_corpus_files_in_natural_order(tmp_path):
    kept = ["a.ann", "part2.tsv", "part10.tsv", "sub/deep.txt"]
    skipped = ["a.txt", "a.tokens.json", ".hidden", ".git/config", "p.workbench", "~$open.xlsx"]
    for name in [*kept, *skipped, "p.workbench.backups/old.workbench", "annotation.conf"]:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("x")
    assert find_files([tmp_path, tmp_path / "part2.tsv"]) == [tmp_path / name for name in kept]
    (tmp_path / "empty").mkdir()
    with pytest.raises(WorkbenchError, match="no files"):
        find_files([tmp_path / "empty"])


@pytest.mark.parametrize("format", FILES)
def test_tags_that_first_appear_late_in_a_file_are_read(format):
    items = corpus(" | ".join([f"{'some' * 20} more words"] * 1800 + ["Ann/B-PER ran/O"]))
    result = read(write(items, [WORDS], format)[0], format=format)
    assert result.shown.endswith("words | Ann/B-PER ran/O")
    assert result.layers[0].kind.name == ("token" if format == "conllu" else "span")
