import multiprocessing
import pickle
import shutil
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from tests.corpus_builder import ANIMALS, PLACES, sentence
from tests.tiny_encoder import make_encoder
from workbench import Tagger, WorkbenchError
from workbench.corpus.kinds import FEATURES, TAGS, TEXT
from workbench.corpus.progress import Progress
from workbench.corpus.records import LayerSpec
from workbench.tagging.encoder import installed, runtime
from workbench.tagging.inputs import ENCODER_KEY, Inputs
from workbench.tagging.pipeline import Pipeline, PipelineStage
from workbench.tagging.settings import Settings
from workbench.tagging.training import train


def data(lines):
    read = [sentence(line) for line in lines]
    return [list(s.tokens) for s in read], [list(s.tags["pos"]) for s in read]


@pytest.mark.parametrize(
    ("settings", "title"),
    [
        ({}, "CRF"),
        ({"model": "memm", "order": np.int64(1), "l2": "0.01", "encoder": "none"}, "Bigram MEMM"),
        ({"features": "ratnaparkhi", "calibrate": False, "margin": None}, "CRF"),
        ({"model": "hmm", "order": 1, "interpolation": [0.9, 0.1]}, "Bigram HMM"),
    ],
)
def test_it_learns_from_lists_with_the_settings_of_the_command(settings, title):
    sentences, tags = data(ANIMALS * 3)
    tagger = Tagger.train(iter(sentences), map(tuple, tags), **settings)
    assert tagger.tag_batch(sentences) == tags
    assert repr(tagger) == f"<Tagger: {title}, 4 tags>"


def test_none_is_unknown_and_not_a_tag():
    sentences, tags = data([*ANIMALS * 3, "the/DET dog sleeps", "a cat", ""])
    tagger = Tagger.train(sentences, tags)
    assert sorted(tagger.tags) == ["ADJ", "DET", "NOUN", "VERB"]
    assert tagger.tag(["the", "dog", "sleeps"]) == ["DET", "NOUN", "VERB"]


def test_iob2_tags_are_spans_and_others_are_not():
    tagger = Tagger.train(*data([*PLACES * 3, "Lima/I-LOC fell/O", "New York/I-LOC fell/O"]))
    assert tagger.distributions(["York"])[0]["I-LOC"] == 0
    assert tagger.tag(["Lima", "fell"]) == ["B-LOC", "O"]
    assert tagger.tag(["New", "York", "fell"]) == ["B-LOC", "I-LOC", "O"]
    plain = Tagger.train(*data(["York/I-LOC fell/VERB"] * 3))
    assert plain.tag(["York", "fell"]) == ["I-LOC", "VERB"]


@pytest.mark.parametrize(
    ("sentences", "tags", "settings", "message"),
    [
        ("a b", [["X"]], {}, "list of sentences"),
        (["a b"], [["X"]], {}, "Split it into tokens"),
        ([["a"]], ["X"], {}, "list of tags for each sentence"),
        ([["a"]], None, {}, "list of tags for each sentence"),
        ([["a"], ["b"]], [["X"]], {}, "1 list for 2 sentences"),
        ([["a"], ["b", "c"]], [["X"], ["X"]], {}, "index 1 has 2 tokens and 1 tag"),
        ([["a"]], [[3]], {}, "has the tag 3"),
        ([["a"]], [[""]], {}, "has the tag ''"),
        ([["a"]], [[None]], {}, "no tags to learn from"),
        ([], [], {}, "no tags to learn from"),
        ([["a", "b"]], [["B-X", None]], {}, "nothing outside them"),
        ([["a"]], [["X"]], {"iteration": 3}, "Did you mean iterations"),
        ([["a"]], [["X"]], {"l2": -1}, "L2 penalty can't be"),
        ([["a"]], [["X"]], {"encoder": True}, "Name the encoder"),
        ([["a"]], [["X"]], {"model": "hmm"}, "can't use an encoder"),
    ],
)
def test_bad_input_is_named_before_anything_is_downloaded(sentences, tags, settings, message, hub):
    with pytest.raises(WorkbenchError, match=message):
        Tagger.train(sentences, tags, **{"encoder": "small"} | settings)
    assert not hub.requests


def test_naming_an_encoder_downloads_it_and_loading_a_model_never_does(hub, tmp_path):
    sentences, tags = data([*ANIMALS * 3, "an untagged line"])
    Tagger.train(sentences, tags, encoder="small").save(tmp_path / "m.tagger")
    hub.requests.clear()
    tagger = Tagger.load(tmp_path / "m.tagger")
    assert tagger.tag_batch([*sentences[:-1], []]) == [*tags[:-1], []]
    why = tagger.explain(["the", "dog", "can"], 2)
    assert any(term.key == ENCODER_KEY and term.value for term in why.terms)
    assert sum(term.value for term in why.terms) == pytest.approx(why.margin, abs=1e-3)
    assert why.distribution == pytest.approx(tagger.distributions(["the", "dog", "can"])[2])
    installed.remove("small")
    with pytest.raises(WorkbenchError, match="workbench encoder download small"):
        tagger.tag(["dog"])
    assert not hub.requests


def test_a_folder_that_changed_is_refused_and_one_that_moved_can_be_named(tmp_path):
    folder = make_encoder(tmp_path / "mine")
    tagger = Tagger.train(*data(ANIMALS), encoder=folder)
    before = tagger.distributions(["a", "bird"])
    shutil.move(folder, tmp_path / "moved")
    with pytest.raises(WorkbenchError, match=r"is missing.*encoder add FOLDER"):
        tagger.tag(["a"])
    make_encoder(folder, seed=1)
    with pytest.raises(WorkbenchError, match="no longer the one"):
        tagger.tag(["a"])
    installed.find(str(tmp_path / "moved"))
    assert tagger.distributions(["a", "bird"]) == before


def tag_in_worker(tagger, tokens):
    return tagger.distributions(tokens), [id(encoder) for encoder in runtime._loaded.values()]


def test_a_worker_process_loads_the_encoder_once_for_all_its_tasks(tiny_encoder, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2])
    tagger, tokens = Tagger.train(*data(ANIMALS), encoder=tiny_encoder), ["a", "bird", "sings"]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        first, second = pool.map(tag_in_worker, [tagger] * 2, [tokens] * 2)
    assert first == second
    assert first[0] == tagger.distributions(tokens)
    assert len(first[1]) == 1


@pytest.mark.parametrize("kind", [TAGS, FEATURES, TEXT], ids=repr)
def test_an_exported_model_runs_the_earlier_ones_that_it_carries(kind, encoder_id, tmp_path):
    sentences, pos = data(ANIMALS * 4)
    values = [tuple(f"Class={tag}" for tag in tags) for tags in pos]
    vectors = runtime.load_encoder(encoder_id).encode(sentences)
    pos = list(map(tuple, pos))
    first = train(Inputs(sentences, {}, vectors, encoder_id), pos, TAGS, Settings(), Progress())
    later = Inputs(sentences, {LayerSpec("pos", TAGS): pos})
    last = train(later, values, kind, Settings(), Progress())
    pipeline = Pipeline([PipelineStage("pos", first.model), PipelineStage("class", last.model)])
    Tagger(pipeline).save(tmp_path / "m.tagger")
    tagger = pickle.loads(pickle.dumps(Tagger.load(tmp_path / "m.tagger")))
    assert tagger.tag_batch(sentences) == list(map(list, values))
    assert [next(iter(row)) for row in tagger.distributions(sentences[0])] == list(values[0])
    # A bundle here goes with one part of speech, so only a doubtful one leaves it a rival.
    words = ["zzz", "fish"] if kind is FEATURES else sentences[3]
    assert any("pos" in term.feature for term in tagger.explain(words, 1).terms)
