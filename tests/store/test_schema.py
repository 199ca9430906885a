from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from workbench.store import schema
from workbench.store.upgrade import MIGRATIONS


def test_the_migrations_build_the_tables_that_the_code_expects(project):
    context = MigrationContext.configure(project.database.connection)
    assert compare_metadata(context, schema.metadata) == []
    assert ScriptDirectory(str(MIGRATIONS)).get_current_head() == schema.FORMAT_VERSION
