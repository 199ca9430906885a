"""Any sequence of edits, fully undone, restores the corpus, and redone restores the result."""

import random
import tempfile
from contextlib import suppress
from pathlib import Path

import pytest

from tests.corpus_builder import ANIMALS, PLACES, contents, fill, seen, sentence
from workbench.actions.editing import annotate, bulk, documents, history, layers, repair, tagsets
from workbench.actions.editing.presets import presets
from workbench.actions.transfer.importing import import_files
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import KINDS, SPANS
from workbench.corpus.progress import Progress
from workbench.corpus.records import Place, Split, Tag
from workbench.formats.options import ReadOptions
from workbench.store.opening import create_project, open_project

TREE = (
    "# text = Owls don't nap\n"
    "1\tOwls\towl\tNOUN\tNNS\t_\t4\tnsubj\t_\t_\n"
    "2-3\tdon't\t_\t_\t_\t_\t_\t_\t_\t_\n"
    "2\tdo\tdo\tAUX\tVBP\t_\t4\taux\t_\t_\n"
    "3\tn't\tnot\tPART\tRB\t_\t4\tadvmod\t_\t_\n"
    "4\tnap\tnap\tVERB\tVB\t_\t0\troot\t_\t_\n\n"
)


def edits(project, chance):
    """One of each kind of edit, with arguments drawn from the project as it is."""
    layer = chance.choice(project.tagsets.layers())
    shown = seen(project, layer, chance.choice(project.text.outline().ids.tolist()))
    id_, start = shown.id, chance.randrange(len(shown.tokens))
    end, word = chance.randint(start + 1, len(shown.tokens)), shown.tokens[start]
    names = [tag.name for tag in project.tagsets.tags(layer)] or ["none"]
    tag, other, new = chance.choice(names), chance.choice(names), chance.choice("ABCD")
    hits, work = (project.text.outline(), [(id_, start, end)]), Progress()
    treebank = [(project.path.with_name("tree.conllu"), ReadOptions())]

    def dismiss():
        with project.edit("Dismiss") as edit:
            if shown.gold[start]:
                project.gold.dismiss(edit, layer, Place(id_, start), word, shown.gold[start])

    return [
        lambda: annotate.set_tag(project, layer, shown, start, end, chance.choice([tag, new])),
        lambda: annotate.accept_sentence(project, layer, shown),
        lambda: annotate.clear(project, layer, shown, start, end),
        lambda: bulk.tag_ranges(project, layer, *hits, chance.choice([tag, None]), work),
        lambda: layers.add_layer(project, new, chance.choice(list(KINDS.values()))),
        lambda: layers.rename_layer(project, layer, new),
        lambda: layers.remove_layer(project, layer),
        lambda: tagsets.add_tag(project, layer, Tag(new, "A tag", "#102030", new)),
        lambda: tagsets.change_tag(project, layer, tag, Tag(new, "Changed")),
        lambda: tagsets.order_tags(project, layer, [tag]),
        lambda: tagsets.add_preset(project, layer, presets()["entities"]),
        lambda: tagsets.merge_tags(project, layer, [tag], other, work),
        lambda: tagsets.delete_tags(project, layer, [tag], work),
        lambda: repair.edit_token(project, id_, start, "<s>"),
        lambda: repair.split_token(project, id_, start, [word[:1], word[1:]]),
        lambda: repair.merge_tokens(project, id_, start, end),
        lambda: repair.split_sentence(project, id_, start),
        lambda: repair.join_with_next(project, id_),
        lambda: documents.add_sentences(project, [sentence("more words", layer.name)]),
        lambda: documents.delete_sentences(project, [id_]),
        lambda: documents.delete_document(project, shown.document_id),
        lambda: documents.rename_document(project, shown.document_id, new),
        lambda: documents.set_flag(project, id_, not shown.flagged),
        lambda: documents.set_note(project, id_, new),
        lambda: documents.set_split(project, [id_], chance.choice([*Split, None])),
        lambda: import_files(project, treebank, work),
        dismiss,
    ]


def assert_consistent(project):
    ids = project.text.outline().ids
    for layer in project.tagsets.layers():
        gold = [shown.gold for shown in project.views.annotated(layer, ids)]
        assert project.gold.tokens(layer) == sum(len(tags) - tags.count(None) for tags in gold)
        assert project.gold.done(layer) == sum(None not in tags for tags in gold)
        assert gold == list(map(layer.kind.well_formed, gold))
    assert not project.database.sql("PRAGMA foreign_key_check")


@pytest.mark.parametrize("seed", range(6))
def test_undo_walks_back_through_every_state_and_redo_forward_again(seed):
    chance = random.Random(seed)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "tree.conllu").write_text(TREE, encoding="utf-8")
        with create_project(Path(folder, "edits.workbench")) as project:
            fill(project, [*ANIMALS, "some untagged words"])
            fill(project, PLACES, "names", SPANS)
            project.history.forget()
            states = [contents(project)]
            for _ in range(30):
                if not (project.tagsets.layers() and len(project.text.outline())):
                    break
                last = project.history.next_undo()
                with suppress(WorkbenchError):
                    chance.choice(edits(project, chance))()
                if project.history.next_undo() != last:
                    states.append(contents(project))
                assert contents(project) == states[-1]
            assert_consistent(project)
        with open_project(project.path) as project:
            for state in reversed(states[:-1]):
                history.undo(project)
                assert contents(project) == state
            assert history.undo(project) is None
            for state in states[1:]:
                history.redo(project)
                assert contents(project) == state
            assert history.redo(project) is None
            assert_consistent(project)


def test_a_new_edit_ends_what_could_be_redone(project):
    layer, (id_,) = fill(project, ["a b"])
    annotate.set_tag(project, layer, seen(project, layer, id_), 0, 1, "X")
    history.undo(project)
    documents.set_flag(project, id_, True)
    assert project.history.next_redo() is None
    assert project.history.next_undo().title == "Flag sentence 1"
