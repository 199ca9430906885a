"""A later format version, so that the real upgrade can be tested while there is only one."""

import shutil
from contextlib import contextmanager
from unittest.mock import patch

from workbench.store import schema, upgrade

# It rebuilds a table whose children cascade, as Alembic does to alter one, and rewrites every row.
_MIGRATION = """
from alembic import op

revision, down_revision = {new!r}, {old!r}


def upgrade():
    op.execute("PRAGMA cache_size = 10")  # so that pages reach the file before the commit
    options = {{"sqlite_autoincrement": True}}
    with op.batch_alter_table("sentence", recreate="always", table_kwargs=options) as table:
        table.create_index("sentence_length", ["length"])
    op.execute("UPDATE sentence SET position = position + 1")
    {last_step}
"""


@contextmanager
def later_format(scratch, last_step="pass"):
    """Within it, the program is one format version ahead. Its migrations go in `scratch`."""
    old, new = schema.FORMAT_VERSION, str(int(schema.FORMAT_VERSION) + 1)
    folder = shutil.copytree(upgrade.MIGRATIONS, scratch / "migrations", dirs_exist_ok=True)
    source = _MIGRATION.format(old=old, new=new, last_step=last_step)
    (folder / "versions" / "later.py").write_text(source, encoding="utf-8")
    with patch.object(upgrade, "MIGRATIONS", folder), patch.object(schema, "FORMAT_VERSION", new):
        yield
