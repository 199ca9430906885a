"""A model that can't be read means "train again", not a crash or a project that won't open."""

import pickle
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.safety.projects import first_tag, run_sql, tag_first_token
from workbench.cli.main import main
from workbench.store.opening import open_project


@pytest.fixture(scope="module")
def trained(original, tmp_path_factory):
    path = shutil.copy(original, tmp_path_factory.mktemp("trained"))
    with pytest.raises(SystemExit, match="0"):
        main(["train", str(path)])
    return path


@pytest.fixture
def path(trained, tmp_path):
    return Path(shutil.copy(trained, tmp_path))


def change_model(path, change):
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.create_function("change", 1, change)
        connection.execute("UPDATE model_part SET data = change(data)")


def assert_it_says_to_train_again(path, workbench):
    before = path.read_bytes()
    outcome = workbench("explain", path, "the otter", "--token", 1)
    assert outcome.code == 1 and "Your tags are safe: train again" in outcome.err
    assert workbench("info", path).code == 0
    assert path.read_bytes() == before
    with open_project(path) as project:
        tag_first_token(project, 2, "NOUN")
        assert first_tag(project, 2) == "NOUN"


@pytest.mark.parametrize(
    "change",
    [
        lambda data: data[: len(data) // 2],
        lambda data: data[:-1] + bytes([data[-1] ^ 1]),
        lambda data: data + b"\0",
        lambda data: "text",
    ],
    ids=["cut short", "one bit", "too long", "not bytes"],
)
def test_damaged_weights(path, workbench, change):
    change_model(path, change)
    assert_it_says_to_train_again(path, workbench)


@pytest.mark.parametrize("ids", ["[", "{}", '{"DET": [], "NOUN": 1, "VERB": 2, "ADJ": 3}'])
def test_a_damaged_list_of_tags(path, workbench, ids):
    run_sql(path, f"UPDATE model SET tag_ids = '{ids}'")
    assert_it_says_to_train_again(path, workbench)


def test_a_pickle_in_a_models_place_is_never_loaded(path, workbench):
    marker = path.with_name("loaded")

    class Marker:
        def __reduce__(self):
            return Path.touch, (marker,)

    change_model(path, lambda data: pickle.dumps(Marker()))
    assert_it_says_to_train_again(path, workbench)
    assert not marker.exists()


def test_training_again_mends_it(path, workbench):
    run_sql(path, "DELETE FROM model_part")
    assert_it_says_to_train_again(path, workbench)
    assert workbench("train", path).code == 0
    assert workbench("explain", path, "the otter", "--token", 1, "--json").json["tag"] == "DET"


def test_a_model_with_damaged_facts_still_tags(path, workbench):
    run_sql(path, "UPDATE model SET facts = x'ff'")
    assert workbench("info", path).code == 0
    assert workbench("explain", path, "the otter", "--token", 1, "--json").json["tag"] == "DET"
