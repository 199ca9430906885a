"""Bringing a project file to the current format version."""

from pathlib import Path

from sqlalchemy.exc import DBAPIError

from workbench.store.database import Database, explained
from workbench.store.recognising import APPLICATION_ID

MIGRATIONS = Path(__file__).parent / "migrations"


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
            database.sql(f"PRAGMA application_id = {APPLICATION_ID}")
            command.upgrade(config, "head")
            if database.sql("PRAGMA foreign_key_check"):
                raise database.damaged("some rows refer to rows that aren't there")
    except DBAPIError as error:
        raise explained(error.orig or error, database.path) from error
    finally:
        database.sql("PRAGMA foreign_keys = ON")
