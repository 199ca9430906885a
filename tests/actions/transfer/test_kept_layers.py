import io

import pytest

from tests.actions.transfer.test_transfer import file
from tests.corpus_builder import contents, seen, written
from tests.formats.files import conllu
from workbench.actions.editing import history, layers
from workbench.actions.transfer.exporting import export_corpus
from workbench.actions.transfer.importing import import_files
from workbench.actions.transfer.kept_layers import make_kept_layers, offered_layers
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import TEXT
from workbench.corpus.progress import Progress
from workbench.formats.options import WriteOptions

FILES = {
    "conllu": conllu("1 Dogs dog _ _ Number=Plur\n2 barked bark _ _ Tense=Past"),
    "columns": "word\tlemma\tpos\nDogs\tdog\t_\nbarked\tbark\t_\n\n",
    "vertical": "<s>\nDogs\tNNS\tdog\nbarked\tVBD\tbark\n</s>\n",
}


def import_untagged(project, format):
    source = file(project, "dogs", FILES[format], format=format, untagged=True)
    return import_files(project, [source], Progress()).change.place.sentence_id


def set_gold(project, layer, id_, values):
    with project.edit("Tag") as edit:
        project.gold.write(edit, layer, {id_: values})


def exported(project, format):
    stream = io.BytesIO()
    export_corpus(project, stream, Progress(), options=WriteOptions(format))
    return stream.getvalue().decode()


@pytest.mark.parametrize("format", FILES)
def test_kept_lemmas_become_a_layer_once_and_in_one_undo_step(project, format):
    id_ = import_untagged(project, format)
    before = contents(project)
    assert "lemma" in [spec.name for spec in offered_layers(project)]
    make_kept_layers(project, Progress())
    assert written(project, project.tagsets.layer("lemma"), id_) == "Dogs/dog barked/bark"
    assert offered_layers(project) == []
    with pytest.raises(WorkbenchError, match="aren't layers already"):
        make_kept_layers(project, Progress())
    history.undo(project)
    assert contents(project) == before


def test_the_file_comes_back_as_it_was_but_for_what_is_then_cleared(project):
    id_ = import_untagged(project, "conllu")
    make_kept_layers(project, Progress())
    assert exported(project, "conllu") == FILES["conllu"]
    set_gold(project, project.tagsets.layer("lemma"), id_, ("dog", None))
    assert exported(project, "conllu") == FILES["conllu"].replace("\tbark\t", "\t_\t")


def test_gold_on_a_layer_of_that_name_stays(project):
    id_ = import_untagged(project, "conllu")
    layers.add_layer(project, "lemma", TEXT)
    lemma = project.tagsets.layer("lemma")
    set_gold(project, lemma, id_, ("hound", None))
    make_kept_layers(project, Progress())
    assert seen(project, lemma, id_).gold == ("hound", "bark")
