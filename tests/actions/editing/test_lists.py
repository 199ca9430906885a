import pytest

from tests.corpus_builder import ANIMALS, PLACES, fill, seen
from workbench.actions.editing import annotate, history
from workbench.actions.editing.lists import add_list, find_matches, read_list_file, remove_list
from workbench.actions.editing.repair import make_multiword
from workbench.actions.editing.tagsets import change_tag, delete_tags
from workbench.actions.modelling.blind_check import draw
from workbench.actions.modelling.list_suggestions import retag_from_lists
from workbench.actions.modelling.models import up_to_date
from workbench.actions.modelling.retag import retag
from workbench.actions.modelling.training import train_layer
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import SPANS, TEXT
from workbench.corpus.progress import Progress
from workbench.corpus.records import Tag
from workbench.corpus.text.phrases import Phrases
from workbench.store.opening import open_project
from workbench.store.team.parts import new_part
from workbench.tagging.settings import Settings

NOTE = "Give Folic Acid and aspirin"
MATCHED = (None, "B-DRUG", "I-DRUG", None, "B-DRUG")


@pytest.fixture
def add(project, tmp_path):
    def add(layer, text="folic acid\nacid\naspirin\nzinc", tag="DRUG", name="drugs.txt"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return add_list(project, layer, read_list_file(tmp_path / name, Progress()), tag)

    return add


@pytest.fixture
def note(project):
    layer, (id_,) = fill(project, [NOTE], "names", SPANS)
    return layer, id_


def suggested(project, layer, id_):
    retag_from_lists(project, layer, Progress())
    return seen(project, layer, id_).suggested


def test_matches_are_suggestions_and_never_gold(project, note, add):
    add(note[0])
    assert suggested(project, *note) == MATCHED
    assert project.gold.tokens(note[0]) == 0
    found = find_matches(project, project.lists.load_all(note[0])[0], Progress())
    assert found.summary == "4 entries, of which 2 are in the text, in 2 places."


def test_a_list_is_one_undo_step_with_its_tag_also_after_reopening(project, note, add):
    add(note[0])
    suggested(project, *note)
    history.undo(project, None)
    assert (suggested(project, *note), project.tagsets.tags(note[0])) == ((None,) * 5, ())
    project.close()
    with open_project(project.path) as again:
        history.redo(again, None)
        assert suggested(again, *note) == MATCHED
        remove_list(again, note[0], *again.lists.on(note[0]))
        assert suggested(again, *note) == (None,) * 5


def test_gold_comes_first_and_a_shorter_entry_then_matches_at_once(project, note, add):
    add(note[0])
    annotate.set_tag(project, note[0], seen(project, *note), 1, 2, "O")
    assert seen(project, *note).suggested == (None, None, "B-DRUG", None, "B-DRUG")


def test_the_longest_wins_among_lists_and_a_new_version_replaces_the_old(project, note, add):
    add(note[0], "acid\ngive")
    add(note[0], "folic acid\tVITAMIN", None, "more.tsv")
    add(note[0], "acid\naspirin")
    assert suggested(project, *note) == (None, "B-VITAMIN", "I-VITAMIN", None, "B-DRUG")


def test_a_sentence_of_a_blind_check_gets_no_match(project, note, add):
    add(note[0])
    draw(project, [note[0]], 1)
    assert suggested(project, *note) == (None,) * 5


def test_a_phrase_with_two_tags_keeps_that_of_its_first_line(project, note, add, tmp_path):
    add(note[0], "zinc\tMETAL\naspirin\tDRUG\nAspirin\tMETAL", None)
    assert suggested(project, *note)[-1] == "B-DRUG"
    assert '"Aspirin"' in read_list_file(tmp_path / "drugs.txt", Progress()).notes[0]


def test_a_part_that_is_handed_out_has_the_lists(project, note, add, tmp_path):
    add(note[0])
    path, chosen = tmp_path / "part.workbench", {"layers": [note[0]], "model_ids": []}
    with new_part(project, path, [note[1]], Progress(), with_gold=False, **chosen):
        pass
    with open_project(path) as part:
        assert suggested(part, *note) == MATCHED


def test_a_list_follows_its_tag(project, note, add):
    add(note[0])
    change_tag(project, note[0], "DRUG", Tag("MED"))
    assert suggested(project, *note)[-1] == "B-MED"
    delete_tags(project, note[0], ["MED"], Progress())
    assert suggested(project, *note) == (None,) * 5


def test_on_a_layer_of_tags_each_word_of_a_match_gets_the_tag(project, add):
    layer, ids = fill(project, [*ANIMALS, NOTE])
    add(layer, tag="NOUN")
    assert suggested(project, layer, ids[-1]) == (None, "NOUN", "NOUN", None, "NOUN")


def test_matches_stay_suggested_until_a_model_has_gold_of_their_tag(project, note, add):
    layer, _ = fill(project, PLACES, "names")
    model = train_layer(project, layer, Settings(), Progress())
    retag(project, model, Progress())
    add(layer)
    for current in (model, train_layer(project, layer, Settings(), Progress())):
        assert up_to_date(project, current).new_lists
    retag(project, current, Progress())
    assert [seen(project, *note).suggested[k] for k in (1, 2, 4)] == ["B-DRUG", "I-DRUG", "B-DRUG"]
    fill(project, ["Take/O zinc/B-DRUG"], "names")
    assert train_layer(project, layer, Settings(), Progress()).new_lists == ()


def test_what_cannot_be_a_list_is_refused_and_changes_nothing(project, note, add):
    lemmas, _ = fill(project, ["a"], "lemma", TEXT)
    for arguments, cause in [
        ((lemmas,), "holds text"),
        ((note[0], "a\tX\nb\n", None), "line 2: No tag"),
        ((note[0], "a", "O"), "stands for no span"),
        ((None, "\u200b"), "no visible phrase"),
    ]:
        with pytest.raises(WorkbenchError, match=cause):
            add(*arguments)
    assert project.history.next_undo().title == "Fill"


def test_a_damaged_list_is_named_and_can_be_removed(project, note, add):
    add(note[0])
    project.database.sql("UPDATE phrase_list_data SET data = 'x'")
    project.close()
    with open_project(project.path) as again:
        with pytest.raises(WorkbenchError, match=r'"drugs" is damaged'):
            suggested(again, *note)
        remove_list(again, note[0], *again.lists.on(note[0]))
        assert suggested(again, *note) == (None,) * 5


def test_an_entry_matches_where_its_contraction_is_a_multiword_token(project, tmp_path):
    layer, ids = fill(project, ["el Banco del Sur", "un Banco del Sur"], "names", SPANS)
    make_multiword(project, ids[0], 2, ["de", "el"])
    (path := tmp_path / "banks.txt").write_text("Banco del Sur\nCaja del Norte")
    add_list(project, layer, read_list_file(path, Progress(), project=project), "ORG")
    stored = project.lists.load(project.lists.on(layer)[0])
    unpacked = Phrases.unpack(stored.phrases.packed)
    assert len(unpacked) == 2
    tokens = project.text.tokens(ids)
    assert [unpacked.find(tokens[id_]) for id_ in ids] == [[(1, 5, 0)], [(1, 4, 0)]]
