import io
import re
from dataclasses import replace

import pytest

from workbench.actions.editing import annotate, bulk, history, layers, repair, tagsets
from workbench.actions.editing.origins import origin_at, people_in, set_own_name
from workbench.actions.transfer.exporting import export_corpus
from workbench.actions.transfer.importing import import_files
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import SPANS, TEXT
from workbench.corpus.origins import UNKNOWN_ORIGIN, Method, Origin, carried_over
from workbench.corpus.progress import Progress
from workbench.corpus.records import Tag
from workbench.formats.options import ReadOptions, WriteOptions


@pytest.fixture
def pos(project, tmp_path):
    file = tmp_path / "text.tsv"
    file.write_text("We\tPRON\ncan\t_\nfish\t_\nhere\t_\n\nYou\t_\ncan\tAUX\n", "utf-8")
    import_files(project, [(file, ReadOptions(format="columns"))], Progress())
    (layer,) = project.tagsets.layers()
    with project.edit("Add tags") as edit:
        project.tagsets.add_tags(edit, layer, [Tag("NOUN"), Tag("ADV")])
    return layer


def seen(project, layer, number=0, **offer):
    id_ = int(project.text.outline().ids[number])
    return replace(project.views.annotated(layer, [id_])[0], **offer)


def offered(project, layer):
    return seen(
        project, layer, suggested=(None, "AUX", "NOUN", "ADV"), confidence=(0, 0.699, 0.29, 1.0)
    )


def described(project, layer, number=0):
    sentence = seen(project, layer, number)
    origins = [origin_at(project, layer, sentence.id, i) for i in range(len(sentence.tokens))]
    return [origin and origin.describe() for origin in origins]


def tag_first_sentence(project, pos):
    annotate.accept(project, pos, offered(project, pos), 1, 2)
    annotate.set_tag(project, pos, offered(project, pos), 2, 3, "VERB")
    annotate.accept_sentence(project, pos, offered(project, pos))


FIRST = [
    "Imported",
    "Accepted, as suggested at 69%",
    "Typed, in place of a suggestion at 29%",
    "Accepted in a whole sentence, as suggested at 100%",
]


def test_each_value_records_how_it_was_set_and_what_was_suggested(project, pos):
    assert described(project, pos) == ["Imported", None, None, None]
    tag_first_sentence(project, pos)
    assert described(project, pos) == FIRST
    annotate.set_tag(project, pos, seen(project, pos), 0, 1, "NOUN")
    assert described(project, pos) == ["Typed, with no suggestion in sight", *FIRST[1:]]
    history.undo(project)
    assert described(project, pos) == FIRST


def test_setting_the_value_that_is_there_changes_nothing(project, pos):
    assert not annotate.set_tag(project, pos, seen(project, pos), 0, 1, "PRON").tables


def test_a_bulk_edit_is_told_from_a_single_one(project, pos):
    first, second = project.text.outline().ids.tolist()
    ranges = [(first, 1, 2), (second, 0, 2)]
    bulk.tag_ranges(project, pos, project.text.outline(), ranges, "AUX", Progress())
    assert described(project, pos, 1) == ["Set in a bulk edit", "Imported"]


def test_a_name_is_put_to_earlier_work_but_never_replaces_another(project, pos):
    annotate.set_tag(project, pos, seen(project, pos), 1, 2, "AUX")
    set_own_name(project, " Ana ")
    set_own_name(project, "Bo")
    annotate.set_tag(project, pos, seen(project, pos), 2, 3, "VERB")
    names = [origin_at(project, pos, seen(project, pos).id, i).person.name for i in range(3)]
    assert names == ["Ana", "Ana", "Bo"]
    assert people_in(project) == ["Ana", "Bo"]


def test_origins_follow_their_tokens_through_repairs(project, pos):
    tag_first_sentence(project, pos)
    id_ = seen(project, pos).id
    repair.split_sentence(project, id_, 2)
    assert (described(project, pos), described(project, pos, 1)) == (FIRST[:2], FIRST[2:])
    repair.join_with_next(project, id_)
    repair.join_with_next(project, id_)
    assert described(project, pos) == [*FIRST, None, "Imported"]
    repair.split_token(project, id_, 0, ["W", "e"])
    repair.edit_token(project, id_, 3, "fishes")
    assert described(project, pos)[2:] == [*FIRST[1:], None, "Imported"]


def test_merging_tags_and_converting_a_layer_keep_origins(project, pos):
    tag_first_sentence(project, pos)
    tagsets.merge_tags(project, pos, ["VERB"], "AUX", Progress())
    layers.convert_layer(project, pos, TEXT, Progress())
    assert described(project, project.tagsets.layers()[0]) == FIRST


def test_finishing_a_sentence_with_no_model_counts_as_typed(project, pos):
    layers.add_layer(project, "names", SPANS)
    names = project.tagsets.layer("names")
    annotate.accept_sentence(project, names, seen(project, names))
    assert set(described(project, names)) == {"Typed, with no suggestion in sight"}


def test_the_time_is_that_of_the_first_edit_by_hand(project, pos, monkeypatch):
    id_ = seen(project, pos).id
    assert origin_at(project, pos, id_, 0).began == 0
    for token, now in ((1, 1000), (2, 2000)):
        monkeypatch.setattr("time.time", lambda now=now: now)
        annotate.set_tag(project, pos, seen(project, pos), token, token + 1, "X")
    assert origin_at(project, pos, id_, 2).began == 1000


def test_a_new_origin_is_forgotten_with_an_edit_that_fails(project, pos):
    id_, typed = seen(project, pos).id, Origin(Method.TYPED, percent=5)
    with pytest.raises(KeyError), project.edit("Fails") as edit:
        project.gold.write(edit, pos, {id_: ("X",) * 4}, typed)
        raise KeyError
    with project.edit("Works") as edit:
        project.gold.write(edit, pos, {id_: ("X",) * 4}, typed)
    assert origin_at(project, pos, id_, 0) == typed


def test_tokens_made_by_a_repair_take_the_origin_of_what_they_replace():
    a, b, c = (Origin(percent=n) for n in range(3))
    assert carried_over("xyz", (a, b, c), "xpqz") == (a, b, b, c)
    assert carried_over("xyz", (a, b, c), "pz") == (a, c)
    assert carried_over("xz", (a, c), "xpz") == (a, UNKNOWN_ORIGIN, c)


@pytest.mark.parametrize("format", ["conllu", "columns", "jsonl", "vertical"])
def test_an_export_can_say_where_each_value_came_from(project, pos, format):
    set_own_name(project, "Ana")
    tag_first_sentence(project, pos)
    written = io.BytesIO()
    export_corpus(project, written, Progress(), options=WriteOptions(format), with_origins=True)
    assert re.findall(r"[\w;:-]+;by:Ana", written.getvalue().decode()) == [
        "imported;by:Ana",
        "accepted;suggested:69;by:Ana",
        "typed;corrected:29;by:Ana",
        "accepted-sentence;suggested:100;by:Ana",
        "imported;by:Ana",
    ]


def test_a_format_with_no_room_for_origins_says_so(project, pos):
    with pytest.raises(WorkbenchError, match="no room for origins"):
        export_corpus(
            project, io.BytesIO(), Progress(), options=WriteOptions("slash"), with_origins=True
        )
