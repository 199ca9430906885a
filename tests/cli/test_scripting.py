"""What a script relies on when it joins commands with files and pipes."""

import json
import os
import subprocess
import sys
from pathlib import Path
from threading import Timer

import pytest

from tests.corpus_builder import PLACES
from workbench.formats.io.encodings import as_typed

TAGGED = "the\tDET\ncat\tNOUN\nbarks\tVERB\n\n"


@pytest.fixture
def places(workbench):
    assert workbench("import", "n.workbench", "-", stdin="\n".join(PLACES * 3)).code == 0
    assert workbench("train", "n.workbench").code == 0
    return "n.workbench"


def test_tag_answers_a_pipe_that_stays_open(animals):
    program = "from workbench.cli.main import main; main()"
    environment = {**os.environ, "PYTHONUNBUFFERED": "", "PYTHONPATH": os.pathsep.join(sys.path)}
    with subprocess.Popen(
        [sys.executable, "-c", program, "tag", animals, "--to", "columns"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        env=environment,
    ) as process:
        watchdog = Timer(120, process.kill)
        watchdog.start()
        for _ in range(2):
            print('{"tokens": ["the", "cat", "barks"]}', file=process.stdin, flush=True)
            assert "".join(process.stdout.readline() for _ in range(4)) == TAGGED
        watchdog.cancel()
    assert process.returncode == 0


def test_tag_changes_the_main_tags_alone_and_says_nothing(workbench, animals):
    assert workbench("tag", animals, stdin="the cat barks.").err == ""
    workbench("tag", animals, "-o", "out.txt", stdin="the cat barks")
    assert Path("out.txt").read_text() == TAGGED
    assert workbench("tag", animals, stdin="the_X cat_X").out == "the_DET cat_NOUN\n"
    table = "the DT B-NP DET\ncat NN I-NP {}\nbarks VBZ B-VP VERB\n\n"
    for flags in ([], ["--keep-tags"]):
        tagged = workbench("tag", animals, *flags, stdin=table.format("_"))
        assert (tagged.out, tagged.err) == (table.format("NOUN"), "")
        record = {"tokens": ["the"], "tags": ["DET"], "ner_tags": ["O"], "layers": {"x": ["a"]}}
        assert workbench("tag", animals, *flags, stdin=json.dumps(record)).records == [record]


def test_a_record_of_several_sentences_is_answered_by_one(workbench, places):
    text = "Ann lives in Rome. Bo lives in Oslo."
    (record,) = workbench("tag", places, stdin=json.dumps({"id": 7, "text": text})).records
    assert (record["id"], record["text"]) == (7, text)
    assert all(text[span["start"] : span["end"]] == span["text"] for span in record["spans"])
    assert record["spans"][-1]["start"] > text.index(".")


def test_a_kept_inside_tag_makes_its_span_start_earlier(workbench, places):
    line = json.dumps({"tokens": ["in", "Rome"], "tags": [None, "I-LOC"]})
    assert workbench("tag", places, "--keep-tags", stdin=line).records[0]["tags"] == [
        "B-LOC",
        "I-LOC",
    ]


def test_tags_that_the_model_or_the_layer_lacks_are_pointed_out(workbench, animals):
    assert 'lacks: "NN"' in workbench("tag", animals, "--keep-tags", stdin="the cat/NN").err
    assert "--tag-column" in workbench("evaluate", animals, "-", stdin="the/DT cat/NN").err
    assert workbench("evaluate", animals, "-", stdin=TAGGED).err == ""
    beside = workbench("import", animals, "-", "--layer", "pos", stdin=TAGGED)
    assert 'has tags like those of "tags"' in beside.err


def test_export_takes_a_separator_and_reports_a_choice_that_does_nothing(workbench):
    workbench("import", "p.workbench", "-", stdin="a/X b/Y")
    assert workbench("export", "p.workbench", "--separator", "underscore").out == "a_X b_Y\n"
    assert "doesn't apply to jsonl" in workbench("export", "p.workbench", "--scheme", "bilou").err
    assert "no sentences" in workbench("export", "p.workbench", "--split", "dev").err


def test_explain_leaves_tokenised_text_as_it_is(workbench, animals):
    why = workbench("explain", animals, "the well-known cat .", "--token", 2, "--json").json
    assert why["token"] == "well-known"


@pytest.mark.skipif(sys.platform != "linux", reason="Elsewhere a file's name is always Unicode")
def test_names_in_another_encoding_than_the_locales_are_read(workbench):
    name = os.fsdecode("bär.tsv".encode("cp1252"))
    Path(name).write_text(TAGGED)
    assert workbench("import", "p.workbench", name).code == 0
    assert "# newdoc id = bär.tsv" in workbench("export", "p.workbench", "--to", "conllu").out
    assert as_typed("猫".encode().decode("ascii", "surrogateescape")) == "猫"


def test_tag_does_not_replace_the_tags_of_its_own_input(workbench, animals):
    Path("gold.pos").write_text("the/MINE cat barks\n")
    refused = workbench("tag", animals, "gold.pos", "-o", "./gold.pos")
    assert (refused.code, Path("gold.pos").read_text()) == (1, "the/MINE cat barks\n")
    assert "gold.pos is the input" in refused.err
    assert workbench("tag", animals, "gold.pos", "-o", "gold.pos", "--keep-tags").code == 0
    assert Path("gold.pos").read_text().startswith("the/MINE cat/NOUN")


def test_a_file_that_is_named_twice_is_imported_once_with_a_note(workbench):
    Path("a.txt").write_text("Dogs bark.")
    imported = workbench("import", "p.workbench", "a.txt", Path("a.txt").resolve())
    assert "1 sentence" in imported.out
    assert imported.err == "a.txt was named more than once, and imported once.\n"


@pytest.mark.parametrize(
    ("table", "tagged"),
    [
        ("the\ncat\nbarks\n", "the,DET\ncat,NOUN\nbarks,VERB\n"),
        ("the;X\ncat;X\n\nthe;X\n\n", "the;DET\ncat;NOUN\n\nthe;DET\n\n"),
        ("1,the\n2,cat\n1,the\n2,cat\n", "1,the,DET\n2,cat,NOUN\n" * 2),
        ("\ufeff,word,pos\n0,the,\n1,cat,\n", "\ufeff,word,pos\n0,the,DET\n1,cat,NOUN\n"),
    ],
)
def test_tag_gives_a_csv_file_its_own_shape_back(workbench, animals, table, tagged):
    Path("in.csv").write_bytes(table.encode())
    assert workbench("tag", animals, "in.csv", "-o", "out.csv").err == ""
    assert Path("out.csv").read_bytes().decode() == tagged


def test_tag_keeps_a_brat_pair_off_its_input(workbench, places):
    Path("in.txt").write_text("Ann  lives in Rome.")
    assert "in.txt is the input" in workbench("tag", places, "in.txt", "-o", "in.ann").err
    assert Path("in.txt").read_text() == "Ann  lives in Rome."


def test_tag_gives_back_the_other_keys_of_json_lines(workbench, animals):
    given = '{"ner": [1, null], "id": 1e-07, "tags": ["x", "y"], "tokens": ["the", "cat"]}\n'
    given += '{"tokens": ["the", "cat"]}\n'
    tagged = '{"tokens": ["the", "cat"], "tags": ["DET", "NOUN"]'
    expected = f'{tagged}, "id": 1e-07, "ner": [1, null]}}\n{tagged}}}\n'
    assert workbench("tag", animals, stdin=given).out == expected
