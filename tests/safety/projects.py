"""A project to mistreat, and a way to see what is in one without going through the store."""

import hashlib
import random
import sqlite3
from contextlib import closing

from workbench.actions.editing.annotate import set_tag
from workbench.actions.editing.documents import set_note
from workbench.actions.transfer.importing import import_files
from workbench.corpus.progress import Progress
from workbench.formats.options import ReadOptions
from workbench.store.opening import create_project
from workbench.store.suggestions import Proposal

WORDS = {
    "DET": ["the", "a", "every", "some"],
    "NOUN": ["otter", "café", "river", "can", "fish", "stone"],
    "VERB": ["watches", "can", "fish", "carries"],
    "ADJ": ["wet", "naïve", "quick"],
}


def write_text(path, sentences, seed=0):
    """A CoNLL-U file in which every other sentence is tagged."""
    chance, lines = random.Random(seed), []
    for number in range(sentences):
        for at, tag in enumerate(chance.choices(list(WORDS), k=chance.randint(4, 12)), 1):
            word = chance.choice(WORDS[tag])
            lines.append(f"{at}\t{word}\t_\t{'_' if number % 2 else tag}" + "\t_" * 6)
        lines.append("")
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def import_text(project, path):
    import_files(project, [(path, ReadOptions(format="conllu"))], Progress())


def tag_first_token(project, sentence_id, tag):
    layer = project.tagsets.layer()
    (seen,) = project.views.annotated(layer, [sentence_id])
    set_tag(project, layer, seen, 0, 1, tag)


def first_tag(project, sentence_id):
    return project.views.annotated(project.tagsets.layer(), [sentence_id])[0].gold[0]


def store_model(project, data, *, automatic=False):
    """The store takes any bytes for a model."""
    layer = project.tagsets.layer()
    return project.models.add(layer, "Model", data, {}, {}, Progress(), automatic=automatic)


def build_project(path, sentences):
    """It has text, gold, suggestions, a mark, a model and a history."""
    text = write_text(path.with_suffix(".conllu"), sentences)
    with create_project(path) as project:
        import_text(project, text)
        set_note(project, 1, "Look again")
        layer = project.tagsets.layer()
        proposals = [
            Proposal(seen, ["NOUN"] * len(seen.tokens), [5000] * len(seen.tokens))
            for seen in project.views.annotated(layer, range(2, 200, 2))
        ]
        model_id, codes = store_model(project, b"weights"), project.tagsets.codes(layer)
        project.suggestions.write(
            layer, proposals, model_id=model_id, basis=1, codes=codes, wait=False
        )
    text.unlink()
    return path


def run_sql(path, script):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)


def digests(connection):
    """A digest of each table, without times of day or a model that isn't whole yet."""
    only = {
        "model": "WHERE complete",
        "model_part": "WHERE model_id IN (SELECT id FROM model WHERE complete)",
        "memory": "WHERE key != 'project'",  # An upgrade makes that id at random.
        "sqlite_sequence": "WHERE name != 'model'",
    }
    names = connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
    found = {}
    for (table,) in [("sqlite_master",), *names]:
        columns = [f'"{row[1]}"' for row in connection.execute(f"PRAGMA table_info({table})")]
        kept = [column for column in columns if column not in ('"created"', '"rootpage"')]
        digest = hashlib.sha256()
        query = f"SELECT {', '.join(kept)} FROM {table} {only.get(table, '')} ORDER BY 1"
        for row in connection.execute(query + ", 2" * (len(kept) > 1)):
            for value in row:
                digest.update(value if isinstance(value, bytes) else repr(value).encode() + b",")
        found[table] = digest.hexdigest()
    return found


def contents(path):
    """The digests of a file, which must pass SQLite's own checks."""
    with closing(sqlite3.connect(path)) as connection:
        verdict = connection.execute("PRAGMA integrity_check").fetchall()
        assert verdict == [("ok",)], verdict
        assert not connection.execute("PRAGMA foreign_key_check").fetchall(), "a broken link"
        return digests(connection)
