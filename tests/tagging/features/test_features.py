import unicodedata
from collections import defaultdict

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.tagging.lattices import fit
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.tagging.batch import Batch
from workbench.tagging.features.clustering import learn_classes
from workbench.tagging.features.extraction import Extractor
from workbench.tagging.features.templates import (
    KINDS,
    FeatureSet,
    Template,
    load_feature_set,
    presets,
)
from workbench.tagging.inputs import Inputs
from workbench.tagging.settings import OPTIONS, Settings

EVERY_KIND = FeatureSet(
    "all",
    (
        Template("bias"),
        *(
            Template(k, offsets=(-2, 0, 1))
            for k, kind in KINDS.items()
            if kind.fields == ("offsets",)
        ),
        *(Template(k, lengths=(1, 3)) for k, kind in KINDS.items() if "lengths" in kind.fields),
        Template("word_list", name="pets", words=("DOG", "cat", 'a "b"\\')),
        Template("pattern", offsets=(0, 1), name="participle", pattern="ing$"),
        Template("shape", with_previous_tag=True),
        Template("word", enabled=False, offsets=(5,)),
    ),
)
words = st.text("aAbß1-İ́é中😀\n", max_size=5)


def described(features, tokens, index):
    """Each feature of a token in words, from a model that has them all."""
    data = [tokens], [tuple(map(str, range(len(tokens))))]
    model = fit(data, Settings(features=features, optimizer="gradient", iterations=1)).model
    return {text for text, _, _ in next(model.scorer.observations(Inputs([tokens]), [index]))}


def test_the_features_of_ratnaparkhi():
    assert described(presets()["ratnaparkhi"], ("a", "Pre-2020", "b", "c"), 1) == {
        "how common the tag is",
        "there is no word 2 back",
        'previous word is "a"',
        'word is "Pre-2020"',
        'next word is "b"',
        'word 2 ahead is "c"',
        *(f'word starts with "{prefix}"' for prefix in ("P", "Pr", "Pre", "Pre-")),
        *(f'word ends with "{suffix}"' for suffix in ("0", "20", "020", "2020")),
        "word contains a digit",
        "word contains a hyphen",
        "word contains a capital",
    }


def test_the_other_kinds_in_plain_words():
    assert described(EVERY_KIND, ("Dog", "barking"), 0) >= {
        'word is written "Dog"',
        'word and next word are "dog barking"',
        'word has the shape "Xx", and next word has the shape "x"',
        'word is in the list "pets"',
        'next word matches "participle"',
        "word has 3 characters",
        "word is too rare to have a class",
    }


@given(st.lists(st.lists(words, min_size=1, max_size=4), min_size=1, max_size=4))
def test_tokens_share_a_feature_exactly_when_it_reads_the_same(sentences):
    extractor, batch = Extractor(EVERY_KIND, None), Batch.of(sentences)
    found, examples, counts = extractor.collect(batch, batch.numbers > 0, Progress())
    features, numbers = extractor.by_token(batch, found, Progress()), defaultdict(set)
    assert np.array_equal(np.bincount(features[features >= 0], minlength=len(counts)), counts)
    for token, number in zip(*np.nonzero(features >= 0), strict=True):
        ((sentence, i),), slot = (
            Inputs(sentences).places(np.array([token])),
            extractor.slots[number],
        )
        at = dict(enumerate(sentences[sentence]))
        text = extractor.describe(number, at.get(i + slot.offset), at.get(i + slot.second_offset))
        example = [[None, *batch.words][k] for k in examples[features[token, number], 1:]]
        assert extractor.describe(number, *example) == text
        numbers[number, text].add(features[token, number])
    assert all(len(shared) == 1 for shared in numbers.values())


def test_a_term_finds_the_tokens_that_have_its_feature(english):
    model = fit(english, Settings(features=EVERY_KIND, optimizer="lbfgs")).model
    terms = [term for term in model.explain(Inputs([english[0][1]]), 1).terms if term.key]
    for term in terms:
        assert (1, term.index) in model.matches(term.key, Inputs(english[0]))
    key = next(term.key for term in terms if term.feature == 'next word is "is"')
    assert model.matches(key, Inputs([("It", "IS"), (), ("is",), ("a", "b", "is")])) == [
        (0, 0),
        (3, 1),
    ]
    assert model.matches(key, Inputs([])) == []
    with pytest.raises(WorkbenchError, match="another model"):
        model.matches('[true, "is"]', Inputs(english[0]))


def test_the_strongest_features_of_a_tag_occur_with_it(english, model):
    strongest = model.strongest("VERB", 5)
    assert [weight for _, weight, _ in strongest] == sorted(w for _, w, _ in strongest)[::-1]
    assert len(strongest) == 5
    for _, _, key in strongest:
        assert "VERB" in {english[1][s][i] for s, i in model.matches(key, Inputs(english[0]))}
    after_a_determiner = model.transitions()[model.tags.index("DET")]
    assert model.tags[after_a_determiner.argmax()] in ("NOUN", "ADJ")


def test_composed_and_decomposed_spellings_score_alike():
    model = fit(([("Việt", "và", "là")], [("A", "B", "C")])).model
    scores = [
        model.decode(Inputs([[unicodedata.normalize(form, "Việt")]]), marginals=True).marginals
        for form in ("NFC", "NFD")
    ]
    assert np.array_equal(*scores)


def test_a_runaway_pattern_times_out():
    features = FeatureSet("slow", (Template("pattern", pattern="^(a|a)+$"),))
    with pytest.raises(WorkbenchError, match="took too long"):
        fit(([("a" * 60 + "!",)], [("A",)]), Settings(features=features))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_feature_set_survives_its_file(tmp_path, encoding, newline):
    path = tmp_path / "all.toml"
    path.write_text(EVERY_KIND.to_toml(), encoding=encoding, newline=newline)
    assert load_feature_set(path) == EVERY_KIND
    settings = Settings(features=EVERY_KIND)
    assert Settings.from_json(settings.to_json()) == settings


def test_a_word_list_from_a_file(tmp_path):
    (tmp_path / "towns.txt").write_text("Bergen\n\n Hội An \n", encoding="utf-8")
    (tmp_path / "set.toml").write_text('[[template]]\nkind = "word_list"\nfile = "towns.txt"\n')
    assert load_feature_set(tmp_path / "set.toml").templates[0].words == ("Bergen", "Hội An")


@pytest.mark.parametrize(
    ("template", "cause"),
    [
        ('kind = "sufix"', "no template kind"),
        ('kind = "suffix"', "lengths is missing"),
        ('kind = "word_list"', "either words or a file"),
        ('kind = "word_list"\nwords = ["a"]\nfile = "b.txt"', "either words or a file"),
        ('kind = "pattern"\npattern = "\\d"', "single quotation marks"),
        ('kind = "word"\noffsets = [99]', "from -10 to 10"),
        ('kind = "word"\nlengths = [1]', "has no lengths"),
        ('kind = "word"\nwindow = 2', 'no "window"'),
        ('kind = "word"\nenabled = false', "Switch one on"),
        ('kind = "pattern"\npattern = "("', "isn't a regular expression"),
        ('kind = "pattern"\npattern = "(a{9999}){9999}"', "too large"),
        ("kind = word", "valid TOML"),
    ],
)
def test_a_faulty_feature_set_names_its_fault(tmp_path, template, cause):
    with pytest.raises(WorkbenchError, match=cause):
        FeatureSet.from_toml(f"[[template]]\n{template}", tmp_path / "set.toml")


def test_a_choice_is_typed_as_its_name_or_its_title_in_any_case():
    options = {option.name: option for option in OPTIONS}
    assert options["model"].parse("MEMM") == "memm"
    assert options["optimizer"].parse("L-BFGS") == options["optimizer"].parse("lbfgs") == "lbfgs"


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"order": 2}, "or the MEMM"),
        ({"optimizer": "gis"}, "can't train the CRF"),
        ({"l2": float("nan")}, "Give a number"),
        ({"model": "hmm", "l2": 1}, "isn't a setting of the HMM"),
        ({"model": "hmm", "interpolation": (0.5, 0.2)}, "add up to 1"),
        ({"model": "memm", "order": 0, "features": EVERY_KIND}, "Choose order 1"),
    ],
)
def test_settings_that_conflict_are_refused(values, cause):
    with pytest.raises(WorkbenchError, match=cause):
        Settings(**values)


def test_untagged_text_teaches_what_a_word_behaves_like():
    random = np.random.default_rng(0)
    groups = [[f"{a}{b}" for b in "abcdefgh"[: 3 + k]] for k, a in enumerate("pqrst")]
    orders = [(0, 1, 2), (3, 2, 0, 4), (4, 1, 3)]
    text = [tuple(str(random.choice(groups[g])) for g in order) for order in orders * 300]
    classes = learn_classes(iter(text), Progress())
    assert classes.tokens == 3_000
    tagged = [tuple(groups[g][k] for g in order) for order in orders for k in (0, 1, 2)]
    tags = [tuple(map(str, order)) for order in orders for _ in range(3)]
    features = FeatureSet("classes", (Template("class"),))
    model = fit((tagged, tags), Settings("memm", 0, features), classes=classes).model
    names = [t.feature for w in groups[4] for t in model.explain(Inputs([[w]]), 0).terms]
    alike = {
        word for name in names for word in name.removeprefix("word behaves like: ").split(", ")
    }
    assert len(alike) > 2 and alike <= set(groups[4])


@pytest.mark.parametrize("sentences", [[], [()], [("a",)], [("a", "A")], [("a", "b")] * 3])
def test_classes_from_next_to_nothing(english, sentences):
    classes = learn_classes(sentences, Progress())
    assert classes.tokens == sum(map(len, sentences))
    assert fit(english, classes=classes).model.tag(Inputs(english[0])) == english[1]
