"""Giving a new project file its tables, and bringing an old one to the current format version."""

import sqlite3
from pathlib import Path

from sqlalchemy.exc import DBAPIError

from workbench.store.database import Database, explained
from workbench.store.migrations.versions import v1_baseline, v2_analysis
from workbench.store.recognising import APPLICATION_ID

MIGRATIONS = Path(__file__).parent / "migrations"


def create_tables(connection: sqlite3.Connection) -> None:
    """What `upgrade` makes of an empty database, without the wait for Alembic to be imported."""
    connection.executescript(f"""
        PRAGMA application_id = {APPLICATION_ID};
        CREATE TABLE alembic_version (
            version_num VARCHAR(32) NOT NULL,
            CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
        );
        {v1_baseline.SCRIPT}
        {v2_analysis.SCRIPT};
        INSERT INTO alembic_version VALUES ('{v2_analysis.revision}');
    """)


def upgrade(database: Database) -> None:
    """Run every pending migration in one transaction, so that a crash leaves the old version."""
    # Alembic is slow to import, and most openings don't need it.
    from alembic import command
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    config.attributes["connection"] = database.connection
    # Alembic alters a table by dropping it, which with keys on would delete its children.
    database.sql("PRAGMA foreign_keys = OFF")
    try:
        with database.transaction():
            command.upgrade(config, "head")
            if database.sql("PRAGMA foreign_key_check"):
                raise database.damaged("some rows refer to rows that aren't there")
    except DBAPIError as error:
        raise explained(error.orig or error, database.path) from error
    finally:
        database.sql("PRAGMA foreign_keys = ON")
