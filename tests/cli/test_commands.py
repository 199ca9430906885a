import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.corpus_builder import ANIMALS, PLACES
from workbench.actions.samples import samples
from workbench.store.opening import open_project

TAGS = ["DET", "ADJ", "NOUN", "VERB"]


def test_info_counts_what_was_imported_and_trained(workbench, animals):
    info = workbench("info", animals, "--json").json
    assert (info["documents"], info["sentences"], info["tokens"]) == (2, 19, 67)
    (layer,) = info["layers"]
    assert (layer["name"], layer["gold_tokens"], layer["done_sentences"]) == ("tags", 63, 18)
    assert "Model CRF 1 (active)" in workbench("info", animals).out


def test_export_writes_gold_only_unless_asked(workbench, animals):
    assert "no suggestions" in workbench("export", animals, "--with-suggestions").err
    assert workbench("retag", animals).out == "Retagged 1 sentence with CRF 1.\n"
    assert not any(workbench("export", animals).records[-1].get("tags", ()))
    assert workbench("export", animals, "--with-suggestions").records[-1]["tags"] == TAGS
    workbench("export", animals, "--done", "-o", "out.slash")
    assert Path("out.slash").read_text().splitlines() == ANIMALS * 3


def test_tag_ignores_the_inputs_tags_unless_they_are_kept(workbench, animals):
    before = Path(animals).read_bytes()
    line = json.dumps(
        {"tokens": ["the", "small", "cat", "barks"], "tags": [None, "NEW", None, "NOUN"]}
    )
    assert workbench("tag", animals, stdin=line).records[0]["tags"] == TAGS
    (kept,) = workbench("tag", animals, "-", "--keep-tags", "--probabilities", stdin=line).records
    assert kept["tags"][:2] + kept["tags"][3:] == ["DET", "NEW", "NOUN"]
    assert kept["probabilities"][3]["NOUN"] == pytest.approx(1)
    assert [sum(p.values()) for p in kept["probabilities"]] == pytest.approx([1] * 4, abs=1e-3)
    assert Path(animals).read_bytes() == before


def test_tagging_a_treebank_changes_its_layers_column_alone(workbench, animals):
    rows = "# id = 1\n1\ta\ta\t{}\tDT\t_\t2\tdet\t_\t_\n2\tdog\tdog\t{}\tNN\t_\t0\troot\t_\t_\n\n"
    assert workbench("tag", animals, stdin=rows.format("X", "_")).out == rows.format("DET", "NOUN")


def test_an_exported_model_tags_and_explains_as_its_project_does(workbench, animals):
    workbench("export-model", animals, "-o", "m.tagger")
    for command, *rest in (["tag", "new.txt"], ["explain", "a dog", "--token", 2]):
        assert workbench(command, "m.tagger", *rest) == workbench(command, animals, *rest)
    assert workbench("tag", "m.tagger", "new.txt", "--to", "slash").out.startswith(
        "the/DET small/ADJ"
    )


def test_an_explanations_terms_add_up_to_its_margin(workbench, animals):
    why = workbench(
        "explain", animals, "dogs fish", "--token", 2, "--against", "DET", "--json"
    ).json
    assert (why["token"], why["tag"], why["against"]) == ("fish", "VERB", "DET")
    assert sum(term["value"] for term in why["terms"]) == pytest.approx(why["margin"], abs=1e-3)
    assert sum(why["distribution"].values()) == pytest.approx(1, abs=1e-3)


def test_users_text_cant_drive_the_terminal(workbench, animals):
    out = workbench(
        "explain", animals, "[bold] \x1b[2J", "--token", 2, "--text-mode", "tokenised"
    ).out
    assert out.startswith("[bold]/")
    assert "\\x1b[2J" in out
    assert "\x1b" not in out


@pytest.mark.parametrize(
    ("flags", "name"),
    [
        ("--model memm --order 2 --features ratnaparkhi --l2 0.1", "Trigram MEMM 2"),
        ("--model hmm --order 1 --rare-words bikel --baum-welch", "Bigram HMM 2"),
        ("--optimizer lbfgs --seed 3 --name Mine", "Mine"),
    ],
)
def test_the_newest_model_is_the_active_one(workbench, animals, flags, name):
    trained = workbench("train", animals, *flags.split(), "--json").json
    assert (trained["name"], trained["active"]) == (name, True)
    assert workbench("evaluate", animals, "animals.slash", "--json").json["accuracy"] > 0.9


def test_a_span_layer_is_scored_by_entities_and_explained_by_type(workbench):
    Path("names.slash").write_text("\n".join(PLACES * 4))
    Path("dev.slash").write_text("Darwin/B-PER left/O Lima/B-PER\nSnow/O fell on/O Oslo/B-LOC")
    workbench("import", "p.workbench", "names.slash", "--layer", "names")
    workbench("import", "p.workbench", "dev.slash", "--layer", "names", "--split", "dev")
    workbench("train", "p.workbench")
    scores = workbench("evaluate", "p.workbench", "--json").json
    assert (scores["tokens"], scores["f1"]) == (6, pytest.approx(2 / 3))
    assert "Measured on the dev set: 2 sentences" in workbench("evaluate", "p.workbench").out
    why = workbench("explain", "p.workbench", "Oslo", "--token", 1, "--against", "PER", "--json")
    assert why.json["against"] == "B-PER"


@pytest.mark.parametrize("name", [sample.name for sample in samples()])
def test_each_sample_is_listed_and_makes_a_project(workbench, name):
    assert name in [line.split()[0] for line in workbench("sample").out.splitlines()]
    assert workbench("sample", name, "s.workbench").code == 0
    info = workbench("info", "s.workbench", "--json").json
    assert 0 < info["layers"][0]["done_sentences"] < info["sentences"]
    assert "already exists" in workbench("sample", name, "s.workbench").err
    assert workbench("info", "s.workbench", "--json").json == info


def test_restore_goes_back_to_a_backup(workbench, animals):
    workbench("import", animals, "new.txt")
    assert workbench("restore", animals).out.splitlines()[1].startswith("1 ")
    workbench("restore", animals, 1)
    assert workbench("info", animals, "--json").json["sentences"] == 19


def test_while_a_window_has_the_project_commands_read_it_but_dont_write(workbench, animals):
    with open_project(Path(animals), "a window"):
        assert workbench("tag", animals, "new.txt").code == 0
        assert "is open in a window" in workbench("train", animals).err


def test_a_users_mistake_gets_a_short_message_and_changes_nothing(workbench, animals):
    mistakes = {
        "trian p.workbench": "Did you mean `train`?",
        "info missing.workbench": "no project at",
        "info new.txt": "not a Tagging Workbench project",
        "import fresh.workbench missing.txt": "missing.txt",
        "import p.workbench p.workbench": "is a project",
        "import p.workbench new.txt --encoding klingon": "klingon",
        "export p.workbench -o p.workbench": "would replace it",
        "export p.workbench -o nowhere/out.tsv": "Can't write",
        "export p.workbench --layer upos": "It has: tags",
        "train p.workbench --l2 nan": "L2 penalty can't be",
        "train p.workbench --model hmm --order 3": "can't have order 3",
        "tag new.txt new.txt": "new.txt",
        "tag p.workbench new.txt -o p.workbench": "would replace it",
        "tag p.workbench new.txt --probabilities --to conllu": "Only jsonl",
        "explain p.workbench dog --token 2": "no token 2",
        "explain p.workbench dog --token 1 --against ZZZ": "ZZZ",
        "evaluate p.workbench": "No gold is held out",
        "evaluate p.workbench new.txt": "no tags to score against",
        "sample nothing fresh.workbench": "There are: english-pos",
        "restore p.workbench 99": "no backup 99",
    }
    before = Path(animals).read_bytes()
    for line, cause in mistakes.items():
        outcome = workbench(*line.split())
        assert (outcome.code, outcome.out, outcome.err.count("\n")) == (1, "", 1), line
        assert cause in outcome.err, line
    assert Path(animals).read_bytes() == before
    assert not Path("fresh.workbench").exists()


def test_neither_the_api_nor_a_command_loads_qt(animals):
    script = (
        "import atexit, sys, workbench; from workbench.cli.main import main; workbench.Tagger;"
        "atexit.register(lambda: print('PySide6' in sys.modules)); main()"
    )
    command = [sys.executable, "-c", script, "tag", animals, "new.txt"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert (lines[:2], lines[-1]) == (["the", "DET"], "False")
