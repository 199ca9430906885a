import os
import subprocess
import sys
import tomllib
from dataclasses import replace

import numpy as np
import pytest

from tests.benchmarks.tagged_corpora import spaced, task
from tests.benchmarks.tagger_accuracy import calibration_error, right
from tests.tagging.lattices import FAMILIES, PAIRED, PLAIN, corpus, fit
from workbench.corpus.errors import Cancelled, WorkbenchError
from workbench.corpus.kinds import SPANS, TAGS
from workbench.corpus.progress import Progress, Stage, Step
from workbench.corpus.scores import score
from workbench.corpus.shipped import shipped
from workbench.tagging import limits, sequence_training, threads
from workbench.tagging.features.clustering import learn_classes
from workbench.tagging.features.templates import load_feature_set
from workbench.tagging.inference import lattice
from workbench.tagging.inputs import Inputs
from workbench.tagging.model import Model
from workbench.tagging.settings import OPTIONS, Settings
from workbench.tagging.training import needs_classes, train

CHOICES = [
    Settings(),
    Settings(optimizer="lbfgs", calibrate=True),
    Settings(optimizer="gradient"),
    Settings("memm"),
    Settings("memm", 0, optimizer="adagrad"),
    Settings("memm", 3, optimizer="gis", iterations=20),
    Settings("hmm"),
    Settings("hmm", 1, rare_words="bikel", baum_welch=True),
]
every_choice = pytest.mark.parametrize("settings", CHOICES, ids=Settings.to_json)


@every_choice
@pytest.mark.parametrize(
    ("tokens", "tags", "kind"),
    [
        (("Hello",), ("X",), TAGS),
        (("a", "b", "c"), (None, "X", None), TAGS),
        (("a", "b"), ("O", "O"), SPANS),
        (("", "\n", "\ud800", "😀\0"), ("X", "X", "X", "X"), TAGS),
    ],
    ids=["one token", "one known", "no span", "odd tokens"],
)
def test_one_sentence_with_one_tag_is_enough(settings, tokens, tags, kind):
    model = Model.from_bytes(fit(([tokens], [tags]), settings, kind).model.to_bytes())
    (tag,) = model.tags
    assert model.decode(Inputs([(*tokens, "new")])).tags(0) == (tag,) * (len(tokens) + 1)
    why = model.explain(Inputs([tokens]), 0)
    assert (why.against, why.terms, why.distribution) == (None, (), {tag: pytest.approx(1)})


@pytest.mark.parametrize(
    ("data", "kind", "cause"),
    [
        (([], []), TAGS, "no gold tags"),
        (([("a",)], [(None,)]), TAGS, "no gold tags"),
        (([("a",)], [("A", "B")]), TAGS, "don't match"),
        (([("a",)], [("NOUN",)]), SPANS, "B- or I-"),
        (([("a",) * 10_001], [("A",) * 10_001]), TAGS, "limit is 10,000"),
        (([("a",)] * 5_001, [(str(n),) for n in range(5_001)]), TAGS, "at most 5,000"),
    ],
)
def test_what_cannot_be_learned_is_refused(data, kind, cause):
    with pytest.raises(WorkbenchError, match=cause):
        fit(data, kind=kind)


@every_choice
def test_the_filled_in_settings_give_the_same_model_again(english, settings):
    first = fit(english, settings).model
    for option in OPTIONS:
        if settings.model in option.models and option.name != "tables":
            assert getattr(first.settings, option.name) is not None
    assert fit(english, first.settings).model.to_bytes() == first.to_bytes()


@every_choice
def test_steps_are_reported_and_held_out_text_changes_nothing(english, settings):
    reports = []
    trained = train(
        Inputs(english[0]),
        english[1],
        TAGS,
        settings,
        Progress(reports.append),
        held_out=(Inputs(english[0]), english[1]),
    )
    assert tuple(r for r in reports if isinstance(r, Step)) == trained.steps
    assert [step.number for step in trained.steps] == list(range(1, len(trained.steps) + 1))
    assert any(isinstance(r, Stage) and r.title.startswith("Training") for r in reports)
    accuracy = right(english[1], trained.model.tag(Inputs(english[0]))).mean()
    assert trained.steps[-1].held_out == pytest.approx(accuracy, abs=0.05)
    assert trained.model.to_bytes() == fit(english, settings).model.to_bytes()


@pytest.mark.parametrize("kind", [TAGS, SPANS], ids=repr)
def test_the_plotted_score_is_the_reported_one_on_partly_tagged_text(kind):
    held_out = corpus(1, kind, size=60, hidden=0.4)
    trained = fit(
        corpus(0, kind), Settings("hmm"), kind, held_out=(Inputs(held_out[0]), held_out[1])
    )
    scores = score(kind, zip(*held_out, trained.model.tag(Inputs(held_out[0])), strict=True))
    assert trained.steps[-1].held_out == pytest.approx(scores.headline)


@every_choice
def test_training_can_be_cancelled_at_any_report(english, settings):
    reports = []
    train(
        Inputs(english[0]),
        english[1],
        TAGS,
        replace(settings, iterations=2),
        Progress(reports.append),
    )
    for last in range(len(reports) - 1):
        seen = []

        def listen(report, seen=seen, last=last):
            seen.append(report)
            if len(seen) > last:
                progress.cancel()  # noqa: B023

        progress = Progress(listen)
        with pytest.raises(Cancelled):
            train(Inputs(english[0]), english[1], TAGS, replace(settings, iterations=2), progress)
        assert len(seen) == last + 1


def test_cancel_is_heard_inside_a_sentence(english, monkeypatch):
    decoder, progress, inputs = fit(english).model._decoder, Progress(), Inputs(english[0][:1])
    offsets = inputs.offsets()
    arguments = decoder.scores(inputs), decoder.masks(offsets, None, False), offsets
    progress.silent().cancel()
    for name, totals in (("viterbi", []), ("forward_backward", [])):

        def spy(*given, kernel=getattr(lattice, name), totals=totals):  # noqa: B008
            kernel(*given)
            totals.extend(given[-1])

        monkeypatch.setattr(lattice, name, spy)
        with pytest.raises(Cancelled):
            getattr(decoder.lattice, name)(*arguments, progress=progress)
        assert np.isnan(totals).tolist() == [True], "the kernel went on to the end"


@pytest.mark.parametrize("settings", [Settings(), Settings("memm", 1, optimizer="adagrad")])
@pytest.mark.parametrize("early", [False, True])
def test_the_last_step_has_the_score_of_the_finished_model(english, monkeypatch, settings, early):
    monkeypatch.setattr(sequence_training, "_NEGLIGIBLE_WEIGHT", 1.0)
    adagrad = sys.modules["workbench.tagging.loglinear.optimisers.adagrad"]
    monkeypatch.setattr(adagrad, "converged", lambda before, _: early and before < np.inf)
    trained = fit(english, settings, held_out=(Inputs(english[0]), english[1]))
    final = right(english[1], trained.model.tag(Inputs(english[0]))).mean()
    assert trained.steps[-1].held_out == final < trained.steps[-2].held_out


def test_the_seed_alone_decides_the_model(monkeypatch):
    data = tuple(part * 200 for part in corpus(0, size=80, hidden=0.2))
    choices = [Settings(iterations=2), Settings("memm", 2, PLAIN, iterations=3)]
    choices.append(Settings("hmm", baum_welch=True, iterations=1))
    files = []
    for cores in (1, 5):
        monkeypatch.setattr(os, "sched_getaffinity", lambda _, n=cores: range(n), raising=False)
        assert threads.cores() == cores
        files.append([fit(data, settings).model.to_bytes() for settings in choices])
    assert files[0] == files[1]
    rows = [fit(corpus(0), Settings(seed=seed)).model.scorer.rows for seed in (0, 1)]
    assert not np.array_equal(rows[0].dense, rows[1].dense)


def test_a_thousand_tags_train_and_tag_and_a_higher_order_is_refused():
    sentences = [tuple(f"w{n + k}" for k in range(5)) for n in range(0, 1_000, 5)]
    data = sentences, [tuple(word.upper() for word in tokens) for tokens in sentences]
    assert fit(data).model.decode(Inputs(sentences[:20])).all_tags() == data[1][:20]
    assert fit(data, Settings("hmm")).model.settings.order == 1
    for model in ("memm", "hmm"):
        with pytest.raises(WorkbenchError, match=r"Order 2 .* 1,000 tags\. Choose order 1"):
            fit(data, Settings(model, 2))
    with pytest.raises(WorkbenchError, match="Switch off the pairing"):
        fit(([sum(sentences, ())], [sum(data[1], ())]), Settings(features=PAIRED))


def test_too_many_weights_are_refused_with_the_setting_to_change(english, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 200_000)
    with pytest.raises(WorkbenchError, match="Least count for every tag"):
        fit(english, Settings(all_tags_from=1))
    assert fit(english, Settings(all_tags_from=100)).model.tag(Inputs(english[0])) == english[1]


def test_only_class_features_need_classes(english):
    assert needs_classes(Settings()) and needs_classes(Settings("memm"))
    assert not needs_classes(Settings("hmm")) and not needs_classes(FAMILIES["crf"])
    classes = learn_classes(english[0], Progress())
    assert fit(english, classes=classes).model.classes is classes
    assert fit(english, FAMILIES["crf"], classes=classes).model.classes is None


def test_in_the_label_bias_sample_the_memm_fails_and_the_crf_does_not():
    folder = shipped("sample_projects") / "label-bias"

    def read(name):
        lines = (folder / name).read_text(encoding="utf-8").splitlines()
        rows = [zip(*(item.split("/") for item in line.split()), strict=True) for line in lines]
        return tuple(map(list, zip(*rows, strict=True)))

    (sentences, gold), models = read("held-out.slash"), {}
    for entry in tomllib.loads((folder / "sample.toml").read_text(encoding="utf-8"))["models"]:
        features = load_feature_set(folder / entry["settings"]["features"])
        settings = Settings(**{**entry["settings"], "features": features})
        models[settings.model] = fit(read("training.slash"), settings).model
    assert models["crf"].tag(Inputs(sentences)) == gold
    wrong = [
        ours != tags for ours, tags in zip(models["memm"].tag(Inputs(sentences)), gold, strict=True)
    ]
    assert wrong == [tags[1] == "NOUN" for tags in gold]
    garden_path = ["The", "old", "man", "the", "boats", "."]
    assert models["crf"].tag(Inputs([garden_path]))[0][1:3] == ("NOUN", "VERB")
    assert models["memm"].tag(Inputs([garden_path]))[0][1:3] == ("ADJ", "NOUN")


@pytest.mark.usefixtures("corpora")
def test_accuracy_and_calibration_on_a_treebank():
    data, (sentences, gold) = task("EWT UPOS")
    classes = learn_classes(data[0], Progress())
    for part, settings, accuracy, error in (
        (data, Settings(), 0.954, 0.02),
        (spaced(data, 200), Settings(), 0.88, 0.05),
        (spaced(data, 50), Settings(), 0.81, 0.05),
        (spaced(data, 20), Settings(), 0.7, 0.05),
        (spaced(data, 5), Settings(), 0.45, 0.07),
        (data, Settings("hmm"), 0.926, 0.05),
    ):
        model = fit(part, settings, classes=classes).model
        assert right(gold, model.tag(Inputs(sentences))).mean() >= accuracy
        assert calibration_error(model, sentences, gold) <= error


def test_settings_and_feature_sets_load_no_numba():
    code = "import sys, workbench.tagging.settings; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_an_order_that_is_too_high_can_be_refused_without_training():
    limits.check_order(Settings("memm"), 1_000)
    limits.check_order(Settings("memm", 3), 17, 100)
    for settings in (Settings("memm", 2), Settings("hmm", interpolation=(0.6, 0.3, 0.1))):
        with pytest.raises(WorkbenchError, match=r"1,000 tags\. Choose order 1"):
            limits.check_order(settings, 1_000)
