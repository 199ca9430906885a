"""The tables of a project file. Any change here needs a migration in `migrations/versions`.

A sentence's tokens, gold and suggestions are JSON arrays, one row a sentence: a row a token would
make import and training ten times slower. `codes.py` says what the numbers in them mean.
"""

from typing import Any

from sqlalchemy import (
    Boolean,
    Column,
    Float,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
)

FORMAT_VERSION = "2"

metadata = MetaData()


def _required(name: str, kind: Any) -> Column[Any]:
    return Column(name, kind, nullable=False)


def _id(name: str = "id") -> Column[int]:
    return Column(name, Integer, primary_key=True)


def _of(parent: str, *, key: bool = True, cascade: bool = False) -> Column[int]:
    # Rows in the edit log never cascade: an edit has to remove them itself, so undo restores them.
    link = ForeignKey(f"{parent}.id", ondelete="CASCADE" if cascade else None)
    return Column(f"{parent}_id", Integer, link, primary_key=key, nullable=False)


document = Table(
    "document",
    metadata,
    _id(),
    _required("name", Text),
    Column("source_format", Text),
    Column("source_data", Text),
    sqlite_autoincrement=True,
)

sentence = Table(
    "sentence",
    metadata,
    _id(),
    _of("document", key=False),
    _required("position", Integer),  # the order of the corpus, with gaps for split sentences
    _required("length", Integer),
    _required("folded", Text),  # the tokens as search compares them
    _required("tokens", Text),
    Index("sentence_outline", "document_id", "position", "length"),
    sqlite_autoincrement=True,
)

# Apart from `sentence`, so that search and training don't read through it.
original = Table(
    "original",
    metadata,
    _of("sentence"),
    Column("spaces", Text),
    Column("source_format", Text),
    Column("source_data", Text),
    Column("split_by", Text),  # where the tokens came from; NULL in a sentence of format 1
)

mark = Table(
    "mark",
    metadata,
    _of("sentence"),
    Column("split", Text),
    _required("flagged", Boolean),
    _required("note", Text),
)

# Layers and tags are marked as removed and never deleted, so that models can refer to them by id.
layer = Table(
    "layer",
    metadata,
    _id(),
    _required("name", Text),
    _required("kind", Text),
    _required("removed", Boolean),
)

layer_setting = Table(
    "layer_setting",
    metadata,
    _of("layer"),
    Column("key", Text, primary_key=True),
    _required("value", Text),  # JSON
)

tag = Table(
    "tag",
    metadata,
    _id(),
    _of("layer", key=False),
    _required("name", Text),
    _required("description", Text),
    _required("colour", Text),
    _required("hotkey", Text),
    _required("slot", Integer),
    _required("position", Integer),
    _required("removed", Boolean),
    Column("merged_into", Integer),
)

# A list of phrases is marked as removed too, so that the edit log needn't hold its phrases.
phrase_list = Table(
    "phrase_list",
    metadata,
    _id(),
    _of("layer", key=False),
    _required("name", Text),
    _required("tag_ids", Text),  # JSON: the tag of each group of phrases
    _required("entries", Integer),
    _required("checksum", Integer),
    _required("removed", Boolean),
)

phrase_list_data = Table(
    "phrase_list_data",
    metadata,
    _of("phrase_list"),
    _required("data", LargeBinary),  # `Phrases.packed`
)

gold = Table(
    "gold",
    metadata,
    _of("sentence"),
    _of("layer"),
    _required("codes", Text),
    _required("known", Integer),
    _required("done", Boolean),
    Column("origins", Text),  # see `origins.py`
    Column("began", Integer),  # when it was first tagged by hand, in Unix seconds
    Index("gold_progress", "layer_id", "done", "known"),
    sqlite_with_rowid=False,
)

origin = Table(
    "origin",
    metadata,
    _id(),
    _required("person", Text),
    _required("person_key", Text),
    _required("method", Text),
    Column("percent", Integer),
    _required("corrected", Boolean),
    _required("merged", Boolean),
)

dismissal = Table(
    "dismissal",
    metadata,
    _of("sentence"),
    _of("layer"),
    _id("token"),
    _required("word", Text),
    _required("code", Integer),
    Column("value", Text),  # in place of the code, where values aren't tags
    sqlite_with_rowid=False,
)

# It has no foreign key: the row of a deleted sentence stays, so that a merge doesn't add it again.
identity = Table(
    "identity",
    metadata,
    _id("sentence_id"),
    _required("key", Text),
    _required("earlier", Text),  # keys, with spaces between
)

conflict = Table(
    "conflict",
    metadata,
    _of("sentence"),
    _of("layer"),
    _required("versions", Text),  # JSON, see `conflicts.py`
    sqlite_with_rowid=False,
)

assignment = Table(
    "assignment",
    metadata,
    _of("sentence"),
    Column("person", Text, primary_key=True),
    _required("file", Text),
    _required("created", Float),
    _required("returned", Boolean),
    sqlite_with_rowid=False,
)

suggestion = Table(
    "suggestion",
    metadata,
    _of("sentence", cascade=True),
    _of("layer"),
    _required("model_id", Integer),  # 0 if they come from the layer's lists alone
    _required("basis", Integer),  # stands for the model and tagset; 0 once the gold has changed
    _required("least", Integer),  # the lowest of `confidence`
    _required("codes", Text),
    _required("confidence", Text),  # in ten-thousandths
    sqlite_with_rowid=False,
)

model = Table(
    "model",
    metadata,
    _id(),
    _of("layer", key=False),
    _required("name", Text),
    _required("created", Float),
    _required("automatic", Boolean),
    _required("chosen", Boolean),
    _required("complete", Boolean),
    _required("facts", Text),  # JSON: settings, loss history, scores
    _required("tag_ids", Text),  # JSON: the model's own tag names to tag ids
    sqlite_autoincrement=True,
)

# The other layers that a model reads.
model_input = Table(
    "model_input",
    metadata,
    _of("model", cascade=True),
    _of("layer"),
    _required("name", Text),  # what the model calls the layer
    _required("tag_ids", Text),  # JSON: the model's own names for its tags, to tag ids
)

model_part = Table(
    "model_part",
    metadata,
    _of("model", cascade=True),
    _id("number"),
    _required("data", LargeBinary),
)

# One row at most.
tokeniser = Table("tokeniser", metadata, _id(), _required("data", LargeBinary))

edit = Table(
    "edit",
    metadata,
    _id(),
    _required("title", Text),
    _required("created", Float),
    _required("undone", Boolean),
    Column("sentence_id", Integer),
    _required("token", Integer),
    Column("layer_id", Integer),
    Index("edit_undone", "undone"),
)

edit_part = Table(
    "edit_part",
    metadata,
    _of("edit", cascade=True),
    _id("number"),
    _required("table_name", Text),
    _required("data", LargeBinary),
)

memory = Table(
    "memory",
    metadata,
    Column("key", Text, primary_key=True),
    _required("value", Text),
)

UNDOABLE = {
    t.name: t
    for t in (document, sentence, original, mark, layer, layer_setting, tag, gold, dismissal)
} | {t.name: t for t in (identity, conflict, assignment, phrase_list)}

OF_SENTENCE = [t for t in UNDOABLE.values() if any(k.references(sentence) for k in t.foreign_keys)]
"""The undoable tables whose rows belong to a sentence, which is their first column."""
