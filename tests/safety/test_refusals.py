"""A file that can't be used gets a message that says why, and is left as it was."""

import sqlite3
from contextlib import closing

import pytest

from tests.safety.later_format import later_format
from tests.safety.projects import first_tag, run_sql, tag_first_token, write_text
from workbench.corpus.errors import WorkbenchError
from workbench.store.opening import open_project, read_project


@pytest.fixture
def refused(path, workbench, tmp_path_factory):
    """Checks every way in to `path`, and that its folder doesn't change."""
    text = write_text(tmp_path_factory.mktemp("text") / "new.conllu", 2)

    def check(message):
        before = path.read_bytes(), set(path.parent.iterdir())
        for opening in (open_project, read_project):
            with pytest.raises(WorkbenchError, match=message):
                opening(path)
        for command, *rest in (("info",), ("export",), ("import", text)):
            outcome = workbench(command, path, *rest)
            assert (outcome.code, outcome.out) == (1, "")
            assert message in outcome.err and path.name in outcome.err
        assert (path.read_bytes(), set(path.parent.iterdir())) == before

    return check


@pytest.mark.parametrize("data", [b"", b"Dogs bark.\n", b"SQLite format 3\0", bytes(range(256))])
def test_a_file_that_is_not_a_project(path, refused, data):
    path.write_bytes(data)
    refused("is not a Tagging Workbench project")


def test_another_programs_database(path, refused):
    path.unlink()
    run_sql(path, "CREATE TABLE sentence (id); INSERT INTO sentence VALUES (1)")
    refused("is not a Tagging Workbench project")


def test_a_project_from_a_newer_version(path, refused, tmp_path_factory):
    with later_format(tmp_path_factory.mktemp("later")):
        open_project(path).close()
    refused("saved by a newer version")


@pytest.mark.parametrize("size", [72, 100, 4096, 5000, -4096, -1])
def test_a_project_that_was_cut_short(path, refused, size):
    path.write_bytes(path.read_bytes()[:size])
    refused("is damaged")


@pytest.mark.parametrize(
    "script",
    [
        "DROP TABLE gold",
        "DROP TABLE alembic_version",
        "DELETE FROM alembic_version",
        "ALTER TABLE alembic_version RENAME version_num TO other",
        "ALTER TABLE tag DROP COLUMN hotkey",
    ],
)
def test_a_project_whose_tables_were_altered(path, refused, script):
    run_sql(path, script)
    refused("is damaged")


@pytest.mark.parametrize(
    ("script", "kind"),
    [
        ("CREATE TRIGGER t AFTER INSERT ON edit BEGIN DELETE FROM gold; END", "trigger"),
        ("ALTER TABLE mark RENAME TO m; CREATE VIEW mark AS SELECT * FROM m", "view"),
        ("CREATE VIRTUAL TABLE words USING fts5(word)", "table"),
    ],
)
def test_a_project_that_holds_programs(path, refused, script, kind):
    run_sql(path, script)
    refused(f"it holds the foreign {kind}")


def test_a_read_only_project_can_be_read_but_not_edited(path, workbench):
    before = path.read_bytes()
    path.chmod(0o444)
    with pytest.raises(WorkbenchError, match="is read-only"):
        open_project(path)
    assert "is read-only" in workbench("retag", path).err
    assert workbench("info", path, "--json").json["sentences"] == 40
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]


def test_an_edit_is_refused_once_the_file_has_gone(path):
    with open_project(path) as project:
        try:
            path.unlink()
        except PermissionError:
            pytest.skip("this system doesn't delete a file that is open")
        with pytest.raises(WorkbenchError, match=r"Nothing was saved.*moved"):
            tag_first_token(project, 2, "NOUN")
        assert first_tag(project, 2) is None


def test_a_project_that_another_tool_left_in_wal_mode_is_one_file_again(path):
    run_sql(path, "PRAGMA journal_mode = WAL")
    with open_project(path) as project:
        tag_first_token(project, 2, "NOUN")
        copy = path.with_name("copy.workbench")
        copy.write_bytes(path.read_bytes())
    with read_project(copy) as project:
        assert first_tag(project, 2) == "NOUN"
    with closing(sqlite3.connect(path)) as connection:
        assert connection.execute("PRAGMA journal_mode").fetchall() == [("delete",)]
