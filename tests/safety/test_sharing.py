"""Two processes and one project."""

import os
import stat
import sys
from pathlib import Path

import pytest

from tests.safety.processes import child, elsewhere, heard
from tests.safety.projects import contents, digests, first_tag, tag_first_token, write_text
from workbench.corpus.errors import WorkbenchError
from workbench.store import database
from workbench.store.backups import list_backups
from workbench.store.opening import create_project, open_project, read_project, restore_backup
from workbench.store.ownership import ProjectInUse, take_ownership

posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows locks files in another way")


def _hold(pipe, path):
    with open_project(path, "a window") as project:
        tag_first_token(project, 2, "NOUN")
        pipe.send("open")
        pipe.recv()


def test_a_second_writer_is_told_who_has_it_and_readers_work(path, workbench):
    text = write_text(path.with_name("new.conllu"), 2)
    with child(_hold, path) as (process, pipe):
        heard(pipe)
        before = path.read_bytes()
        with pytest.raises(ProjectInUse, match=rf"open in a window \(.*process {process.pid},"):
            open_project(path)
        with pytest.raises(ProjectInUse):
            restore_backup(path, list_backups(path)[0].path)
        outcome = workbench("import", path, text)
        assert outcome.code == 1 and "is open in a window" in outcome.err
        assert workbench("export", path, "--to", "jsonl").records[1]["tags"][0] == "NOUN"
        assert path.read_bytes() == before
    assert workbench("import", path, text).code == 0, "a killed window must leave no lock"
    left = {file.name for file in path.parent.iterdir()}
    assert left == {path.name, f"{path.name}.backups", text.name}


@posix
def test_a_link_leads_to_the_same_lock(path):
    link = path.with_name("link.workbench")
    link.symlink_to(path)
    with open_project(path), pytest.raises(ProjectInUse):
        open_project(link)


@posix
def test_a_colleague_can_take_over_the_lock_that_a_crash_left(path):
    with child(_hold, path) as (_, pipe):
        heard(pipe)
    assert path.with_name(f".{path.name}.lock").stat().st_mode & stat.S_IWOTH


def _try_to_own(path):
    try:
        return take_ownership(path, "a test")
    except ProjectInUse:
        return None


@posix
def test_a_lock_file_that_goes_between_opening_and_locking_gives_no_second_owner(path, monkeypatch):
    import fcntl

    flock, owners = fcntl.flock, [take_ownership(path, "the first")]

    def after_a_handover(*arguments):
        monkeypatch.undo()
        owners.pop()()
        owners.append(_try_to_own(path))
        flock(*arguments)

    monkeypatch.setattr(fcntl, "flock", after_a_handover)
    late = _try_to_own(path)
    (release,) = filter(None, [*owners, late])
    release()


@posix
def test_an_owner_that_leaves_spares_the_next_owners_lock_file(path, monkeypatch):
    unlink, owners = Path.unlink, []
    release = take_ownership(path, "the first")

    def then_a_newcomer(file, *arguments, **options):
        unlink(file, *arguments, **options)
        if file.suffix == ".lock":
            monkeypatch.undo()
            owners.append(take_ownership(path, "the second"))

    monkeypatch.setattr(Path, "unlink", then_a_newcomer)
    release()
    assert len(owners) == 1 and _try_to_own(path) is None
    owners[0]()


def _read(path):
    database.BUSY_SECONDS = 0.05
    with read_project(path) as project:
        return digests(project.database.raw)


def _write_part_of_an_edit(project):
    project.database.sql("PRAGMA cache_size = 1")
    project.remember("filler", "x" * 200_000)


def test_a_reader_sees_nothing_of_an_edit_under_way(path):
    before = contents(path)
    with open_project(path) as project, project.database.transaction():
        tag_first_token(project, 2, "NOUN")
        assert elsewhere(_read, path) == before
        _write_part_of_an_edit(project)
        assert "busy" in str(elsewhere(_read, path))


@posix
def test_a_reader_does_not_undo_a_live_edit_whose_lock_was_dropped(path):
    """POSIX drops SQLite's locks when the process closes any descriptor of the file, as a file
    dialog does after a look at it. The journal then looks like that of a crash."""
    with open_project(path) as project:
        with project.database.transaction():
            tag_first_token(project, 2, "NOUN")
            _write_part_of_an_edit(project)
            os.close(os.open(path, os.O_RDONLY))
            answer = elsewhere(_read, path)
        wanted = digests(project.database.raw)
    assert isinstance(answer, WorkbenchError) and "busy" in str(answer)
    assert contents(path) == wanted
    with read_project(path) as project:
        assert first_tag(project, 2) == "NOUN"


def _stop_in_an_edit(pipe, path):
    with open_project(path) as project, project.database.transaction():
        tag_first_token(project, 2, "NOUN")
        _write_part_of_an_edit(project)
        pipe.send("half way")
        pipe.recv()


@pytest.fixture
def crashed(path, original):
    with child(_stop_in_an_edit, path) as (_, pipe):
        heard(pipe)
    assert path.read_bytes() != original.read_bytes()
    return path


def test_a_reader_recovers_from_a_crash(crashed, original):
    with read_project(crashed) as project:
        assert digests(project.database.raw) == contents(original)
    assert crashed.read_bytes() == original.read_bytes()


def test_a_crashed_projects_journal_is_not_played_into_a_new_one_of_that_name(crashed):
    crashed.unlink()
    create_project(crashed).close()
    create_project(crashed.with_name("blank.workbench")).close()
    assert contents(crashed) == contents(crashed.with_name("blank.workbench"))


def test_restoring_after_a_crash_keeps_a_whole_copy_of_what_was_there(crashed, original):
    restore_backup(crashed, list_backups(crashed)[0].path)
    assert contents(crashed) == contents(list_backups(crashed)[0].path) == contents(original)
