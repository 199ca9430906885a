"""A damaged project gives a clear message or works. It never gives a traceback.

`WORKBENCH_DAMAGE_ROUNDS=2000 ./run test tests/safety/test_damage.py` searches for longer.
"""

import os
import random
from contextlib import suppress

import pytest

from tests.safety.projects import run_sql, tag_first_token, write_text
from workbench.actions.editing import history, repair
from workbench.corpus.errors import WorkbenchError
from workbench.store.opening import open_project
from workbench.store.views import Selection

ROUNDS = int(os.environ.get("WORKBENCH_DAMAGE_ROUNDS", "20"))


def browse(project):
    for layer in project.tagsets.layers():
        ids = project.views.ids(layer, Selection(least_sure_first=True))
        for seen in project.views.annotated(layer, ids):
            assert " ".join(seen.tokens) + seen.note
        assert all(type(document.name) is str for document in project.views.documents(layer))
        assert all(type(tag.name + tag.description) is str for tag in project.tagsets.tags(layer))
        project.gold.counts(layer)


def tag(project):
    for sentence_id in project.views.ids(None)[:2].tolist():
        tag_first_token(project, sentence_id, "NEW")


def mend(project):
    for sentence_id in project.views.ids(None)[2:3].tolist():
        repair.split_sentence(project, sentence_id, 2)


def undo_all(project):
    while history.undo(project):
        pass


def use(path, workbench):
    """Returns whether it opened."""
    before = path.read_bytes()
    for command in (["info"], ["export"], ["export", "--to", "jsonl", "--with-suggestions"]):
        outcome = workbench(*command, path)
        assert outcome.code == 0 or outcome.err.startswith("Error: ")
    assert path.read_bytes() == before
    try:
        project = open_project(path)
    except WorkbenchError as error:
        assert path.name in str(error)
        assert path.read_bytes() == before
        return False
    with project:
        for action in (browse, tag, mend, undo_all):
            with suppress(WorkbenchError):
                action(project)
    workbench("import", path, write_text(path.with_name("new.conllu"), 2))
    return True


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_flipped_bytes(path, workbench, seed):
    chance, data = random.Random(seed), bytearray(path.read_bytes())
    used = [at for at, byte in enumerate(data) if byte]
    for at in chance.sample(used, chance.choice([1, 3, 10])):
        data[at] ^= 1 << chance.randrange(8)
    path.write_bytes(data)
    use(path, workbench)


@pytest.mark.parametrize(
    "script",
    [
        "UPDATE sentence SET tokens = '[1, 2]'",
        "UPDATE sentence SET tokens = '7'",
        "UPDATE sentence SET tokens = '[]'",
        "UPDATE sentence SET tokens = '[\"one\"]'",
        "UPDATE sentence SET length = 'x'",
        "UPDATE sentence SET folded = x'41'",
        "UPDATE sentence SET document_id = 9",
        "UPDATE gold SET codes = '[[2]]'",
        "UPDATE gold SET codes = '2'",
        "UPDATE gold SET codes = '[2]'",
        "UPDATE suggestion SET confidence = '[\"x\"]'",
        "UPDATE original SET spaces = '[3]'",
        "UPDATE original SET source_data = 'x'",
        "UPDATE original SET source_data = NULL",
        "UPDATE mark SET split = 'trian'",
        "UPDATE mark SET note = x'00'",
        "UPDATE tag SET name = x'41'",
        "UPDATE tag SET slot = 'x'",
        "UPDATE layer SET kind = 'span'",
        "UPDATE document SET name = x'41'",
        "UPDATE model SET facts = '[', tag_ids = '3'",
        "UPDATE edit_part SET data = 'x'",
        "DELETE FROM edit_part",
        "UPDATE sqlite_sequence SET seq = 'x'",
    ],
)
def test_rows_that_make_no_sense(path, workbench, script):
    run_sql(path, script)
    use(path, workbench)
