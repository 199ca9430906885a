import tomllib
from collections import Counter, defaultdict

import conllu
import pytest

from workbench.corpus.shipped import shipped
from workbench.corpus.spans import OUTSIDE, to_spans, well_formed

SAMPLES = ["english-pos", "entities", "spanish", "label-bias"]
FOLDER = shipped("sample_projects")


def read_toml(path):
    return tomllib.loads(path.read_text(encoding="utf-8"))


def manifest(sample):
    return read_toml(FOLDER / sample / "sample.toml")


def preset(name):
    return read_toml(shipped("resources") / "tagsets" / f"{name}.toml")


def lines(sample, suffix, split=None):
    """The tokens of each line in the sample's files of one kind, and of one split if given."""
    return [
        line.split(" ")
        for file in manifest(sample)["files"]
        if file["path"].endswith(suffix) and split in (None, file.get("split", "train"))
        for line in (FOLDER / sample / file["path"]).read_text(encoding="utf-8").splitlines()
    ]


def tagged(sample, split=None):
    return [
        tuple(zip(*(token.rsplit("/", 1) for token in line), strict=True))
        for line in lines(sample, ".slash", split)
    ]


def analysed(sample):
    """The words of each sentence in CoNLL-U, as a peer reads them."""
    return [
        [word for word in sentence if isinstance(word["id"], int)]
        for path in sorted((FOLDER / sample).glob("*.conllu"))
        for sentence in conllu.parse(path.read_text(encoding="utf-8"))
    ]


def sentences(sample):
    forms = [[word["form"] for word in words] for words in analysed(sample)]
    return [words for words, _ in tagged(sample)] + lines(sample, ".txt") + forms


def letters(words):
    """What stays the same however a sentence is tokenised, capitalised or punctuated."""
    return "".join(filter(str.isalnum, "".join(words).lower()))


@pytest.mark.parametrize(
    ("name", "kind", "count"),
    [("universal-pos", "token", 17), ("penn-treebank", "token", 51), ("entities", "span", 8)],
)
def test_a_preset_tagset_describes_each_of_its_tags_once(name, kind, count):
    tagset = preset(name)
    assert tagset["kind"] == kind
    assert len({tag["name"] for tag in tagset["tags"]}) == len(tagset["tags"]) == count
    assert all(tag["description"] for tag in tagset["tags"])


@pytest.mark.parametrize(("name", "column"), [("universal-pos", 3), ("penn-treebank", 4)])
def test_a_preset_tagset_has_every_tag_of_a_real_treebank(corpora, name, column):
    text = (corpora / "en_ewt-ud-dev.conllu").read_text(encoding="utf-8")
    rows = [line.split("\t") for line in text.split("\n")]
    used = {row[column] for row in rows if row[0].isdigit()}
    assert used <= {tag["name"] for tag in preset(name)["tags"]}


def test_the_samples_have_a_fixed_order():
    found = [path.parent.name for path in FOLDER.glob("*/sample.toml")]
    assert sorted(found, key=lambda sample: manifest(sample)["position"]) == SAMPLES


@pytest.mark.parametrize("sample", SAMPLES)
def test_a_sample_says_what_to_try_and_who_labelled_it(sample):
    assert 3 <= len(manifest(sample)["try"]) <= 4
    assert "model-labelled" in manifest(sample)["credit"]


@pytest.mark.parametrize("sample", SAMPLES)
def test_a_sample_lists_all_its_texts_with_a_tagged_one_first(sample):
    listed = [file["path"] for file in manifest(sample)["files"]]
    present = [path.name for path in (FOLDER / sample).iterdir() if path.suffix != ".toml"]
    assert sorted(listed) == sorted(present)
    assert listed[0].endswith((".slash", ".conllu"))


@pytest.mark.parametrize(
    ("sample", "with_tags", "without"), [("english-pos", 420, 210), ("entities", 310, 105)]
)
def test_a_sample_has_enough_to_train_on_and_to_tag(sample, with_tags, without):
    assert len(tagged(sample)) >= with_tags
    assert len(lines(sample, ".txt")) >= without


@pytest.mark.parametrize("sample", SAMPLES)
def test_tokens_are_separated_by_single_spaces(sample):
    assert all(word.split() == [word] for words in sentences(sample) for word in words)


@pytest.mark.parametrize("sample", ["english-pos", "label-bias"])
def test_parts_of_speech_come_from_the_tagset(sample):
    names = {tag["name"] for tag in preset(manifest(sample)["layers"][0]["tagset"])["tags"]}
    assert {tag for _, tags in tagged(sample) for tag in tags} <= names


def test_entities_are_well_formed_spans_from_the_tagset():
    names = {tag["name"] for tag in preset(manifest("entities")["layers"][0]["tagset"])["tags"]}
    allowed = {OUTSIDE} | {f"{edge}-{name}" for edge in "BI" for name in names}
    for words, tags in tagged("entities"):
        assert set(tags) <= allowed, words
        assert well_formed(tags) == tags, words


@pytest.mark.parametrize("word", ["can", "back", "that", "like", "light", "down", "well", "book"])
def test_an_ambiguous_word_is_learned_with_several_tags(word):
    seen = {
        tag
        for words, tags in tagged("english-pos", "train")
        for other, tag in zip(words, tags, strict=True)
        if other.lower() == word
    }
    assert len(seen) >= 2


def test_some_names_are_learned_with_several_types():
    types = defaultdict(set)
    for words, tags in tagged("entities", "train"):
        for span in to_spans(tags):
            types[" ".join(words[span.start : span.end])].add(span.tag)
    assert types["Washington"] == {"PER", "LOC"}
    assert types["Amazon"] == types["Liverpool"] == {"ORG", "LOC"}


def test_a_spanish_word_has_all_four_layers_and_they_agree():
    names = {
        tag["name"] for name in ("pos", "features") for tag in preset(f"universal-{name}")["tags"]
    }
    words = [word for words in analysed("spanish") for word in words if word["upos"] != "_"]
    assert len(words) > 750
    lemmas = defaultdict(set)
    for word in words:
        features, gloss = word["feats"] or {}, word["misc"]["Gloss"]
        pairs = {f"{name}={value}" for name in features for value in features[name].split(",")}
        universal = {pair.replace("[psor]", "") for pair in pairs}  # the possessor's own features
        assert {word["upos"], *universal} <= names, word
        number = {"Sing": "SG", "Plur": "PL"}.get(features.get("Number"))
        if features.get("VerbForm") == "Fin":
            assert gloss.endswith(f".{features['Person']}{number}"), word
        if word["upos"] == "NOUN":
            assert gloss.endswith(".PL") == (number == "PL") == (word["form"] != word["lemma"]), (
                word
            )
        lemmas[word["form"].lower(), word["upos"]].add(word["lemma"])
    assert all(len(found) == 1 for found in lemmas.values())


def test_no_sentence_occurs_twice():
    counts = Counter(letters(words) for sample in SAMPLES for words in sentences(sample))
    assert [sentence for sentence, count in counts.items() if count > 1] == []
