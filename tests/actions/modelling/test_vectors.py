import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from tests.corpus_builder import fill
from tests.tiny_encoder import make_encoder
from workbench.actions.modelling import vectors
from workbench.actions.modelling.vectors import (
    cached_vectors,
    encode_project,
    seconds_to_encode,
    tokens_to_encode,
    vector_cache,
    vectors_for,
)
from workbench.corpus.errors import Cancelled
from workbench.corpus.progress import Progress
from workbench.store import vector_cache as cache_module
from workbench.tagging.encoder.installed import find
from workbench.tagging.encoder.runtime import Encoder, load_encoder

SENTENCES = [("line", str(n), *"abcdefgh") for n in range(300)]


@pytest.fixture
def encodings(monkeypatch):
    """The sentences and the number of threads of each call to the encoder."""
    calls, encode = [], Encoder.encode

    def noted(self, sentences, progress=None, threads=None):
        calls.append((sentences, threads))
        return encode(self, sentences, progress, threads)

    monkeypatch.setattr(Encoder, "encode", noted)
    return calls


def same(ours, theirs):
    return all(np.array_equal(a, b) for a, b in zip(ours, theirs, strict=True))


def test_each_sentence_is_encoded_once_for_an_encoder(encoder_id, encodings, tmp_path):
    sentences = [["a", "b"], ["a b"], [], ["a", "b"], ["\ud800"]]
    expected = load_encoder(encoder_id).encode(sentences)
    encodings.clear()
    assert cached_vectors(encoder_id, sentences) == [None] * 5
    assert same(vectors_for(encoder_id, sentences[:2], Progress()), expected[:2])
    assert same(vectors_for(encoder_id, sentences, Progress()), expected)
    assert same(cached_vectors(encoder_id, sentences), expected)
    assert [some for some, _ in encodings] == [[("a", "b"), ("a b",)], [(), ("\ud800",)]]
    other = find(str(make_encoder(tmp_path / "other", seed=1)))
    assert cached_vectors(other, sentences) == [None] * 5


def test_two_jobs_share_the_work_and_the_window_keeps_a_core(encoder_id, encodings, monkeypatch):
    monkeypatch.setattr(vectors, "usable_cores", lambda: 2)
    with ThreadPoolExecutor(2) as pool:
        jobs = [
            pool.submit(vectors_for, encoder_id, SENTENCES, Progress(pause=lambda: None))
            for _ in range(2)
        ]
    assert same(jobs[0].result(), jobs[1].result())
    assert [tokens for some, _ in encodings for tokens in some] == SENTENCES
    assert {threads for _, threads in encodings} == {1}


def test_neither_a_reader_nor_cancel_waits_for_a_busy_encoder(encoder_id):
    vectors_for(encoder_id, [["a"]], Progress())
    progress = Progress()
    with vectors._turn(Progress()):
        assert [v is None for v in cached_vectors(encoder_id, [["a"], ["b"]])] == [False, True]
        assert len(vectors_for(encoder_id, [["a"]], progress)) == 1
        threading.Timer(0.05, progress.cancel).start()
        with pytest.raises(Cancelled):
            vectors_for(encoder_id, [["b"]], progress)
    assert len(vectors_for(encoder_id, [["b"]], Progress())) == 1


def test_text_larger_than_the_cache_is_served_and_leaves_the_gold(encoder_id, monkeypatch):
    monkeypatch.setattr(cache_module, "_HELD_BYTES", 0)
    monkeypatch.setattr(vectors, "_TURN_TOKENS", 20)
    vector_cache().set_limit(150_000)
    vectors_for(encoder_id, [["gold"]], Progress(), keep=True)
    found = vectors_for(encoder_id, SENTENCES, Progress())
    assert same(found, load_encoder(encoder_id).encode(SENTENCES))
    gold, first, last = cached_vectors(encoder_id, [["gold"], SENTENCES[0], SENTENCES[-1]])
    assert (gold is None, first is None, last is None) == (False, True, False)


def test_a_project_is_encoded_gold_first_then_what_is_in_sight(project, encoder_id, monkeypatch):
    monkeypatch.setattr(vectors, "_TURN_TOKENS", 1)
    monkeypatch.setattr(vectors, "usable_cores", lambda: 1)
    _, ids = fill(project, ["a", "b", "c c", "d", "e/X", "f"])
    vectors_for(encoder_id, [["b"]], Progress())
    assert tokens_to_encode(project, encoder_id, Progress()) == 6
    order, stages = [], []

    def in_sight():
        return [ids[5]] if len(order) < 3 else [ids[3], ids[0]]

    left = encode_project(
        project, encoder_id, Progress(stages.append), first=in_sight, encoded=order.extend
    )
    assert order == [ids[k] for k in (4, 5, 0, 3, 2)]
    assert [(s.done, s.total) for s in stages if s.title == "Encoding"][-1] == (4, 6)
    assert left == tokens_to_encode(project, encoder_id, Progress()) == 0


def test_encoding_a_project_stops_when_the_cache_is_full_of_it(project, encoder_id, monkeypatch):
    monkeypatch.setattr(vectors, "_TURN_TOKENS", 20)
    vector_cache().set_limit(100_000)
    fill(project, [" ".join(tokens) for tokens in SENTENCES])
    assert 100 < encode_project(project, encoder_id, Progress()) < 250


def test_the_estimate_follows_the_encoder_and_the_text(encoder_id):
    base = seconds_to_encode("base", 1000)
    assert seconds_to_encode("FacebookAI/xlm-roberta-base", 2000) == 2 * base
    assert seconds_to_encode(encoder_id, 1000) < seconds_to_encode("small", 1000) < base
