"""The flags for several layers, on the Spanish sample's files."""

import shutil
from pathlib import Path

import conllu
import pytest

from tests.analysed_corpus import LAYERS
from workbench.corpus.shipped import shipped

FILES = shipped("sample_projects") / "spanish"
HELD_OUT = FILES / "held-out.conllu"
TEXT = "Mi hermano vino con una botella de vino."
P = "p.workbench"


@pytest.fixture(scope="module")
def _made():
    return []


@pytest.fixture
def trained(workbench, tmp_path_factory, _made):
    """A project imported from CoNLL-U with every layer trained, and what training printed."""
    if not _made:
        path = tmp_path_factory.mktemp("layers") / P
        names = "the-village", "market-day", "the-letter", "try-these"
        assert workbench("import", path, *(FILES / f"{name}.conllu" for name in names)).code == 0
        assert workbench("import", path, HELD_OUT, "--split", "dev").code == 0
        _made += [path, workbench("train", path, "--all-layers", "--json")]
    shutil.copyfile(_made[0], P)
    return _made[1]


def rows(text):
    words = [word for sentence in conllu.parse(text) for word in sentence]
    return [word for word in words if isinstance(word["id"], int)]


def test_every_layer_with_gold_is_trained_after_those_that_it_uses(trained):
    layers = trained.json["layers"]
    assert [each["layer"] for each in layers] == list(LAYERS)
    assert [each.get("uses", []) for each in layers] == [list(LAYERS[:k]) for k in range(4)]
    assert min(each["score"] for each in layers) > 0.9
    assert [line for line in trained.err.splitlines() if not line.startswith("Pass ")] == [
        f"Training {name}" for name in LAYERS
    ]


def test_tag_fills_every_column_alike_from_the_project_and_from_its_last_model(workbench, trained):
    tagged = workbench("tag", P, "--all-layers", "--to", "conllu", stdin=TEXT).out
    came, wine = (word for word in rows(tagged) if word["form"] == "vino")
    assert (came["lemma"], came["upos"], came["feats"]["Tense"]) == ("venir", "VERB", "Past")
    assert (wine["lemma"], wine["upos"], wine["misc"]["Gloss"]) == ("vino", "NOUN", "wine")
    assert workbench("export-model", P, "--layer", "gloss", "-o", "g.tagger").code == 0
    assert workbench("tag", "g.tagger", "--all-layers", "--to", "conllu", stdin=TEXT).out == tagged
    for flags, value in (([], "wine"), (["--layer", "lemma"], "vino")):
        (record,) = workbench("tag", "g.tagger", *flags, "--to", "jsonl", stdin=TEXT).records
        assert record["tags"][7] == value


def test_tag_with_no_flag_writes_the_first_layer_alone(workbench, trained):
    words = rows(workbench("tag", P, "--to", "conllu", stdin=TEXT).out)
    assert {(word["lemma"], word["feats"]) for word in words} == {("_", None)}


@pytest.mark.parametrize("flags", [["--all-layers"], ["--layer", "lemma"]])
def test_a_kept_part_of_speech_decides_the_lemma(workbench, trained, flags):
    Path("in.conllu").write_text(
        "1\tde\t_\t_\t_\t_\t_\t_\t_\t_\n2\tvino\t_\tVERB\t_\t_\t_\t_\t_\t_\n\n"
    )
    assert rows(workbench("tag", P, "in.conllu", *flags).out)[1]["lemma"] == "vino"
    assert rows(workbench("tag", P, "in.conllu", *flags, "--keep-tags").out)[1]["lemma"] == "venir"


@pytest.mark.parametrize(
    ("layer", "value"), [("feats", "Gender=Masc|Number=Sing"), ("lemma", "vino")]
)
def test_probabilities_are_of_bundles_or_of_candidates(workbench, trained, layer, value):
    (record,) = workbench("tag", P, "--layer", layer, "--probabilities", stdin=TEXT).records
    shares = record["probabilities"][7]
    assert max(shares, key=shares.get) == value
    assert 0.9 < sum(shares.values()) < 1.001


def test_the_held_out_set_and_its_file_give_the_scores_that_training_gave(workbench, trained):
    expected = [(each["layer"], each["score"]) for each in trained.json["layers"]]
    for file in ([], [HELD_OUT]):
        layers = workbench("evaluate", P, *file, "--all-layers", "--json").json["layers"]
        assert [(each["layer"], each["accuracy"]) for each in layers] == expected
    words = rows(HELD_OUT.read_text(encoding="utf-8"))
    assert layers[1]["attributes"]["Poss"]["tokens"] == sum(
        "Poss" in (w["feats"] or {}) for w in words
    )
    assert "Attribute " in workbench("evaluate", P, "--layer", "feats").out


def test_retag_fills_the_gaps_of_every_layer_once(workbench, trained):
    assert "Retagged 8 sentences" in workbench("retag", P, "--all-layers").out
    assert "has a current suggestion" in workbench("retag", P, "--all-layers").out
    flags = "--document", "try-these.conllu", "--with-suggestions", "--all-layers", "--to", "conllu"
    assert rows(workbench("export", P, *flags).out)[2]["lemma"] == "venir"


@pytest.mark.parametrize(
    ("flags", "tag", "against"),
    [
        (["--layer", "lemma"], "vino", "venir"),
        (["--layer", "feats", "--against", "Number=Plur"], "Number=Sing", "Number=Plur"),
        (["--layer", "feats", "--attribute", "Gender"], "Gender=Masc", "Gender=Fem"),
        (
            ["--layer", "feats", "--against", "Number=Plur|Gender=Fem"],
            "Gender=Masc|Number=Sing",
            "Gender=Fem|Number=Plur",
        ),
    ],
)
def test_explain_gives_exact_reasons_on_each_kind(workbench, trained, flags, tag, against):
    why = workbench("explain", P, TEXT, "--token", 8, *flags, "--json").json
    assert (why["tag"], why["against"]) == (tag, against)
    assert sum(term["value"] for term in why["terms"]) == pytest.approx(why["margin"], abs=1e-4)
    assert ("attributes" in why) == ("feats" in flags)
    assert "Margin" in workbench("explain", P, TEXT, "--token", 8, *flags).out


def test_a_layer_keeps_its_choice_of_layers_and_of_encoder(workbench, trained, tiny_encoder):
    train = "train", P, "--layer", "feats", "--iterations", 1, "--json"
    assert "uses" not in workbench(*train, "--uses", "none", "--encoder", tiny_encoder).json
    again = workbench(*train).json
    assert ("uses" in again, again["settings"]["encoder"]) == (False, tiny_encoder)
    plain = workbench(*train, "--uses", "upos", "--encoder", "none").json
    assert (plain["uses"], "encoder" in plain["settings"]) == (["upos"], False)


def test_an_encoder_serves_every_layer_but_those_of_text(workbench, trained, tiny_encoder):
    layers = workbench("train", P, "--all-layers", "--encoder", tiny_encoder, "--json").json
    assert ["encoder" in each["settings"] for each in layers["layers"]] == [
        True,
        True,
        False,
        False,
    ]
    why = workbench(
        "explain", P, TEXT, "--token", 8, "--layer", "feats", "--attribute", "Number", "--json"
    ).json
    assert "Number=Sing" in why["similar"][0]["tag"]
    assert workbench("tag", P, "--layer", "lemma", "--to", "jsonl", stdin=TEXT).records


@pytest.mark.parametrize(
    ("layer", "old", "new"),
    [("feats", "Tense=Past", "Tense=Imp"), ("lemma", "\tvenir\t", "\tvinar\t")],
)
def test_agreement_is_measured_on_features_and_text(workbench, layer, old, new):
    text = HELD_OUT.read_text(encoding="utf-8")
    Path("theirs.conllu").write_text(text.replace(old, new), encoding="utf-8")
    found = workbench("agree", HELD_OUT, "theirs.conllu", "--layer", layer, "--json").json
    assert found["agreement"] == pytest.approx(1 - text.count(old) / len(rows(text)))
    assert 0.9 < found["kappa"] < 1
    if layer == "feats":
        tenses = text.count("Tense=")
        assert found["attributes"]["Tense"]["agreement"] == pytest.approx(
            1 - text.count(old) / tenses
        )
        assert found["attributes"]["Number"]["kappa"] == 1


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("train --all-layers --layer upos", "not both"),
        ("train --all-layers --uses upos", "for one layer"),
        ("train --layer upos --uses lemma", "which uses it"),
        ("train --layer lemma --uses nothing", "nothing"),
        ("train --layer lemma --l2 1", "isn't a setting of a text layer"),
        ("train --layer lemma --encoder base", "layers that it uses"),
        ("train --layer feats --model hmm", "not by the HMM"),
        ("tag --all-layers --probabilities", "for one layer"),
        ("explain vino --token 1 --attribute Number", "layer of features"),
        ("explain vino --token 1 --layer feats --attribute Colour", "no attribute"),
        ("explain vino --token 1 --layer feats --against Number=Dual", "no value"),
    ],
)
def test_flags_that_do_not_fit_are_refused_with_the_cause(workbench, trained, arguments, cause):
    command, *rest = arguments.split()
    outcome = workbench(command, P, *rest, stdin=TEXT)
    assert outcome.code == 1
    assert cause in outcome.err
