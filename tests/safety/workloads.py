"""What the process is doing when it is killed.

A workload is a generator. It yields once when it is ready, and again whenever a user would be
shown that something has been saved. It does the same every time.
"""

import random
import shutil

from tests.safety.later_format import later_format
from tests.safety.projects import import_text, store_model, tag_first_token, write_text
from workbench.actions.editing import (
    annotate,
    documents,
    guidelines,
    history,
    layers,
    lists,
    repair,
    tagsets,
    values,
    word_ends,
)
from workbench.actions.editing.bulk import tag_ranges
from workbench.actions.modelling import blind_check
from workbench.actions.team.copies import read_copies
from workbench.actions.team.merging import merge, preview_merge
from workbench.corpus.kinds import FEATURES, SPANS, TEXT
from workbench.corpus.progress import Progress
from workbench.corpus.spans import Span
from workbench.store.opening import open_project, read_project

SENTENCES = 1000
UPGRADE = "upgrade from format 1"


def _opened(path):
    project = open_project(path)
    # As in a far larger edit, pages reach the file long before the commit.
    project.database.sql("PRAGMA cache_size = 10")
    return project


def edits(path):
    with _opened(path) as project:
        steps = (
            lambda: tag_first_token(project, 2, "VERB"),
            lambda: tag_first_token(project, 3, "NEW"),
            lambda: repair.edit_token(project, 5, 1, "otters"),
            lambda: repair.merge_tokens(project, 7, 0, 2),
            lambda: repair.split_sentence(project, 9, 2),
            lambda: history.undo(project),
            lambda: history.redo(project),
            lambda: repair.join_with_next(project, 11),
            lambda: documents.set_note(project, 13, "Is this right?"),
            lambda: documents.delete_sentences(project, [15, 16]),
            lambda: history.undo(project),
            lambda: documents.set_flag(project, 17, True),
        )
        yield
        for step in steps:
            step()
            yield


def edits_of_every_kind(path):
    """Features, text, nested spans, multiword tokens, word ends, lists, guidelines and more."""
    phrases = path.with_name("phrases.txt")
    phrases.write_text("".join(f"wet otter {n}\n" for n in range(20_000)), encoding="utf-8")
    listed = lists.read_list_file(phrases, Progress())
    with _opened(path) as project:
        layer = project.tagsets.layer

        def seen(name):
            return project.views.annotated(layer(name), [1])[0]

        def tag(name, start, end, value):
            return lambda: annotate.set_tag(project, layer(name), seen(name), start, end, value)

        def span(old, new):
            return lambda: annotate.change_span(project, layer("names"), seen("names"), old, new)

        def pin():
            example = guidelines.examples_at(layer("names"), seen("names"), 0)[0]
            guidelines.pin(project, layer("names"), example)

        steps = (
            lambda: layers.add_layer(project, "feats", FEATURES),
            tag("feats", 0, 2, "Number=Plur|Case=Nom"),
            lambda: tagsets.merge_tags(
                project, layer("feats"), ["Case=Nom"], "Number=Plur", Progress()
            ),
            lambda: layers.add_layer(project, "names", SPANS),
            span(None, Span(0, 3, "ORG")),
            span(None, Span(1, 2, "LOC")),
            span(Span(1, 2, "LOC"), Span(1, 3, "PER")),
            lambda: lists.add_list(project, layer("names"), listed, "ANIMAL"),
            lambda: history.undo(project),
            lambda: guidelines.set_guidelines(project, layer("names"), "# Names\n" * 10_000),
            pin,
            lambda: repair.make_multiword(project, 3, 0, ["de", "el"]),
            lambda: repair.undo_multiword(project, 3, 0),
            lambda: word_ends.mark_word_ends(project, 4, []),
            lambda: blind_check.draw(project, [layer()], 20, seed=0),
            lambda: layers.convert_layer(project, layer("upos"), TEXT, Progress()),
            tag("upos", 0, 1, "any text"),
            lambda: values.rename_value(project, layer("upos"), "NOUN", "noun", Progress()),
            lambda: history.undo(project),
        )
        yield
        for step in steps:
            step()
            yield


def bulk_retagging(path):
    with _opened(path) as project:
        layer = project.tagsets.layer()
        everything = project.views.annotated(layer, project.views.ids(layer))
        hits = [(seen.id, 0, len(seen.tokens[:2])) for seen in everything]
        yield
        tag_ranges(project, layer, project.text.outline(), hits, "NEW", Progress())
        yield
        tagsets.merge_tags(project, layer, ["ADJ"], "NOUN", Progress())
        yield
        history.undo(project)
        yield


def importing(path):
    texts = [write_text(path.with_name(f"{seed}.conllu"), SENTENCES, seed) for seed in (1, 2)]
    with _opened(path) as project:
        yield
        for text in texts:
            import_text(project, text)
            yield
        history.undo(project)
        yield


def merging(path):
    with open_project(shutil.copy(path, path.with_name("theirs.workbench"))) as theirs:
        layer = theirs.tagsets.layer()
        hits = [(id_, 0, 1) for id_ in theirs.text.outline().ids.tolist()]
        tag_ranges(theirs, layer, theirs.text.outline(), hits, "NEW", Progress())
        repair.split_sentence(theirs, 9, 2)
        import_text(theirs, write_text(path.with_name("more.conllu"), SENTENCES // 4, 1))
    with _opened(path) as project:
        plan = preview_merge(project, read_copies([theirs.path], Progress()), Progress())
        yield
        merge(project, plan, Progress())
        yield
        history.undo(project)
        yield


def saving_a_model(path):
    models = [random.Random(seed).randbytes(2_500_000) for seed in (1, 2)]
    with _opened(path) as project:
        yield
        for data in models:
            store_model(project, data, automatic=True)  # the second replaces the first
            yield


def migration(path):
    with later_format(path.parent):
        yield
        with open_project(path):
            yield


def upgrade(path):
    """The real one, of a project that version 1.0 saved."""
    with read_project(path):  # That upgrades only a copy, and loads all that is needed.
        pass
    yield
    with open_project(path):
        yield


WORKLOADS = {
    "edits": edits,
    "edits of every kind": edits_of_every_kind,
    "bulk retagging": bulk_retagging,
    "import": importing,
    "merge": merging,
    "saving a model": saving_a_model,
    "migration": migration,
    UPGRADE: upgrade,
}
