"""What a file must pass before it is used as a project. Nothing here writes to it."""

from collections.abc import Sequence

from sqlalchemy import Boolean, Float, Integer, Table, Text

from workbench.corpus.errors import WorkbenchError
from workbench.store import schema
from workbench.store.database import Database

_THOROUGH_BYTES = 64 << 20
"""Comparing each index with its table doubles the time of the check, so a larger file skips it."""

_STORED_AS = {Text: "text", Integer: "integer", Boolean: "integer", Float: "real"}

# The tables with a row for every sentence are checked as their rows are read.
_SMALL = (
    schema.document,
    schema.layer,
    schema.tag,
    schema.phrase_list,
    schema.mark,
    schema.origin,
    schema.model,
    schema.edit,
)

_NONSENSE = {
    "a sentence has no document": "sentence WHERE document_id NOT IN (SELECT id FROM document)",
    "a document's source is lost": "document WHERE source_format NOTNULL AND source_data ISNULL",
    "a counter is not a number": "sqlite_sequence WHERE typeof(seq) != 'integer'",
}


def require_whole_pages(database: Database) -> None:
    """SQLite would read the lost end of its last page as zeros."""
    ((page,),), ((pages,),) = database.sql("PRAGMA page_size"), database.sql("PRAGMA page_count")
    if (pages - 1) * page < database.path.stat().st_size < pages * page:
        raise database.damaged("its end is missing")


def needs_upgrade(database: Database) -> bool:
    """Whether the file is of an earlier format. One of a later format is refused."""
    versions: Sequence[tuple[object]] = ()
    if _columns(database, "alembic_version") == {"version_num"}:
        versions = database.sql("SELECT version_num FROM alembic_version LIMIT 2")
    version = str(versions[0][0]) if len(versions) == 1 else ""
    if not (version.isascii() and version.isdigit() and version[0] != "0"):
        raise database.damaged("it names no format version")
    if version not in map(str, range(1, int(schema.FORMAT_VERSION) + 1)):
        raise WorkbenchError(
            f"{database.path.name} was saved by a newer version of Tagging Workbench "
            f"(format {version[:20]}; this one reads up to {schema.FORMAT_VERSION}). "
            "Update Tagging Workbench to open it."
        )
    return version != schema.FORMAT_VERSION


def check_integrity(database: Database) -> None:
    # Triggers, views and virtual tables are programs, and no project of ours has any.
    for kind, name, page in database.sql("SELECT type, name, rootpage FROM sqlite_master"):
        if kind not in ("table", "index") or not page:
            raise database.damaged(f"it holds the foreign {kind} {str(name)[:40]!r}")
    check = "integrity" if database.path.stat().st_size <= _THOROUGH_BYTES else "quick"
    ((verdict,),) = database.sql(f"PRAGMA {check}_check(1)")
    if verdict != "ok":
        raise database.damaged(verdict.splitlines()[-1][:80])


def check_tables(database: Database) -> None:
    """For a file of the current version."""
    for name, table in schema.metadata.tables.items():
        if _columns(database, name) != set(table.c.keys()):
            raise database.damaged(f"its table {name} is missing or altered")
    mistyped = {f"its table {t.name} holds a value of the wrong kind": _mistyped(t) for t in _SMALL}
    for fault, rows in (mistyped | _NONSENSE).items():
        if database.sql(f"SELECT 1 FROM {rows} LIMIT 1"):
            raise database.damaged(fault)


def _columns(database: Database, table: str) -> set[str]:
    """Empty unless it is a plain table."""
    plain = "SELECT 1 FROM sqlite_master WHERE type = 'table' AND rootpage > 0 AND name = ?"
    if not database.sql(plain, (table,)):
        return set()
    return {row[1] for row in database.sql(f'PRAGMA table_info("{table}")')}


def _mistyped(table: Table) -> str:
    # A model's own facts are left out: a bad model must not keep a project from opening.
    wrong = [
        f"typeof(\"{column.name}\") NOT IN ('null', '{_STORED_AS[type(column.type)]}')"
        for column in table.c
        if column.name not in ("facts", "tag_ids")
    ]
    return f'"{table.name}" WHERE {" OR ".join(wrong)}'
