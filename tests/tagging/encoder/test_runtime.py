import json
import math
import os
import threading
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from safetensors.numpy import load_file, save_file
from scipy.special import erf, softmax
from tokenizers import ByteLevelBPETokenizer, Tokenizer, models, normalizers, pre_tokenizers

from tests.tiny_encoder import VOCABULARY, make_encoder
from workbench.corpus.errors import Cancelled
from workbench.corpus.progress import Progress
from workbench.tagging.encoder import graph
from workbench.tagging.encoder.identity import EncoderId, EncoderUnavailable
from workbench.tagging.encoder.installed import find, graph_path
from workbench.tagging.encoder.runtime import Encoder, load_encoder, usable_cores, windows
from workbench.tagging.encoder.subwords import SubwordSplitter

SENTENCES = [["The", "dog", "is", "barking", "."], ["can"], ["a", "cat", "and", "3", "b-c", "Ж"]]


def loaded(folder, quantised=True):
    identity = find(str(folder))
    if not quantised:
        identity = replace(identity, recipe=identity.recipe.replace("int8", "float32"))
    return Encoder(identity, Progress())


def encoded(folder, **how):
    return np.concatenate(loaded(folder, **how).encode(SENTENCES)).astype(float)


def edit_config(folder, **changes):
    path = folder / "config.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


def reference_states(folder, ids):
    """The transformer as its paper gives it, in float64: the middle layers' mean."""
    config = json.loads((folder / "config.json").read_text())
    w = {k: v.astype(float) for k, v in load_file(folder / "model.safetensors").items()}
    first = 0 if config["model_type"] == "bert" else 2

    def normal(x, name):
        x = (x - x.mean(1, keepdims=True)) / x.std(1, keepdims=True)
        return x * w[f"{name}.LayerNorm.weight"] + w[f"{name}.LayerNorm.bias"]

    def dense(x, name):
        return x @ w[f"{name}.weight"].T + w[f"{name}.bias"]

    activation = {
        "gelu": lambda x: x * (1 + erf(x / math.sqrt(2))) / 2,
        "gelu_new": lambda x: x * (1 + np.tanh(math.sqrt(2 / math.pi) * (x + 0.044715 * x**3))) / 2,
        "relu": lambda x: np.maximum(x, 0),
    }[config.get("hidden_act", "gelu")]
    x = (
        w["embeddings.word_embeddings.weight"][ids]
        + w["embeddings.token_type_embeddings.weight"][0]
    )
    x = normal(x + w["embeddings.position_embeddings.weight"][first:][: len(ids)], "embeddings")
    states, layers = [], config["num_hidden_layers"]
    for name in (f"encoder.layer.{n}" for n in range(layers)):
        parts = [dense(x, f"{name}.attention.self.{part}") for part in ("query", "key", "value")]
        heads = zip(*(np.hsplit(p, config["num_attention_heads"]) for p in parts), strict=True)
        seen = np.hstack([softmax(q @ k.T / math.sqrt(q.shape[1]), 1) @ v for q, k, v in heads])
        x = normal(x + dense(seen, f"{name}.attention.output.dense"), f"{name}.attention.output")
        inner = activation(dense(x, f"{name}.intermediate.dense"))
        x = normal(x + dense(inner, f"{name}.output.dense"), f"{name}.output")
        states.append(x)
    return np.mean(states[layers // 3 : math.ceil(2 * layers / 3)], axis=0)


def reference(folder):
    tokenizer, rows = Tokenizer.from_file(str(folder / "tokenizer.json")), []
    for tokens in SENTENCES:
        encoding = tokenizer.encode(tokens, is_pretokenized=True)
        states, words = reference_states(folder, encoding.ids), np.array(encoding.word_ids)
        rows += [states[words == k].mean(0) for k in range(len(tokens))]
    return np.array(rows)


@pytest.mark.parametrize(
    "changes",
    [
        {"num_hidden_layers": 6},
        {"model_type": "xlm-roberta", "hidden_act": "gelu_new", "num_hidden_layers": 1},
        {"model_type": "roberta", "hidden_act": "relu", "hidden_size": 42, "intermediate_size": 45},
    ],
)
def test_vectors_are_the_transformers_own_and_quantised_ones_are_close(changes, tmp_path):
    folder = make_encoder(tmp_path / "m", **changes)
    expected = reference(folder)
    assert encoded(folder, quantised=False) == pytest.approx(expected, abs=2e-3)
    assert 1e-3 < (encoded(folder) - expected).std() < 0.04 * expected.std()


@given(st.lists(st.lists(st.text(max_size=12), max_size=40), max_size=12), st.integers(1, 3))
def test_a_sentences_vectors_are_the_same_in_any_batch_on_any_threads(
    tiny_encoder, sentences, threads
):
    encoder = load_encoder(find(tiny_encoder))
    together = encoder.encode(sentences, threads=threads)
    assert [v.shape for v in together] == [(len(tokens), 32) for tokens in sentences]
    for tokens, vectors in zip(sentences, together, strict=True):
        assert vectors.dtype == np.float16
        assert np.array_equal(encoder.encode([tokens], threads=1)[0], vectors)


def test_odd_tokens_have_vectors_and_special_subwords_are_only_text(encoder_id):
    encode = load_encoder(encoder_id).encode
    for token in ("\u200b", "", " ", "Ж"):
        assert np.array_equal(*encode([["a", token, "b"], ["a", "Ю", "b"]]))
    assert np.array_equal(*encode([["[SEP]"], ["[ SEP ]"]]))
    assert np.isfinite(encode([["\ud800", "-" * 10_000, "\0"]])[0]).all()


@given(st.integers(1, 3000), st.integers(6, 510))
def test_windows_keep_each_subword_once_and_with_context(length, longest):
    found = windows(length, longest)
    assert [k for w in found for k in range(w.keep_from, w.keep_to)] == list(range(length))
    for w in found:
        assert 0 <= w.start <= w.keep_from < w.keep_to <= w.end <= min(length, w.start + longest)
        assert w.start == 0 or w.keep_from - w.start >= longest // 8
        assert w.end == length or w.end - w.keep_to >= longest // 8


def test_a_long_sentence_is_read_in_windows(encoder_id):
    tokens = list(np.random.default_rng(0).choice(list("abcdefg"), 2000))
    encode = load_encoder(encoder_id).encode
    [vectors] = encode([tokens])
    for w in windows(2000, 62):
        [alone] = encode([tokens[w.start : w.end]])
        kept = alone[w.keep_from - w.start : w.keep_to - w.start]
        assert np.array_equal(vectors[w.keep_from : w.keep_to], kept)


def test_older_and_other_ways_of_saving_give_the_same_vectors(tmp_path):
    expected = encoded(make_encoder(tmp_path / "plain"))
    folder = make_encoder(tmp_path / "модель (old)")
    weights = load_file(folder / "model.safetensors")
    for file in ("model.safetensors", "tokenizer.json"):
        (folder / file).unlink()
    named = [
        ("bert." + k.replace("Norm.weight", "Norm.gamma").replace("Norm.bias", "Norm.beta"), v)
        for k, v in weights.items()
    ]
    named.append(("bert.embeddings.position_ids", np.arange(64)))
    for n in (0, 1):
        save_file(dict(named[n::2]), folder / f"model-0000{n + 1}-of-00002.safetensors")
    (folder / "vocab.txt").write_bytes("\r\n".join(VOCABULARY).encode())
    (folder / "tokenizer_config.json").write_text('{"do_lower_case": false}', encoding="utf-8-sig")
    assert np.array_equal(encoded(folder), expected)


@pytest.mark.parametrize("kind", ["float16", "bfloat16", "float64"])
def test_weights_may_have_any_precision(kind, tmp_path):
    import ml_dtypes  # noqa: F401 - It comes with onnx, and gives numpy bfloat16.

    stored, widened = make_encoder(tmp_path / "stored"), make_encoder(tmp_path / "widened")
    weights = {k: v.astype(kind) for k, v in load_file(stored / "model.safetensors").items()}
    save_file(weights, stored / "model.safetensors")
    save_file({k: v.astype("f4") for k, v in weights.items()}, widened / "model.safetensors")
    assert np.array_equal(encoded(stored), encoded(widened))


@pytest.mark.parametrize("files", [["tokenizer.json"], ["vocab.json", "merges.txt"]])
def test_robertas_tokeniser_sees_each_token_as_the_start_of_a_word(files, tmp_path):
    tokenizer = ByteLevelBPETokenizer()
    special = ["<s>", "<pad>", "</s>", "<unk>"]
    tokenizer.train_from_iterator(["a dog a dog"], special_tokens=special, show_progress=False)
    tokenizer.enable_padding(length=9)
    tokenizer.save(str(tmp_path / "tokenizer.json"))
    tokenizer.save_model(str(tmp_path))
    splitter = SubwordSplitter(tmp_path, files)
    assert splitter.split(["dog"]) == {"dog": [tokenizer.token_to_id("Ġdog")]}
    assert (splitter.start, splitter.end) == (0, 2)


def test_part_of_a_sentencepiece_vocabulary_splits_as_the_whole_does(tmp_path):
    random = np.random.default_rng(0)
    words = ["".join(random.choice(list("abcdeﬁ?"), random.integers(1, 9))) for _ in range(400)]
    pieces = {start + w[:n] for w in words[:150] for n in (1, 2, 4) for start in ("", "▁")}
    scored = [(p, -float(random.integers(1, 9))) for p in sorted(pieces) if p.strip("▁") != "?"]
    whole = Tokenizer(models.Unigram([("<s>", 0), ("</s>", 0), ("<unk>", 0), *scored], 2))
    whole.normalizer, whole.pre_tokenizer = normalizers.NFKC(), pre_tokenizers.Metaspace()
    whole.add_special_tokens(["<s>", "</s>", "<unk>"])
    whole.save(str(tmp_path / "tokenizer.json"))
    splitter = SubwordSplitter(tmp_path, ["tokenizer.json"])
    assert splitter.split(words) == {word: whole.encode(word).ids for word in words}
    for word in words[:50]:
        assert splitter.split([word])[word] == whole.encode(word).ids
    assert 1 not in splitter.split(["</s>"])["</s>"]


def with_weights(change):
    def damage(folder):
        weights = load_file(folder / "model.safetensors")
        change(weights)
        save_file(weights, folder / "model.safetensors")

    return damage


def with_bytes(file, change):
    return lambda folder: (folder / file).write_bytes(change((folder / file).read_bytes()))


TABLE = "embeddings.word_embeddings.weight"


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda f: (f / "config.json").unlink(), "no config.json"),
        (lambda f: (f / "tokenizer.json").unlink(), "no tokenizer.json"),
        (lambda f: (f / "model.safetensors").rename(f / "pytorch_model.bin"), "can hold code"),
        (lambda f: edit_config(f, model_type="distilbert"), "model_type is 'distilbert'"),
        (lambda f: edit_config(f, auto_map={"AutoModel": "mine.Model"}), "no code from a model"),
        (lambda f: edit_config(f, position_embedding_type="alibi"), "alibi"),
        (lambda f: edit_config(f, hidden_act="swiglu"), "swiglu"),
        (lambda f: edit_config(f, num_attention_heads=5), "among 5 heads"),
        (lambda f: edit_config(f, num_hidden_layers=10**9), "num_hidden_layers is"),
        (lambda f: edit_config(f, num_hidden_layers=9), "layer.3.* is missing"),
        (lambda f: edit_config(f, hidden_size=64), "has the shape"),
        (lambda f: edit_config(f, max_position_embeddings=512), "fewer positions"),
        (with_bytes("config.json", lambda data: data[:20]), "config.json is damaged"),
        (with_bytes("tokenizer.json", lambda data: data[:200]), "tokeniser .* can't be read"),
        (with_bytes("model.safetensors", lambda data: data[:-1]), "cut short"),
        (with_bytes("model.safetensors", lambda data: b""), "isn't a safetensors file"),
        (with_bytes("model.safetensors", lambda data: b"version https://git-lfs"), "git lfs pull"),
        (with_bytes("model.safetensors", lambda d: d.replace(b"shape", b"shade")), "its header"),
        (with_weights(lambda w: w[TABLE].fill(np.nan)), "aren't numbers"),
        (with_weights(lambda w: w.update({TABLE: w[TABLE][:50]})), "subwords that its weights"),
        (with_weights(lambda w: w["encoder.layer.1.output.LayerNorm.bias"].fill(1e9)), "of range"),
    ],
)
def test_a_model_that_cannot_be_run_is_refused_with_the_reason(damage, message, tmp_path):
    folder = make_encoder(tmp_path / "m")
    damage(folder)
    with pytest.raises(EncoderUnavailable, match=message):
        encoded(folder)


def test_an_identity_from_a_model_file_is_not_trusted(encoder_id):
    assert EncoderId.from_data(json.loads(json.dumps(encoder_id.to_data()))) == encoder_id
    for change in ({"revision": "../x"}, {"dimensions": 0}, {"name": 3}):
        with pytest.raises(ValueError, match="isn't properly named"):
            EncoderId.from_data(encoder_id.to_data() | change)
    for change in ({"recipe": "later"}, {"recipe": "layers 1-9, int8"}, {"dimensions": 8}):
        with pytest.raises(EncoderUnavailable, match=r"[Tt]rain (the model )?again"):
            load_encoder(replace(encoder_id, **change))


def test_the_graph_is_kept_and_built_again_only_if_damaged(tiny_encoder, home, monkeypatch):
    builds, build = [], graph.build_graph
    monkeypatch.setattr(graph, "build_graph", lambda *given: builds.append(1) or build(*given))
    expected, path = encoded(tiny_encoder), graph_path(find(tiny_encoder))
    assert np.array_equal(encoded(tiny_encoder), expected)
    assert len(builds) == 1
    path.write_bytes(path.read_bytes()[:-900] + bytes(900))
    assert np.array_equal(encoded(tiny_encoder), expected)
    monkeypatch.setenv("WORKBENCH_HOME", str(path / "no folder can be here"))
    assert np.array_equal(encoded(tiny_encoder), expected)
    assert len(builds) == 3
    assert os.environ["ORT_DISABLE_TELEMETRY"] == "1"


def test_cancel_stops_encoding_and_leaves_no_thread(encoder_id):
    stages = []
    progress = Progress(lambda stage: (stages.append(stage), progress.cancel()))
    encoder = load_encoder(encoder_id)
    with pytest.raises(Cancelled):
        encoder.encode(SENTENCES * 1000, progress)
    assert [0 < stage.done < 100 for stage in stages] == [True]
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("encoder")]
    assert len(encoder.encode(SENTENCES)) == 3


def test_a_workers_limit_on_threads_is_kept(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    assert usable_cores() == 1
