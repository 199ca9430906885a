from contextlib import closing

from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from workbench.store import schema
from workbench.store.database import Database, connect
from workbench.store.upgrade import MIGRATIONS, upgrade


def test_the_migrations_build_the_tables_that_the_code_expects(project):
    context = MigrationContext.configure(project.database.connection)
    assert compare_metadata(context, schema.metadata) == []
    assert ScriptDirectory(str(MIGRATIONS)).get_current_head() == schema.FORMAT_VERSION


def test_a_new_project_is_just_what_the_migrations_make(project, tmp_path):
    def described(database):
        rows = database.sql("SELECT name, sql FROM sqlite_master ORDER BY name")
        tables = [(name, (sql or "").split()) for name, sql in rows]
        return tables, database.sql("SELECT * FROM alembic_version")

    with closing(Database(tmp_path / "a.workbench", connect(":memory:"))) as migrated:
        upgrade(migrated)
        assert described(project.database) == described(migrated)
