import json
import multiprocessing
import pickle
import struct
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from tests.tagging.lattices import FAMILIES, corpus, generated
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import SPANS, TAGS
from workbench.tagging.container import Container
from workbench.tagging.inputs import Inputs
from workbench.tagging.model import Model
from workbench.tagging.tagger import Tagger

KEPT = Path(__file__).parent / "format_1"
TOKENS = ["The", "dog", "can", "see", "Anna", "."]


def use(data):
    """Either our own error, or a model that does everything without a crash."""
    with suppress(WorkbenchError):
        model, tokens = Model.from_bytes(data), ["a", "Da", *TOKENS]
        assert len(model.decode(Inputs([tokens])).tags(0)) == len(tokens)
        model.explain(Inputs([tokens]), 1)
        model.best_sequences(Inputs([tokens]), 2)
        model.strongest(model.tags[0], 50)
        model.transitions()


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("kind", [TAGS, SPANS], ids=repr)
def test_a_model_survives_its_file(family, kind):
    model, sentences = generated(family, 0, kind), corpus(1)[0]
    loaded = Model.from_bytes(model.to_bytes())
    assert (loaded.settings, loaded.kind, loaded.tags) == (model.settings, kind, model.tags)
    assert np.array_equal(
        *(m.decode(Inputs(sentences), marginals=True).marginals for m in (model, loaded))
    )
    assert loaded.to_bytes() == model.to_bytes()


@pytest.mark.parametrize("name", ["crf", "spans", "memm", "hmm", "bikel"])
def test_files_of_the_first_format_still_give_the_same_probabilities(name):
    expected = json.loads((KEPT / "expected.json").read_text(encoding="utf-8"))
    found = Tagger.load(KEPT / f"{name}.tagger").distributions(expected["tokens"])
    assert found == [pytest.approx(row, abs=1e-6) for row in expected[name]]


def test_a_cut_or_changed_file_is_refused(model):
    data, random = model.to_bytes(), np.random.default_rng(0)
    for place in [*range(30), *random.integers(len(data), size=30)]:
        for damaged in (data[:place], data[:place] + bytes([data[place] ^ 4]) + data[place + 1 :]):
            with pytest.raises(WorkbenchError):
                Model.from_bytes(damaged)
    with pytest.raises(WorkbenchError, match="newer Tagging Workbench"):
        Model.from_bytes(data[:8] + struct.pack("<I", 3) + data[12:])


@pytest.mark.parametrize("name", ["spans", "memm", "hmm"])
def test_wrong_contents_under_a_right_checksum_do_no_harm(name):
    data = (KEPT / f"{name}.tagger").read_bytes()
    whole = Container.from_bytes(data)
    for key, array in whole.arrays.items():
        extremes = [-1, 0, 1, 200, 30_000] if array.dtype.kind != "f" else [np.nan, -np.inf, 1e6]
        changed = [array[:-1], array[..., :-1], array[:0], array.astype(np.int64), array[::-1]]
        for value in np.array(extremes).astype(array.dtype):
            changed += [np.full_like(array, value), array.copy()]
            changed[-1].flat[-1:] = value
        for other in changed:
            use(replace(whole, arrays={**whole.arrays, key: other}).to_bytes())
        use(replace(whole, arrays={k: a for k, a in whole.arrays.items() if k != key}).to_bytes())
    size = len(whole.header["tags"])
    values = [None, 3, "span", [], {}, {"order": 3}, [None] * size, ["I-X"] * size, [[]] * size]
    for key in whole.header:
        for value in values:
            use(replace(whole, header={**whole.header, key: value}).to_bytes())


def test_the_public_tagger(model, tmp_path):
    Tagger(model).save(tmp_path / "english.tagger")
    tagger = Tagger.load(str(tmp_path / "english.tagger"))
    assert (tmp_path / "english.tagger").read_bytes() == model.to_bytes()
    expected = ["DET", "NOUN", "AUX", "VERB", "PROPN", "PUNCT"]
    assert tagger.tag(TOKENS) == tagger.tag(np.array(TOKENS)) == expected
    assert tagger.tag_batch(iter([TOKENS, [], iter(TOKENS)])) == [expected, [], expected]
    assert [next(iter(row)) for row in tagger.distributions(TOKENS)] == expected
    assert tagger.distributions([]) == []
    why = tagger.explain(TOKENS, 2, against="NOUN")
    assert (why.token, why.tag, why.against) == ("can", "AUX", "NOUN")
    assert [abs(term.value) for term in why.terms] == sorted(abs(t.value) for t in why.terms)[::-1]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda t: t.tag("The dog"), "Split it into tokens"),
        (lambda t: t.tag(None), "list of tokens"),
        (lambda t: t.tag_batch(TOKENS), "list of tokens"),
        (lambda t: t.tag(["a", 3]), "must be text"),
        (lambda t: t.tag(["a"] * 10_001), "limit is 10,000"),
        (lambda t: t.distributions(["a" * 10_001]), "over 10,000 characters"),
        (lambda t: t.explain([], 0), "no token at index 0"),
        (lambda t: t.explain(TOKENS, "1"), "whole number"),
        (lambda t: t.explain(TOKENS, 1, "noun"), "Choose one of ADJ, ADP"),
        (lambda t: t.log_probability(TOKENS), "Train an HMM"),
        (lambda t: t.load(__file__), "test_model_files.py: This isn't a"),
        (lambda t: t.load(KEPT), "Can't read"),
        (lambda t: t.save(KEPT / "missing" / "a.tagger"), "Can't write"),
    ],
)
def test_a_mistake_in_a_call_is_named(model, call, cause):
    with pytest.raises(WorkbenchError, match=cause):
        call(Tagger(model))


def test_a_tagger_needs_neither_qt_nor_the_projects_store():
    code = (
        "import sys; from workbench import Tagger; Tagger.load(sys.argv[1]).explain(['a'], 0); "
        "assert not {'PySide6', 'sqlalchemy'} & set(sys.modules)"
    )
    run = subprocess.run([sys.executable, "-c", code, KEPT / "crf.tagger"], check=False)
    assert run.returncode == 0


def test_a_tagger_works_in_other_threads_and_processes(english, model):
    tagger, expected = pickle.loads(pickle.dumps(Tagger(model))), list(map(list, english[1]))
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(tagger.tag, english[0] * 20)) == expected * 20
    with multiprocessing.get_context("spawn").Pool(1) as processes:
        assert processes.map(tagger.tag, english[0]) == expected
