"""What can't be saved is refused whole, is never shown as saved, and can be tried again."""

from contextlib import contextmanager

import pytest

from tests.safety.later_format import later_format
from tests.safety.processes import elsewhere
from tests.safety.projects import (
    contents,
    digests,
    first_tag,
    import_text,
    store_model,
    tag_first_token,
    write_text,
)
from workbench.actions.editing.documents import set_note
from workbench.corpus.errors import WorkbenchError
from workbench.store.backups import backup_folder
from workbench.store.opening import create_project, open_project, read_project

GROWTH = {
    "an edit": lambda project, text: set_note(project, 2, "a long note " * 400),
    "an import": import_text,
    "a model": lambda project, text: store_model(project, bytes(100_000)),
}


@pytest.mark.parametrize("what", GROWTH)
def test_with_no_room_for_a_page(path, what):
    text = write_text(path.with_name("more.conllu"), 200)
    before = contents(path)
    with open_project(path) as project:
        project.database.sql("PRAGMA max_page_count = 1")  # no more than it has
        with pytest.raises(WorkbenchError, match=r"Nothing was saved.*the disk is full"):
            GROWTH[what](project, text)
        assert digests(project.database.raw) == contents(path) == before
        assert len(project.text.outline()) == 40
        project.database.sql("PRAGMA max_page_count = 100000")
        GROWTH[what](project, text)
    assert contents(path) != before


@contextmanager
def no_file_beyond(size):
    """The system refuses the write itself. It holds for a whole process, so use it `elsewhere`."""
    import resource

    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.fixture
def limited():
    pytest.importorskip("resource")
    return elsewhere


def _tag_with_no_room(path):
    with open_project(path) as project:
        with no_file_beyond(0), pytest.raises(WorkbenchError) as refusal:
            tag_first_token(project, 2, "NEW")
        names = [tag.name for tag in project.tagsets.tags(project.tagsets.layer())]
        return str(refusal.value), first_tag(project, 2), "NEW" in names


def test_with_no_room_for_the_journal(path, limited):
    before = path.read_bytes()
    message, shown, in_tagset = limited(_tag_with_no_room, path)
    assert "Nothing was saved" in message and "full" in message
    assert shown is None and not in_tagset
    assert path.read_bytes() == before


def _import_with_little_room(path, text):
    with open_project(path) as project, no_file_beyond(path.stat().st_size + 20_000):
        import_text(project, text)


def test_when_room_runs_out_half_way_through_a_commit(path, limited):
    before = path.read_bytes()
    error = limited(_import_with_little_room, path, write_text(path.with_name("t.conllu"), 300))
    assert isinstance(error, WorkbenchError) and "full" in str(error)
    assert path.read_bytes() == before


def _open_with_no_room(path):
    with no_file_beyond(0), open_project(path) as project:
        return project.notes, len(project.text.outline())


def test_a_project_opens_with_no_room_for_a_backup_and_says_so(path, limited):
    (note,), sentences = limited(_open_with_no_room, path)
    assert note.startswith("No backup was made.") and sentences == 40
    assert not list(backup_folder(path).iterdir())


def _read_with_no_room(path):
    with no_file_beyond(0), read_project(path) as project:
        return digests(project.database.raw)


def test_work_can_be_read_off_a_full_disk(path, limited):
    assert limited(_read_with_no_room, path) == contents(path)


def _upgrade_with_no_room(path):
    with later_format(path.parent), no_file_beyond(20_000):
        open_project(path).close()


def test_no_upgrade_starts_without_its_backup(path, limited):
    before = path.read_bytes()
    error = limited(_upgrade_with_no_room, path)
    assert isinstance(error, WorkbenchError) and "Can't write" in str(error)
    assert path.read_bytes() == before


def _create_with_no_room(path):
    with no_file_beyond(5000):
        create_project(path).close()


def test_a_new_project_appears_whole_or_not_at_all(tmp_path, limited):
    error = limited(_create_with_no_room, tmp_path / "new.workbench")
    assert isinstance(error, WorkbenchError) and "new.workbench" in str(error)
    assert not list(tmp_path.iterdir())
