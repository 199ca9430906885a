"""The project file: schema, migrations, queries, and edits with undo."""
