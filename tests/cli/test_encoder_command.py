import shutil
from pathlib import Path

import pytest

from tests.tiny_encoder import make_encoder
from workbench.actions.editing.repair import split_token
from workbench.actions.modelling.vectors import tokens_to_encode, vector_cache
from workbench.corpus.progress import Progress
from workbench.store.opening import open_project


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


def test_explain_has_the_encoders_term_and_similar_gold_tokens(workbench, animals, tiny_encoder):
    question = "the dog barks", "--token", 2, "--against", "VERB"
    assert "similar" not in workbench("explain", animals, *question, "--json").json
    workbench("train", animals, "--encoder", tiny_encoder)
    why = workbench("explain", animals, *question, "--json").json
    assert any("encoder" in term["feature"] for term in why["terms"])
    assert sum(term["value"] for term in why["terms"]) == pytest.approx(why["margin"], abs=1e-4)
    assert why["similar"][0] == {"sentence": 1, "token": 2, "word": "dog", "tag": "NOUN"}
    assert [example["tag"] for example in why["similar"]] == ["NOUN"] * 3 + ["VERB"] * 3
    gold = workbench("export", animals, "--to", "jsonl").records
    for example in why["similar"]:
        record, index = gold[example["sentence"] - 1], example["token"] - 1
        assert (record["tokens"][index], record["tags"][index]) == (example["word"], example["tag"])

    workbench("encoder", "cache", "--clear")
    assert workbench("explain", animals, *question, "--json").json == why
    assert "NOUN  the [dog] barks" in workbench("explain", animals, *question).out
    workbench("export-model", animals, "-o", "m.tagger")
    del why["similar"]
    assert workbench("explain", "m.tagger", *question, "--json").json == why


def test_explain_encodes_only_so_much_lost_gold(workbench, animals, tiny_encoder, monkeypatch):
    monkeypatch.setattr("workbench.cli.explain._MOST_TOKENS_TO_ENCODE", 1)
    workbench("train", animals, "--encoder", tiny_encoder)
    workbench("encoder", "cache", "--clear")
    outcome = workbench("explain", animals, "a new cat", "--token", 3, "--json")
    assert "Similar tokens leave out" in outcome.err
    assert len({example["sentence"] for example in outcome.json["similar"]}) == 1


def test_a_repaired_sentence_is_encoded_again(workbench, animals, tiny_encoder, encoder_id):
    workbench("train", animals, "--encoder", tiny_encoder)
    workbench("retag", animals)
    with open_project(Path(animals)) as project:
        assert tokens_to_encode(project, encoder_id, Progress()) == 0
        split_token(project, int(project.text.outline().ids[-1]), 1, ["sm", "all"])
        assert tokens_to_encode(project, encoder_id, Progress()) == 5
    assert "Retagged 1 sentence" in workbench("retag", animals).out
    with open_project(Path(animals)) as project:
        assert tokens_to_encode(project, encoder_id, Progress()) == 0


def test_without_its_encoder_a_project_still_serves_all_but_tagging(workbench, animals, hub):
    workbench("train", animals, "--encoder", "small")
    workbench("encoder", "remove", "small")
    workbench("encoder", "cache", "--clear")
    hub.requests.clear()
    for command in ("info", "export"):
        assert workbench(command, animals).code == 0
    assert workbench("export-model", animals, "-o", "m.tagger").code == 0
    for command in (["retag"], ["train"], ["explain", "a cat", "--token", 1], ["tag", "new.txt"]):
        refused = workbench(command[0], animals, *command[1:])
        assert (refused.code, "small" in refused.err) == (1, True), command
    assert not hub.requests
    assert workbench("train", animals, "--encoder", "none").code == 0
    assert workbench("retag", animals).code == 0
