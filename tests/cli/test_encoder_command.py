import shutil

import pytest

from tests.tiny_encoder import make_encoder
from workbench.actions.modelling.vectors import vector_cache


def downloaded(workbench):
    listed = workbench("encoder", "list", "--json").json
    return [entry["name"] for entry in listed if entry["revision"]]


def test_encoders_are_listed_downloaded_and_removed(workbench, hub, tmp_path):
    hub.publish("somebody/latin", make_encoder(tmp_path / "latin", seed=1))
    assert "base     no          1.1 GB" in workbench("encoder").out
    assert downloaded(workbench) == []
    assert not hub.requests
    for name in ("somebody/latin", "small"):
        assert "is ready" in workbench("encoder", "download", name).out
    assert downloaded(workbench) == ["small", "somebody/latin"]
    assert workbench("encoder", "remove", "small").code == 0
    assert downloaded(workbench) == ["somebody/latin"]
    assert "hasn't been downloaded" in workbench("encoder", "remove", "small").err


def test_the_message_about_a_missing_encoder_gives_a_command_that_works(workbench, animals, hub):
    assert workbench("train", animals, "--encoder", "small").code == 0
    workbench("encoder", "remove", "small")
    refused = workbench("tag", animals, stdin="a new cat")
    assert refused.code == 1
    assert workbench(*refused.err.partition(": workbench ")[2].split()).code == 0
    assert workbench("tag", animals, stdin="a new cat").code == 0


def test_a_folder_that_moved_is_added_again(workbench, animals, tmp_path):
    make_encoder(tmp_path / "here")
    assert workbench("train", animals, "--encoder", "here").code == 0
    shutil.move("here", "there")
    assert "workbench encoder add FOLDER" in workbench("tag", animals, stdin="a new cat").err
    assert workbench("encoder", "add", "there").code == 0
    assert workbench("tag", animals, stdin="a new cat").code == 0


def test_the_cache_is_shown_limited_and_cleared(workbench, animals, tiny_encoder, home):
    workbench("train", animals, "--encoder", tiny_encoder)
    shown = workbench("encoder", "cache", "--limit", "1.5 GB", "--json").json
    path = home / "cache" / "vectors.sqlite"
    assert shown == {"path": str(path), "bytes": path.stat().st_size, "limit": 1_500_000_000}
    assert workbench("encoder", "cache", "--clear").out.startswith("0 kB of at most 1.5 GB")


@pytest.mark.parametrize("size", ["5", "-1GB", "much", "1e99GB", ""])
def test_a_limit_needs_a_number_and_a_unit(workbench, size):
    assert "isn't a size" in workbench("encoder", "cache", "--limit", size).err


def test_a_damaged_cache_gives_a_warning_and_the_same_model(workbench, animals, tiny_encoder):
    first = workbench("train", animals, "--encoder", tiny_encoder, "--json").json
    vector_cache().path.write_bytes(b"not a database" * 1000)
    again = workbench("train", animals, "--json")
    assert again.json["loss"] == first["loss"]
    assert again.err.count("was damaged") == 1
