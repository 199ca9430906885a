"""What the process is doing when it is killed.

A workload is a generator. It yields once when it is ready, and again whenever a user would be
shown that something has been saved. It does the same every time.
"""

import random

from tests.safety.later_format import later_format
from tests.safety.projects import import_text, store_model, tag_first_token, write_text
from workbench.actions.editing import documents, history, repair, tagsets
from workbench.actions.editing.bulk import tag_ranges
from workbench.corpus.progress import Progress
from workbench.store.opening import open_project

SENTENCES = 1000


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


WORKLOADS = {
    "edits": edits,
    "bulk retagging": bulk_retagging,
    "import": importing,
    "saving a model": saving_a_model,
    "migration": migration,
}
