"""Exports, loaded by the tools that they are for. These tests run only when this file is named.

SPACY_PYTHON is a Python that has spaCy and datasets, and DOCCANO_PYTHON one that has doccano.
"""

import json
import os
import subprocess
import sys

import pytest

from tests.formats.files import SPAN_LAYER, WORDS, conllu, corpus, read
from workbench.corpus.sentences import Document, Sentence
from workbench.formats.options import WriteOptions
from workbench.formats.writing import write_corpus

NAMES = corpus(
    "😀/O Mira/B-PER Holt/I-PER met/O Bo/B-PER | Nobody tagged this | Varn/B-ORG sang | So/O"
)
NAMES.insert(3, Document("second"))
ENTITIES = [["Mira Holt", "PER"], ["Bo", "PER"], ["Varn", "ORG"]]

CONVERT = """
import json, pathlib, sys, spacy
from spacy.cli import app
from spacy.tokens import DocBin
path = pathlib.Path(sys.argv[1])
if path.suffix != ".spacy":
    app(["convert", str(path), str(path.parent), "--morphology"], standalone_mode=False)
docs = list(DocBin().from_disk(path.with_suffix(".spacy")).get_docs(spacy.blank("xx").vocab))
print(json.dumps({
    "texts": [doc.text for doc in docs],
    "entities": [[span.text, span.label_] for doc in docs for span in doc.ents],
    "iob": [token.ent_iob_ for doc in docs for token in doc],
    "words": [[t.pos_, t.tag_, str(t.morph), t.lemma_] for doc in docs for t in doc],
    "records": [doc.to_json() for doc in docs],
}))
"""
DATASETS = """
import json, sys, datasets
rows = datasets.load_dataset("json", data_files=sys.argv[1], cache_dir="cache")["train"]
print(json.dumps([len(rows), rows[-1]]))
"""
DOCCANO = """
import json, os, sys, backend
sys.path.append(os.path.dirname(backend.__file__))
os.environ["DJANGO_SETTINGS_MODULE"] = "config.settings.production"
os.environ["DATABASE_URL"] = "sqlite:///doccano.db"
import django
django.setup()
from django.contrib.auth.models import User
from django.core.management import call_command
from data_export.celery_tasks import create_collaborative_dataset
from data_export.pipeline.factories import create_formatter, create_writer
from data_import.datasets import load_dataset
from data_import.pipeline.catalog import create_file_format
from data_import.pipeline.readers import FileName
from projects.models import SequenceLabelingProject
call_command("migrate", verbosity=0)
user = User.objects.create(username="ann")
project = SequenceLabelingProject.objects.create(
    name="a", project_type="SequenceLabeling", created_by=user,
    allow_overlapping=True, collaborative_annotation=True,
)
names = [FileName(sys.argv[1], "a.jsonl", "a.jsonl")]
dataset = load_dataset("SequenceLabeling", create_file_format("JSONL"), names, project)
dataset.save(user)
formatters, writer = create_formatter(project, "JSONL"), create_writer("JSONL")
create_collaborative_dataset(project, ".", False, formatters, writer)
print(json.dumps([str(error) for error in dataset.errors]))
"""


def run(tool, script, path):
    python = os.environ.get(f"{tool}_PYTHON", sys.executable)
    done = subprocess.run(
        [python, "-c", script, str(path)],
        cwd=path.parent,
        env=os.environ | {"HF_HUB_OFFLINE": "1", "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout.splitlines()[-1])


def test_spacy_converts_entities_and_knows_which_tokens_are_missing(tmp_path):
    write_corpus(NAMES, [SPAN_LAYER], tmp_path / "a.json", WriteOptions("spacy"))
    found = run("SPACY", CONVERT, tmp_path / "a.json")
    assert found["entities"] == ENTITIES
    assert found["iob"] == [*"OBIOB", "", "", "", "B", "", "O"]
    again = read("\n".join(map(json.dumps, found["records"])))
    assert again.spans() == ["/".join(pair) for pair in ENTITIES]


def test_spacy_converts_every_layer_of_a_treebank(tmp_path):
    rows = "1 Dogs dog NOUN NNS Number=Plur _ _ _ SpaceAfter=No\n2 ! ! PUNCT ."
    treebank = read(conllu(rows))
    write_corpus(treebank.items, treebank.layers, tmp_path / "a.json", WriteOptions("spacy"))
    found = run("SPACY", CONVERT, tmp_path / "a.json")
    assert found["words"] == [["NOUN", "NNS", "Number=Plur", "dog"], ["PUNCT", ".", "", "!"]]
    assert found["texts"] == ["Dogs!"]


def test_spacy_finds_the_entities_of_conllu_under_ne(tmp_path):
    options = WriteOptions("conllu", columns=(("tags", "NE"),))
    write_corpus(NAMES, [SPAN_LAYER], tmp_path / "a.conllu", options)
    assert run("SPACY", CONVERT, tmp_path / "a.conllu")["entities"] == ENTITIES


def test_with_spacy_installed_a_doc_bin_is_written(tmp_path):
    pytest.importorskip("spacy")
    write_corpus(NAMES, [SPAN_LAYER], tmp_path / "a.spacy")
    assert run("SPACY", CONVERT, tmp_path / "a.spacy")["entities"] == ENTITIES


def test_datasets_loads_keys_that_first_come_after_ten_megabytes(tmp_path):
    plain = Sentence(("word" * 250,) * 10, {"tags": ("X",) * 10})
    last = Sentence(("a", "!"), {"tags": ("X", None)}, ("", ""))
    items = [Document("first"), *[plain] * 2500, Document("last"), last]
    write_corpus(items, [WORDS], tmp_path / "a.jsonl")
    count, row = run("SPACY", DATASETS, tmp_path / "a.jsonl")
    assert (count, row["document"], row["spaces"]) == (2501, "last", ["", ""])


def test_doccano_imports_an_export_and_gives_it_back(tmp_path):
    nested = read('{"text": "Varn Choir", "label": [[0, 10, "ORG"], [0, 4, "LOC"]]}').sentences
    write_corpus([*NAMES, *nested], [SPAN_LAYER], tmp_path / "a.jsonl", WriteOptions("doccano"))
    assert run("DOCCANO", DOCCANO, tmp_path / "a.jsonl") == []
    again, sent = read(tmp_path / "all.jsonl"), read(tmp_path / "a.jsonl")
    assert (len(again.spans()), again.documents[1:]) == (5, ["second"])
    assert (again.tokens, again.tags()) == (sent.tokens, sent.tags())
