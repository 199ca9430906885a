"""Copying some of a project's sentences into a project of their own, with the same ids.

It goes by the schema, so a table that is added later comes along with no change here. Rows that
belong to a sentence go with that sentence, and count as gold if they also belong to a layer. Rows
that belong to a layer or to the whole project are all copied.
"""

from collections.abc import Collection, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from sqlalchemy import Table, select, update

from workbench.corpus.files import replacing
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer
from workbench.store import schema
from workbench.store.database import Database, batches, connect
from workbench.store.history import Row, read_rows
from workbench.store.project import Project
from workbench.store.upgrade import create_tables

_NOT_COPIED = (
    schema.edit,
    schema.edit_part,
    schema.memory,
    schema.suggestion,
    schema.conflict,
    schema.assignment,
)


@contextmanager
def new_part(
    parent: Project,
    path: Path,
    ids: Sequence[int],
    progress: Progress,
    *,
    layers: Collection[Layer],
    with_gold: bool,
    model_ids: Sequence[int],
) -> Iterator[Project]:
    """The part, in memory, to be finished. Its file then appears whole or not at all."""
    layer_ids, outline = {layer.id for layer in layers}, parent.text.outline()
    wanted = set(ids)
    pairs = zip(outline.ids.tolist(), outline.document_ids.tolist(), strict=True)
    documents = sorted({document_id for id_, document_id in pairs if id_ in wanted})
    chosen = {schema.sentence: ids, schema.document: documents, schema.model: model_ids}
    with closing(Database(path, connect(":memory:"))) as part:
        create_tables(part.raw)
        with part.transaction():
            for number, table in enumerate(tables := schema.metadata.sorted_tables):
                is_gold = _owner(table) is schema.sentence and "layer_id" in table.c
                if table in _NOT_COPIED or (not with_gold and (is_gold or table is schema.origin)):
                    continue
                for rows in _rows(parent.database, table, chosen.get(_owner(table))):
                    progress.stage(f"Writing {path.name}", number, len(tables))
                    if is_gold:
                        at = table.c.keys().index("layer_id")
                        rows = [row for row in rows if row[at] in layer_ids]
                    if rows:
                        marks = ",".join("?" * len(table.c))
                        names = ",".join(f'"{name}"' for name in table.c.keys())  # noqa: SIM118
                        part.sql(f'INSERT INTO "{table.name}" ({names}) VALUES ({marks})', rows)
            c = schema.layer.c
            part.run(update(schema.layer).where(c.id.not_in(layer_ids)).values(removed=True))
            # The part's history of repairs starts here.
            part.run(update(schema.identity).values(earlier=""))
            part.sql("DELETE FROM sqlite_sequence")
            if counters := parent.database.sql("SELECT name, seq FROM sqlite_sequence"):
                part.sql("INSERT INTO sqlite_sequence VALUES (?, ?)", list(map(tuple, counters)))
        yield Project(part)
        progress.check()
        with replacing(path) as stream:
            stream.write(part.raw.serialize())


def _owner(table: Table) -> Table:
    """The table of the ids in its first column."""
    if table is schema.identity:
        return schema.sentence
    return next((key.column.table for key in table.c[0].foreign_keys), table)


def _rows(database: Database, table: Table, ids: Sequence[int] | None) -> Iterator[list[Row]]:
    if ids is None:
        yield list(map(tuple, database.run(select(table))))
    else:
        yield from (read_rows(database, table, batch) for batch in batches(ids))
