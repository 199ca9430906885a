import sys
from datetime import datetime, timedelta

import pytest

from tests.safety.later_format import later_format
from tests.safety.projects import contents, first_tag, tag_first_token
from workbench.corpus.errors import WorkbenchError
from workbench.store import backups
from workbench.store.backups import backup_folder, list_backups
from workbench.store.opening import open_project, read_project, restore_backup


def work_on(path, tag):
    with open_project(path) as project:
        tag_first_token(project, 2, tag)


def tag_in(path):
    with read_project(path) as project:
        return first_tag(project, 2)


@pytest.fixture
def clock(monkeypatch):
    class Clock(datetime):
        time = datetime(2030, 3, 1, 9)

        @classmethod
        def now(cls):
            cls.time += timedelta(minutes=1)
            return cls.time

    monkeypatch.setattr(backups, "datetime", Clock)
    return Clock


def test_opening_makes_a_backup_unless_nothing_has_changed(path):
    before = path.read_bytes()
    open_project(path).close()
    work_on(path, "A")
    assert [backup.path.read_bytes() for backup in list_backups(path)] == [before]


def test_the_latest_three_and_the_first_of_four_days_are_kept(path, clock):
    for day in range(1, 6):
        clock.time += timedelta(days=1)
        for visit in "abcde" if day == 5 else "ab":
            work_on(path, f"{day}{visit}")
    # Each holds what the visit before it left.
    kept = [tag_in(backup.path) for backup in list_backups(path)]
    assert kept == ["5d", "5c", "5b", "4b", "3b", "2b", "1b"]


def test_a_new_backup_is_kept_when_the_clock_has_gone_back(path, clock):
    for tag in "ABCDE":
        work_on(path, tag)
    clock.time -= timedelta(minutes=4, seconds=30)
    work_on(path, "F")
    assert "E" in [tag_in(backup.path) for backup in list_backups(path)]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such permissions")
def test_a_backup_is_as_private_as_its_project(path):
    path.chmod(0o600)
    open_project(path).close()
    assert list_backups(path)[0].path.stat().st_mode & 0o777 == 0o600


def test_a_restore_can_itself_be_taken_back(path, workbench):
    work_on(path, "A")
    work_on(path, "B")
    assert len(workbench("restore", path).out.splitlines()) == 3
    assert workbench("restore", path, 1).code == 0
    assert tag_in(path) == "A"
    assert list_backups(path)[0].reason == "before-restore"
    assert workbench("restore", path, 1).code == 0
    assert tag_in(path) == "B"


@pytest.mark.parametrize("remains", [None, 0, 5000])
def test_a_lost_or_damaged_project_comes_back(path, workbench, remains):
    work_on(path, "A")
    work_on(path, "B")
    if remains is None:
        path.unlink()
    else:
        path.write_bytes(path.read_bytes()[:remains])
    assert workbench("restore", path, 1).code == 0
    work_on(path, "C")
    assert "A" in [tag_in(backup.path) for backup in list_backups(path)[:1]]


@pytest.mark.skipif(sys.platform == "win32", reason="an open file can't be replaced")
def test_a_project_that_is_replaced_while_open_becomes_a_backup(path):
    work_on(path, "A")
    with open_project(path) as project:
        tag_first_token(project, 2, "B")
        backups.copy_whole(list_backups(path)[0].path, path)
    assert (tag_in(path), tag_in(list_backups(path)[0].path)) == ("A", "B")


def test_a_damaged_backup_replaces_nothing(path):
    work_on(path, "A")
    (backup,) = list_backups(path)
    backup.path.write_bytes(backup.path.read_bytes()[:9000])
    before = path.read_bytes()
    with pytest.raises(WorkbenchError, match="is damaged"):
        restore_backup(path, backup.path)
    assert path.read_bytes() == before


def test_the_users_own_files_among_the_backups_are_left_alone(path):
    backup_folder(path).mkdir()
    own = backup_folder(path) / "keep_this.workbench"
    own.write_bytes(path.read_bytes())
    for tag in "ABCDEF":
        work_on(path, tag)
    assert own.exists()


def test_an_upgrade_keeps_every_row_and_a_backup_that_is_never_rotated_out(path, clock):
    before, old = path.read_bytes(), contents(path)
    with later_format(path.parent):
        open_project(path).close()
        changed = {table for table, digest in contents(path).items() if digest != old[table]}
        assert changed == {"alembic_version", "sentence", "sqlite_master"}
        for tag in "ABCDE":
            clock.time += timedelta(days=1)
            work_on(path, tag)
    oldest = list_backups(path)[-1]
    assert oldest.reason == "before-upgrade" and oldest.path.read_bytes() == before


def test_reading_an_old_project_leaves_it_old(path):
    before = path.read_bytes()
    with later_format(path.parent), read_project(path) as project:
        assert project.database.sql("PRAGMA index_info(sentence_length)")
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    "last_step",
    ['op.execute("DELETE FROM layer")', 'op.execute("INSERT INTO layer SELECT * FROM layer")'],
    ids=["breaks links", "fails"],
)
def test_an_upgrade_that_goes_wrong_changes_nothing(path, last_step):
    before = path.read_bytes()
    with later_format(path.parent, last_step), pytest.raises(WorkbenchError, match=path.name):
        open_project(path)
    assert path.read_bytes() == before
    work_on(path, "A")
