import json
import shutil
import socket
import subprocess
import sys
import threading
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.tiny_encoder import make_encoder
from workbench.corpus.errors import Cancelled, WorkbenchError
from workbench.corpus.progress import Progress
from workbench.tagging.encoder import installed
from workbench.tagging.encoder.catalogue import SMALL
from workbench.tagging.encoder.download import fetch, find
from workbench.tagging.encoder.identity import EncoderUnavailable
from workbench.tagging.encoder.runtime import Encoder

NAME = "somebody/latin"


@pytest.fixture
def large(hub, tmp_path):
    """The bytes of the weights of a published model, which come in several pieces."""
    folder = make_encoder(tmp_path / "large", vocab_size=20_000)
    hub.publish(NAME, folder)
    return (folder / "model.safetensors").read_bytes()


def weights_of(encoder):
    return installed.repository(encoder.name) / "snapshots" / encoder.revision / "model.safetensors"


def starts(hub):
    """The offset from which each request asked for the weights."""
    return [
        int(headers.get("Range", "bytes=0-")[6:-1])
        for method, path, headers in hub.requests
        if method == "GET" and path.endswith(".safetensors")
    ]


def test_only_fetch_uses_the_network_and_only_once(hub):
    assert find("small") is None
    assert not hub.requests
    encoder = fetch("small", Progress())
    assert (encoder.name, [encoder.revision]) == (SMALL.hub_name, list(hub.models[SMALL.hub_name]))
    hub.requests.clear()
    assert fetch("small", Progress()) == find("small") == find(SMALL.hub_name) == encoder
    assert Encoder(encoder, Progress()).encode([["dog"]])[0].shape == (1, 32)
    assert not hub.requests


def test_progress_rises_to_the_whole_size_and_nothing_is_told_of_the_user(hub, large):
    stages = []
    fetch(NAME, Progress(stages.append))
    megabytes = [(s.done, s.total) for s in stages if s.title.startswith("Downloading") and s.total]
    assert sorted(set(megabytes)) == [(0, 3), (1, 3), (2, 3)]
    assert megabytes == sorted(megabytes)
    for _, _, headers in hub.requests:
        agent = {name.lower(): value for name, value in headers.items()}["user-agent"]
        assert {part.split("/")[0].strip() for part in agent.split(";")} <= {
            "unknown",
            "hf_hub",
            "python",
        }


def test_hugging_faces_own_tools_find_the_download(hub):
    from huggingface_hub import hf_hub_download

    encoder = fetch("small", Progress())
    cache = installed.hub_cache()
    path = hf_hub_download(
        encoder.name, "model.safetensors", cache_dir=cache, local_files_only=True
    )
    assert Path(path) == weights_of(encoder)


def test_a_stalled_download_is_cancelled_and_goes_on_later(hub, large):
    hub.stall_at = 1_500_000
    progress = Progress(
        lambda stage: stage.done == 1 and threading.Timer(0.1, progress.cancel).start()
    )
    with pytest.raises(Cancelled):
        fetch(NAME, progress)
    assert find(NAME) is None
    hub.stall_at = None
    assert weights_of(fetch(NAME, Progress())).read_bytes() == large
    assert starts(hub)[0] == 0
    assert 900_000 < starts(hub)[1] <= 1_500_000


@pytest.mark.parametrize("ignores_ranges", [False, True])
def test_a_broken_connection_is_tried_again_and_then_reported(hub, large, ignores_ranges):
    hub.break_at, hub.ignores_ranges = 1_000_000, ignores_ranges
    with pytest.raises(EncoderUnavailable, match=r"can't be reached.*go on from where it stopped"):
        fetch(NAME, Progress())
    assert len(starts(hub)) > 2
    hub.break_at = None
    assert weights_of(fetch(NAME, Progress())).read_bytes() == large
    assert starts(hub)[-1] > 0


def test_a_damaged_partial_download_is_started_afresh(hub, large):
    hub.break_at = 1_000_000
    with pytest.raises(EncoderUnavailable):
        fetch(NAME, Progress())
    [part] = installed.repository(NAME).rglob("*.part")
    part.write_bytes(bytes(part.stat().st_size))
    hub.break_at = None
    assert weights_of(fetch(NAME, Progress())).read_bytes() == large


def test_what_is_damaged_on_its_way_is_not_kept(hub):
    hub.corrupts = True
    with pytest.raises(EncoderUnavailable, match=r"model\.safetensors doesn't match its checksum"):
        fetch("small", Progress())
    assert find("small") is None
    assert not list(installed.hub_cache().rglob("*.part"))


@pytest.mark.parametrize("file", ["model.safetensors", "tokenizer.json", "config.json"])
def test_damage_on_the_disk_is_noticed_and_only_that_file_is_fetched_again(hub, file):
    encoder = fetch("small", Progress())
    path = weights_of(encoder).with_name(file)
    whole = path.read_bytes()
    path.write_bytes(whole[:-1] + bytes([whole[-1] ^ 1]))
    with pytest.raises(EncoderUnavailable, match=f"damaged, in {file}.*encoder download small"):
        Encoder(encoder, Progress())
    hub.requests.clear()
    assert fetch("small", Progress(), encoder.revision) == encoder
    assert path.read_bytes() == whole
    assert [p.rpartition("/")[2] for m, p, _ in hub.requests[1:] if m == "GET"] == [file]


def test_a_model_keeps_its_revision_when_the_hub_has_a_later_one(hub, tmp_path):
    first = fetch("small", Progress())
    installed.remove("small")
    with pytest.raises(EncoderUnavailable, match=f"isn't on this.*--revision {first.revision}"):
        Encoder(first, Progress())
    hub.publish(SMALL.hub_name, make_encoder(tmp_path / "later", seed=1))
    later = fetch("small", Progress())
    with pytest.raises(EncoderUnavailable, match="only in another revision"):
        Encoder(first, Progress())
    assert fetch("small", Progress(), first.revision) == first != later
    assert find("small") == later
    assert {download.encoder for download in installed.downloads()} == {first, later}


def test_failures_name_their_cause(hub, monkeypatch):
    with pytest.raises(EncoderUnavailable, match="no model of that name"):
        fetch("somebody/nothing", Progress())
    with pytest.raises(EncoderUnavailable, match="no such revision"):
        fetch("small", Progress(), "0" * 40)
    for name in ("", "../up", "a/b/c", "./missing", "x" * 5000, "nul\0"):
        with pytest.raises(EncoderUnavailable, match="There is no folder"):
            fetch(name, Progress())
    hub.status = 503
    with pytest.raises(EncoderUnavailable, match=r"can't be reached \(error 503\)"):
        fetch("small", Progress())
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("HF_ENDPOINT", f"http://127.0.0.1:{deaf.getsockname()[1]}")
        with pytest.raises(EncoderUnavailable, match="Check the network"):
            fetch("small", Progress())
    monkeypatch.setattr("huggingface_hub.constants.HF_HUB_OFFLINE", True)
    with pytest.raises(EncoderUnavailable, match="HF_HUB_OFFLINE is set"):
        fetch("small", Progress())


def test_a_full_disk_is_reported_before_the_download(hub, large, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=500_000))
    with pytest.raises(EncoderUnavailable, match=r"too full.*Free 2 MB"):
        fetch(NAME, Progress())
    assert not starts(hub)


def test_a_cache_that_cannot_be_written_is_reported(hub):
    installed.hub_cache().write_text("a file")
    with pytest.raises(EncoderUnavailable, match="small can't be saved in"):
        fetch("small", Progress())


def test_a_model_that_cannot_be_run_is_refused_before_its_weights(hub, tmp_path):
    hub.publish(NAME, make_encoder(tmp_path / "gpt", model_type="gpt2"))
    with pytest.raises(EncoderUnavailable, match="model_type is 'gpt2'"):
        fetch(NAME, Progress())
    pickled = make_encoder(tmp_path / "pickled")
    (pickled / "model.safetensors").rename(pickled / "pytorch_model.bin")
    hub.publish(NAME, pickled)
    with pytest.raises(EncoderUnavailable, match="can hold code"):
        fetch(NAME, Progress())
    assert not starts(hub)
    assert not any("pytorch" in path for _, path, _ in hub.requests)


def test_two_downloads_at_once_fetch_the_weights_once(hub, large):
    hub.stall_at = 1_000_000
    found = []

    def listen(stage):
        if stage.title.startswith("Waiting"):
            hub.go_on.set()

    def work():
        found.append(fetch(NAME, Progress(listen)))

    threads = [threading.Thread(target=work) for _ in range(2)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert found == [find(NAME)] * 2
    assert starts(hub) == [0]


def test_a_folder_is_never_removed(tiny_encoder):
    with pytest.raises(WorkbenchError, match="folder of your own"):
        installed.remove(tiny_encoder)
    assert find(tiny_encoder)


def test_the_libraries_are_loaded_only_when_an_encoder_is_used():
    program = (
        "import json, sys, workbench.actions.modelling.vectors, workbench.tagging.encoder.download;"
        "print(json.dumps(list(sys.modules)))"
    )
    loaded = json.loads(subprocess.check_output([sys.executable, "-c", program]))
    assert not {"onnx", "onnxruntime", "tokenizers", "huggingface_hub", "numba"} & set(loaded)
