"""A project saved by each release opens whole. The files in `released/` are never made again."""

import io
import shutil
from pathlib import Path

import pytest

from tests.corpus_builder import ANIMALS, PLACES, written
from workbench.actions.editing import history
from workbench.actions.modelling.model_facts import facts_of
from workbench.actions.modelling.models import load_model
from workbench.actions.transfer.exporting import export_corpus
from workbench.corpus.progress import Progress
from workbench.corpus.records import Split
from workbench.formats.options import WriteOptions
from workbench.store import schema
from workbench.store.opening import open_project
from workbench.tagging.inputs import Inputs

RELEASED = Path(__file__).parent / "released"
TREE = (
    "# sent_id = owls-1\n"
    "# text = Owls don't nap\n"
    "1\tOwls\towl\tNOUN\tNNS\tNumber=Plur\t4\tnsubj\t_\t_\n"
    "2-3\tdon't\t_\t_\t_\t_\t_\t_\t_\t_\n"
    "2\tdo\tdo\tAUX\tVBP\t_\t4\taux\t_\t_\n"
    "3\tn't\tnot\tPART\tRB\t_\t4\tadvmod\t_\t_\n"
    "4\tnap\tnap\tVERB\tVB\t_\t0\troot\t_\t_\n\n"
)
TABLE = "word\tlemma\ttag\nMice\tmouse\tNOUN\nhid\thide\tVERB\n\n"


@pytest.fixture
def first(tmp_path):
    with open_project(shutil.copy(RELEASED / "format-1.workbench", tmp_path / "p")) as project:
        yield project


def exported(project, index, format_, layers=None):
    stream, ids = io.BytesIO(), project.text.outline().ids[index : index + 1]
    options = WriteOptions(format_)
    export_corpus(project, stream, Progress(), options=options, ids=ids, layers=layers)
    return stream.getvalue().decode()


def test_every_format_version_has_a_project():
    wanted = {f"format-{n}.workbench" for n in range(1, int(schema.FORMAT_VERSION) + 1)}
    assert {path.name for path in RELEASED.iterdir()} == wanted


def test_format_1_keeps_its_text_tags_and_marks(first):
    upos, xpos, names = first.tagsets.layers()
    assert [layer.name for layer in (upos, xpos, names)] == ["upos", "xpos", "names"]
    documents = [(d.name, d.sentences) for d in first.views.documents(upos)]
    assert documents == [("tree.conllu", 1), ("table.tsv", 1), ("Animals", 7), ("Places", 4)]
    ids = first.text.outline().ids.tolist()
    assert [written(first, upos, id_) for id_ in ids[2:8]] == [
        line.replace("NOUN", "N") for line in ANIMALS
    ]
    assert [written(first, names, id_) for id_ in ids[9:]] == PLACES
    noun = first.tagsets.tags(upos)[0]
    assert (noun.name, noun.description, noun.colour, noun.hotkey) == (
        "N",
        "A noun",
        "#336699",
        "n",
    )
    noted, held_out = first.views.annotated(upos, ids[2:4])
    assert (noted.flagged, noted.note, held_out.split) == (True, "Check <this> & that", Split.DEV)
    assert first.gold.dismissals(upos) == {(ids[5], 1, "fish", "VERB")}
    assert first.recall("sample") == "english-pos"


def test_format_1_gives_back_what_its_files_held(first):
    assert exported(first, 0, "conllu") == TREE.replace("NOUN", "N")
    assert "Mice\tmouse\tN\nhid\thide\tVERB\n" in exported(
        first, 1, "columns", [first.tagsets.layer()]
    )


def test_format_1_keeps_its_models_and_suggestions(first):
    upos, _, names = first.tagsets.layers()
    (partly,) = first.views.annotated(upos, first.text.outline().ids[8:9])
    assert partly.suggested == ("DET", None, "N", "VERB")
    counted, chosen = first.models.on(upos)
    assert (counted.name, chosen.name, first.models.active_id(upos)) == (
        "Counted",
        "CRF 1",
        chosen.id,
    )
    for stored in (counted, chosen):
        model = load_model(first, upos, stored.id).model
        assert model.tag(Inputs([("the", "dog", "barks")])) == [("DET", "N", "VERB")]
        facts = facts_of(stored)
        assert (facts.settings, facts.sentences) == (model.settings, 8)
        assert facts.measured_on == "the dev set: 1 sentence, 3 tokens"
    tagged = load_model(first, names).model.tag(Inputs([("Snow", "fell", "on", "New", "York")]))
    assert tagged == [("O", "O", "O", "B-LOC", "I-LOC")]


def test_format_1_keeps_its_history(first):
    assert history.redo(first).title == 'Remove the layer "xpos"'
    undone = [change.title for change in iter(lambda: history.undo(first), None)]
    assert (len(undone), undone[-1], len(first.text.outline())) == (10, "Import tree.conllu", 0)
