import random
from contextlib import suppress

import pytest

from tests.gui import spanish
from workbench.actions.editing import annotate, guidelines, history, tagsets
from workbench.actions.transfer.tagset_files import export_tagset, import_tagset
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.records import Tag
from workbench.store.opening import create_project

TEXT = '# Nombres\n\nA """noun""" \\ names a thing. \U0001f9ea\n'


@pytest.fixture
def ours(tmp_path):
    with spanish.make_project(tmp_path / "ours.workbench") as made:
        yield made


def pin(project, layer, id_, token):
    (sentence,) = project.views.annotated(layer, [id_])
    example = guidelines.examples_at(layer, sentence, token)[0]
    guidelines.pin(project, layer, example)
    return example


def contents(project, layer):
    tags = [(t.name, t.description, t.colour, t.hotkey) for t in project.tagsets.tags(layer)]
    examples = [each.wording for each in guidelines.pinned_examples(project, layer)]
    return layer.name, layer.kind, tags, guidelines.guidelines_of(project, layer), examples


@pytest.mark.parametrize("name", ["upos", "feats", "lemma", "names"])
def test_a_tagset_comes_back_whole_with_its_guidelines(ours, tmp_path, name):
    layer, file = ours.tagsets.layer(name), tmp_path / "set.toml"
    if layer.kind.values_are_tags:
        tagsets.add_tag(ours, layer, Tag("Ñ x", "made up", "#123456", "ñ"))
        tagsets.order_tags(ours, layer, ["Ñ x"])
    guidelines.set_guidelines(ours, layer, TEXT)
    pin(ours, layer, 5, 0)
    export_tagset(ours, layer, file)
    with create_project(tmp_path / "theirs.workbench") as theirs:
        import_tagset(theirs, None, file)
        made = theirs.tagsets.layer()
        assert contents(theirs, made) == contents(ours, layer)
        assert not import_tagset(theirs, made, file).change.tables
        history.undo(theirs)
        assert not theirs.tagsets.layers()


def test_an_import_keeps_our_tags_and_guidelines_and_says_what_gave_way(ours, tmp_path):
    layer, file = ours.tagsets.layer("upos"), tmp_path / "set.toml"
    tagsets.add_tag(ours, layer, Tag("OURS", "kept", hotkey="n"))
    guidelines.set_guidelines(ours, layer, "Ours")
    file.write_text(
        'kind = "token"\nguidelines = "Theirs"\n'
        'tags = [{name = "NOUN", hotkey = "N"}, {name = "NEW"}]',
        "utf-16",
    )
    assert import_tagset(ours, layer, file).summary == (
        'Read 2 tags into "upos", 1 of them new. Other tags took the hotkeys of OURS. '
        "Its guidelines were added after yours."
    )
    _, _, tags, text, _ = contents(ours, layer)
    assert (tags[0][::3], tags[-1], text) == (
        ("NOUN", "N"),
        ("OURS", "kept", "", ""),
        "Ours\n\n---\n\nTheirs",
    )
    assert tags[0][1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("NOUN,a noun", "isn't TOML.*line 1"),
        ('kind = "tree"', "kind must be one of"),
        ('kind = "token"\ntags = [{name = 3}]', "name of entry 1 of its tags must be text"),
        ('kind = "token"\ntags = [{name = "A", color = "red"}]', '"color", which isn'),
        ('kind = "token"\ntags = [{name = "A", colour = "red"}]', "not a colour"),
        ('kind = "token"\ntags = [{name = "A"}, {name = "A"}]', "already"),
    ],
)
def test_a_bad_file_is_refused_with_the_cause_and_changes_nothing(ours, tmp_path, text, cause):
    (tmp_path / "set.toml").write_text(text, "utf-8")
    with pytest.raises(WorkbenchError, match=f"set.toml.*{cause}"):
        import_tagset(ours, None, tmp_path / "set.toml")
    assert ours.history.next_undo() is None


def test_a_damaged_file_is_read_or_refused_and_nothing_else(ours, tmp_path):
    layer, file, chance = ours.tagsets.layer("names"), tmp_path / "set.toml", random.Random(0)
    pin(ours, layer, 5, 0)
    export_tagset(ours, layer, file)
    whole, gold = file.read_bytes(), ours.gold.counts(layer)
    for _ in range(150):
        at = chance.randrange(len(whole))
        file.write_bytes(
            whole[:at] + chance.choice([b"", b'"', b"[", b"\xff", b"1"]) + whole[at + 3 :]
        )
        with suppress(WorkbenchError):
            import_tagset(ours, layer, file)
    assert ours.gold.counts(layer) == gold


def test_an_example_follows_its_tag_and_notices_when_its_gold_changes(ours):
    layer = ours.tagsets.layer("upos")
    example = pin(ours, layer, 5, 1)
    assert example.wording == ("VERB", "Ana", "cocina", "el pollo .")
    tagsets.merge_tags(ours, layer, ["VERB"], "AUX", Progress())
    (example,) = guidelines.pinned_examples(ours, layer)
    assert (example.label, guidelines.place_of(ours, layer, example)[1]) == ("AUX", False)
    annotate.set_tag(ours, layer, ours.views.annotated(layer, [5])[0], 1, 2, "X")
    assert guidelines.place_of(ours, layer, example)[1]
    guidelines.unpin(ours, layer, example)
    assert not guidelines.pinned_examples(ours, layer)
