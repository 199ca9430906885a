import shutil
from dataclasses import replace

import pytest

from tests.actions.team.steps import conflicts, handed, lines, listed, merged, tag
from tests.corpus_builder import ANIMALS, contents, fill, sentence
from tests.store.test_released import RELEASED
from workbench.actions.editing import documents, history, layers, repair, tagsets
from workbench.actions.editing.origins import origin_at, set_own_name
from workbench.actions.editing.values import rename_value
from workbench.actions.review.adjudication import keep_gold, settle_as, take_version
from workbench.actions.review.progress_report import read_progress
from workbench.actions.team.copies import read_copies
from workbench.actions.team.merging import merge, preview_merge
from workbench.actions.transfer.importing import import_files
from workbench.actions.transfer.repeats import RepeatedText
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import FEATURES, SPANS, TAGS, TEXT
from workbench.corpus.progress import Progress
from workbench.corpus.records import Tag
from workbench.corpus.sentences import Sentence
from workbench.corpus.text.words import SplitBy
from workbench.formats.options import ReadOptions
from workbench.formats.repair import multiword_tokens
from workbench.formats.written import as_written
from workbench.store.opening import open_project

TEXT_LINES = ["the/DET dog barks", "cats don't fish/NOUN", "New York sleeps", "owls hoot"]


@pytest.fixture
def ana(project):
    """All of the project's text, handed out with its gold."""
    fill(project, TEXT_LINES)
    with handed(project) as part:
        yield part


def ids(project):
    return project.text.outline().ids.tolist()


def test_their_gold_fills_our_unknowns_and_replaces_nothing(project, ana):
    tag(ana, 0, "the/DET dog/NOUN barks/VERB")
    tag(ana, 1, "cats/NOUN don't fish/VERB")
    before, theirs = contents(project), ana.path.read_bytes()
    preview = preview_merge(project, read_copies([ana.path], Progress()), Progress())
    assert contents(project) == before

    report = merged(project, ana)

    assert report == preview.report
    assert (report.to_data(), report.total.same) == (
        {"taken": 3, "conflicts": 1, "added_sentences": 0},
        1,
    )
    assert lines(project)[:2] == ["the/DET dog/NOUN barks/VERB", "cats/NOUN don't fish/NOUN"]
    assert listed(project) == [("fish", ("NOUN",), {"Ana": ("VERB",)})]
    assert ana.path.read_bytes() == theirs
    assert history.undo(project).title == "Merge ana.workbench"
    assert (contents(project), listed(project)) == (before, [])


def test_gold_that_we_corrected_after_handing_it_out_is_in_conflict_only_if_they_did_too(
    project, ana
):
    tagsets.change_tag(project, project.tagsets.layer(), "DET", Tag("ART"))
    tag(project, 0, "the/PRON dog barks")
    tag(ana, 0, "the/DET dog/NOUN barks")
    tag(project, 1, "cats don't fish/VERB")
    tag(ana, 1, "cats don't fish/ADJ")
    report = merged(project, ana)
    assert lines(project)[0] == "the/PRON dog/NOUN barks"
    assert listed(project) == [("fish", ("VERB",), {"Ana": ("ADJ",)})]
    assert report.total.conflicts == 1
    assert any("You corrected 1 token after" in note for note in report.notes)


def test_a_version_that_is_taken_in_review_is_reported_as_adjudicated(project, ana):
    tag(ana, 1, "cats don't fish/VERB")
    merged(project, ana)
    (dispute,), layer = conflicts(project), project.tagsets.layer()
    take_version(project, layer, dispute, None, dispute.versions[0])
    assert origin_at(project, layer, 2, 2).describe() == "Taken in Review from Ana; merged in"
    assert "50.0% were chosen in adjudication" in read_progress(project, Progress()).summary


def test_gold_that_we_set_after_the_preview_is_not_replaced(project, ana):
    tag(ana, 3, "owls/NOUN hoot/VERB")
    plan = preview_merge(project, read_copies([ana.path], Progress()), Progress())
    tag(project, 3, "owls/X hoot")
    assert merge(project, plan, Progress()).report.total.conflicts == 1
    assert lines(project)[3] == "owls/X hoot/VERB"


def test_merged_gold_keeps_who_set_it(project, ana):
    tag(ana, 0, "the/DET dog/NOUN barks")
    set_own_name(None, "Ana María")
    tag(ana, 0, "the/DET dog/NOUN barks/VERB")
    merged(project, ana)
    origins = [origin_at(project, project.tagsets.layer(), 1, at) for at in range(3)]
    assert [(one.person.name, one.merged) for one in origins] == [
        ("", False),
        ("Ana María", True),
        ("Ana María", True),
    ]
    assert origins[2].began > 0


def test_a_nameless_persons_gold_gets_the_name_on_the_part(project, ana):
    tag(ana, 3, "owls/NOUN hoot")
    merged(project, ana)
    assert origin_at(project, project.tagsets.layer(), 4, 0).describe().startswith("Typed by Ana")


@pytest.mark.parametrize("settle", ["keep", "take", "other", "not"])
def test_merging_again_changes_nothing_however_a_conflict_was_settled(project, ana, settle):
    tag(ana, 1, "cats/NOUN don't fish/VERB")
    documents.set_note(ana, 2, "Is it a verb?")
    merged(project, ana)
    arguments = project, project.tagsets.layer(), conflicts(project)[0], None
    match settle:
        case "keep":
            keep_gold(*arguments)
        case "take":
            take_version(*arguments, arguments[2].choices[0])
        case "other":
            settle_as(*arguments, "X")
    last = project.history.next_undo()

    report = merged(project, ana)

    assert project.history.next_undo() == last
    assert (report.total.taken, report.total.conflicts) == (0, settle == "not")
    assert len(listed(project)) == (settle == "not")


def test_conflicts_survive_a_restart_a_renamed_tag_and_repairs(project, ana):
    tag(ana, 1, "cats don't fish/VERB")
    merged(project, ana)
    project.close()
    with open_project(project.path) as again:
        tagsets.change_tag(again, again.tagsets.layer(), "VERB", Tag("V"))
        repair.split_token(again, 2, 1, ["do", "n't"])
        repair.join_with_next(again, 1)
        repair.split_sentence(again, 1, 5)
        assert listed(again) == [("fish", ("NOUN",), {"Ana": ("V",)})]


def test_several_peoples_versions_stand_side_by_side(project):
    fill(project, ["cats fish"])
    parts = [handed(project, name) for name in ("Ana", "Ben", "Cai", "Dev")]
    for part, value in zip(parts, ["NOUN", "ADJ", "VERB", "VERB"], strict=True):
        tag(part, 0, f"cats/NOUN fish/{value}")
        part.close()
    merged(project, *parts)
    theirs = {"Ana": ("NOUN",), "Ben": ("ADJ",), "Cai": ("VERB",), "Dev": ("VERB",)}
    assert listed(project) == [("fish", ("NOUN",), theirs)]
    assert [one.theirs for one in conflicts(project)[0].choices] == [("VERB",), ("ADJ",)]


def test_a_later_version_replaces_a_persons_earlier_one(project, ana):
    for value, wanted in ("VERB", 1), ("ADJ", 1), ("NOUN", 0):
        tag(ana, 1, f"cats don't fish/{value}")
        merged(project, ana)
        assert listed(project) == [("fish", ("NOUN",), {"Ana": (value,)})] * wanted


def test_features_and_text_merge_as_whole_values(project):
    fill(project, ["cats/Number=Plur fish/_ here"], "feats", FEATURES)
    layers.add_layer(project, "lemma", TEXT)
    with handed(project, gold=False) as ana:
        tag(ana, 0, "cats/Case=Nom|Number=Plur fish/_ here/_", "feats")
        tag(ana, 0, "cats/cat fish here", "lemma")
    assert merged(project, ana).to_data() == {"taken": 2, "conflicts": 1, "added_sentences": 0}
    assert lines(project, "feats") == ["cats/Number=Plur fish/_ here/_"]
    assert lines(project, "lemma") == ["cats/cat fish here"]
    assert listed(project, "feats")[0][2] == {"Ana": ("Case=Nom|Number=Plur",)}


@pytest.mark.parametrize(
    ("ours", "theirs", "result", "disputed"),
    [
        ("a b c d", "a/B-X b/I-X+B-Y c/O d", "a/B-X b/I-X+B-Y c/O d", []),
        ("a/B-X b/I-X c d", "a/B-X b/I-X+B-Y c/O d/O", "a/B-X b/I-X+B-Y c/O d/O", []),
        ("a/B-X b/I-X+B-Y c d", "a/B-X b/I-X c/O d", "a/B-X b/I-X+B-Y c/O d", []),
        ("a/B-X b/I-X c/O d/O", "a/B-X b/I-X+B-Y c d", "a/B-X b/I-X c/O d/O", ["a b"]),
        ("a/B-X b/I-X+O c d", "a/B-X b/I-X+B-Y c d", "a/B-X b/I-X+O c d", ["a b"]),
        ("a/B-X b c d", "a/B-X b/I-X c/O d", "a/B-X b c/O d", ["a b"]),
        ("a/B-X b/I-X c d", "a b/B-Y c/I-Y d/B-X", "a/B-X b/I-X c d/B-X", ["a b c"]),
        ("a b/O c d", "a/B-X b/I-X c d", "a b/O c d", ["a b"]),
        ("a/B-X b c d", "a b/B-X c d", "a/B-X b/B-X c d", []),
    ],
)
def test_spans_that_overlap_are_taken_together_or_not_at_all(
    project, ours, theirs, result, disputed
):
    fill(project, ["a b c d"], "names", SPANS)
    with handed(project) as ana:
        for each, line in (project, ours), (ana, theirs):
            tag(each, 0, line, "names")
    merged(project, ana)
    assert lines(project, "names") == [result]
    assert [words for words, *_ in listed(project, "names")] == disputed


def test_their_repairs_come_along_with_our_gold_kept(project, ana):
    repair.split_token(ana, 2, 1, ["do", "n't"])
    repair.edit_token(ana, 1, 0, "The")
    repair.split_sentence(ana, 3, 2)
    repair.join_with_next(ana, ids(ana)[3])
    tag(ana, 1, "cats do/AUX n't/PART fish/NOUN")
    tag(project, 3, "owls/NOUN hoot")
    before = contents(project)

    report = merged(project, ana)

    assert lines(project) == [
        "The/DET dog barks",
        "cats do/AUX n't/PART fish/NOUN",
        "New York",
        "sleeps owls/NOUN hoot",
    ]
    assert (report.files[0].repairs, report.added_sentences, listed(project)) == (3, 0, [])
    assert merged(project, ana).files[0].notes == []
    ours = origin_at(project, project.tagsets.layer(), ids(project)[3], 1)
    assert (ours.method, ours.merged) == ("typed", False)
    history.undo(project)
    assert contents(project) == before


def test_our_repairs_stay_and_their_gold_follows_them(project, ana):
    repair.edit_token(project, 1, 1, "hound")
    repair.split_sentence(project, 3, 2)
    tag(ana, 0, "the/DET dog/NOUN barks/VERB")
    tag(ana, 2, "New/ADJ York/PROPN sleeps/VERB")
    assert merged(project, ana).files[0].cut_differently == []
    assert lines(project)[0] == "the/DET hound/NOUN barks/VERB"
    assert lines(project)[2:4] == ["New/ADJ York/PROPN", "sleeps/VERB"]


def test_a_repair_that_would_cost_our_gold_is_a_conflict_that_can_be_taken(project, ana):
    layers.add_layer(ana, "lemma", TEXT)
    repair.split_token(ana, 2, 1, ["do", "n't"])
    tag(ana, 1, "cats/NOUN do/AUX n't/PART fish/VERB")
    tag(ana, 1, "cats do/do n't/not fish", "lemma")
    tag(project, 1, "cats don't/AUX fish/NOUN")

    report = merged(project, ana)

    assert "Its tokens differ from yours, which are kept, in sentence 2." in report.files[0].notes
    assert lines(project)[1] == "cats/NOUN don't/AUX fish/NOUN"
    dispute = conflicts(project)[0]
    assert (dispute.words, dispute.choices[0].words) == (("don't",), ("do", "n't"))
    take_version(project, project.tagsets.layer(), dispute, None, dispute.choices[0])
    assert lines(project)[1] == "cats/NOUN do/AUX n't/PART fish/NOUN"
    assert lines(project, "lemma")[1] == "cats do/do n't/not fish"
    assert (listed(project), listed(project, "lemma")) == (
        [("fish", ("NOUN",), {"Ana": ("VERB",)})],
        [],
    )


def test_notes_flags_tags_and_layers_come_along(project, ana):
    documents.set_note(project, 1, "Ours")
    documents.set_note(ana, 1, "Theirs")
    documents.set_flag(ana, 2, True)
    tagsets.add_tag(ana, ana.tagsets.layer(), Tag("INTJ", "A cry", "#112233", "i"))
    layers.add_layer(ana, "names", SPANS)
    tag(ana, 2, "New/B-LOC York/I-LOC sleeps/O", "names")
    notes = merged(project, ana).files[0].notes
    assert notes == ['New layer: "names".', 'New on "pos": INTJ.', "With 1 note and 1 flag."]
    first, second = project.views.annotated(None, [1, 2])
    assert (first.note, second.flagged) == ("Ours\nAna: Theirs", True)
    new = project.tagsets.tags(project.tagsets.layer())[-1]
    assert replace(new, slot=0) == Tag("INTJ", "A cry", "#112233", "i")
    assert lines(project, "names")[2] == "New/B-LOC York/I-LOC sleeps/O"


def test_layers_and_tags_renamed_while_a_part_was_out_are_still_the_same(project, ana):
    tagsets.change_tag(project, project.tagsets.layer(), "NOUN", Tag("N"))
    layers.rename_layer(project, project.tagsets.layer(), "upos")
    tag(ana, 3, "owls/NOUN hoot")
    assert merged(project, ana).total.conflicts == 0
    assert [layer.name for layer in project.tagsets.layers()] == ["upos"]
    assert lines(project, "upos")[3] == "owls/N hoot"
    assert [one.name for one in project.tagsets.tags(project.tagsets.layer())] == ["DET", "N"]


def test_their_new_sentences_are_added_and_ours_that_we_deleted_only_with_gold(project, ana):
    documents.add_sentences(ana, [sentence("owls/NOUN hoot/VERB too/ADV")])
    documents.add_sentences(project, [sentence("mice hide")])
    documents.delete_sentences(project, [3, 4])
    tag(ana, 2, "New York sleeps/VERB")
    assert merged(project, ana, add_sentences=False).files[0].left_out == 2
    assert merged(project, ana).added_sentences == 2
    assert lines(project)[2:] == [
        "mice hide",
        "New York sleeps/VERB",
        "owls/NOUN hoot/VERB too/ADV",
    ]
    assert merged(project, ana).added_sentences == 0


def test_a_repeated_sentence_is_known_by_its_identity(project):
    fill(project, ["Thanks", "Thanks", "Thanks"])
    with handed(project, ids=[2]) as ana:
        tag(ana, 0, "Thanks/INTJ")
    merged(project, ana)
    assert lines(project) == ["Thanks", "Thanks", "Thanks/INTJ"]


def test_two_plain_copies_merge_though_their_new_sentences_have_the_same_ids(project, tmp_path):
    fill(project, TEXT_LINES)
    with open_project(shutil.copy(project.path, tmp_path / "copy.workbench")) as copy:
        documents.add_sentences(copy, [sentence("the cat/NOUN barks")])
        repair.merge_tokens(copy, 3, 0, 2)
    documents.add_sentences(project, [sentence("the fox barks")])
    merged(project, copy)
    assert [line.count(" ") for line in lines(project)[:4]] == [2, 2, 2, 1]
    assert len(project.text.tokens([3])[3]) == 2
    assert lines(project)[4:] == ["the fox barks", "the cat/NOUN barks"]


def test_copies_of_a_released_project_merge_and_a_read_only_one_is_left_as_it_is(tmp_path):
    first, second, old = (
        shutil.copy(RELEASED / "format-1.workbench", tmp_path / f"{name}.workbench")
        for name in ("first", "second", "old")
    )
    old.chmod(0o444)
    with open_project(first) as ours, open_project(second) as theirs:
        repair.edit_token(theirs, ids(theirs)[2], 1, "hound")
        tag(theirs, 2, "the/DET hound/N barks/N", "upos")
        tag(theirs, 2, "the/DT hound barks", "xpos")
        assert merged(ours, theirs).to_data() == {"taken": 1, "conflicts": 1, "added_sentences": 0}
        assert lines(ours, "xpos")[2] == "the/DT hound barks"
        assert merged(ours, old).to_data() == {"taken": 0, "conflicts": 0, "added_sentences": 0}
    assert old.read_bytes() == (RELEASED / "format-1.workbench").read_bytes()
    assert not list(tmp_path.glob("*old.workbench?*"))


def test_a_file_is_matched_by_its_text_and_its_tags(project, tmp_path):
    fill(project, ["the/DET dog/NOUN sleeps", "we mispelled this word", "cats fish/VERB"])
    path = tmp_path / "ben.txt"
    path.write_text(
        "the/DET dog/NOUN sleeps/VERB\nwe/PRON misspelled/VERB this/DET word/NOUN\n"
        "cats/NOUN fish/NOUN\nowls/NOUN hoot/VERB\n"
    )
    assert merged(project, path).to_data() == {"taken": 7, "conflicts": 2, "added_sentences": 1}
    assert lines(project)[1] == "we/PRON mispelled this/DET word/NOUN"
    assert [words for words, *_ in listed(project)] == ["mispelled", "fish"]
    assert origin_at(project, project.tagsets.layer(), 1, 2).describe() == (
        "Imported by ben; merged in"
    )
    last = project.history.next_undo()
    merged(project, path)
    assert project.history.next_undo() == last


def test_a_layer_of_another_kind_with_the_same_name_is_added_beside_ours(project, tmp_path):
    fill(project, ["New/ADJ York/PROPN"], "x", TAGS)
    with handed(project) as ana:
        layers.remove_layer(ana, ana.tagsets.layer())
        layers.add_layer(ana, "x", SPANS)
        tag(ana, 0, "New/B-LOC York/I-LOC", "x")
    for _ in range(2):
        merged(project, ana)
        assert [layer.kind for layer in project.tagsets.layers()] == [TAGS, SPANS]


def test_a_project_is_not_merged_into_itself_and_a_bad_file_changes_nothing(project, ana, tmp_path):
    tag(ana, 3, "owls/NOUN hoot")
    before, broken = contents(project), tmp_path / "broken.workbench"
    broken.write_bytes(ana.path.read_bytes()[:9000])
    with pytest.raises(WorkbenchError, match="is this project"):
        merged(project, project)
    with pytest.raises(WorkbenchError, match=r"broken\.workbench is damaged"):
        merged(project, ana, broken)
    assert contents(project) == before


def test_importing_text_that_the_project_has_warns(project, tmp_path):
    fill(project, ANIMALS)
    same, other = tmp_path / "same.txt", tmp_path / "other.txt"
    same.write_text("\n".join(ANIMALS))
    other.write_text("\n".join([ANIMALS[-1], *["the/DET owl/NOUN hoots/VERB"] * 5]))
    with pytest.raises(RepeatedText, match=r"already has this text \(6 sentences\)"):
        import_files(project, [(same, ReadOptions())], Progress(), repeating=False)
    assert len(project.text.outline()) == 6
    import_files(project, [(other, ReadOptions())], Progress(), repeating=False)
    notes = import_files(project, [(same, ReadOptions())], Progress()).notes
    assert any("undo this and merge it" in note for note in notes)


def test_a_short_note_comes_along_though_ours_has_it_inside_a_word(project, ana):
    id_ = int(project.text.outline().ids[0])
    documents.set_note(project, id_, "I don't know")
    documents.set_note(ana, id_, "no")
    for _ in range(2):
        merged(project, ana)
        assert project.views.annotated(None, [id_])[0].note == "I don't know\nAna: no"


def in_conflict(project, kind, ours, theirs):
    layer, _ = fill(project, [f"dogs/{ours}"], "extra", kind)
    with handed(project) as ana:
        tag(ana, 0, f"dogs/{theirs}", "extra")
        merged(project, ana)
    return layer


def test_a_conflict_stays_open_when_a_feature_is_renamed(project):
    layer = in_conflict(project, FEATURES, "C=1|N=1", "C=1|N=2")
    tagsets.change_tag(project, layer, "C=1", Tag("Case=Nom"))
    assert listed(project, "extra") == [("dogs", ("Case=Nom|N=1",), {"Ana": ("Case=Nom|N=2",)})]


def test_a_conflict_stays_open_when_a_feature_is_merged_or_deleted(project):
    layer = in_conflict(project, FEATURES, "C=1|G=1|N=1", "C=2|G=1|N=2")
    tagsets.merge_tags(project, layer, ["C=1"], "C=2", Progress())
    tagsets.delete_tags(project, layer, ["G=1"], Progress())
    assert listed(project, "extra") == [("dogs", ("C=2|N=1",), {"Ana": ("C=2|N=2",)})]
    assert {tag.name for tag in project.tagsets.tags(layer)} == {"C=2", "N=1", "N=2"}


def test_a_conflict_stays_open_when_a_text_value_is_renamed(project):
    layer = in_conflict(project, TEXT, "hund", "cat")
    rename_value(project, layer, "hund", "dog", Progress())
    assert listed(project, "extra") == [("dogs", ("dog",), {"Ana": ("cat",)})]


def test_a_conflict_stays_open_when_its_layer_is_converted(project):
    layer = in_conflict(project, TAGS, "N=1|C=1", "N=2|C=1")
    layers.convert_layer(project, layer, FEATURES, Progress())
    assert listed(project, "extra") == [("dogs", ("C=1|N=1",), {"Ana": ("C=1|N=2",)})]


def split_by_tokeniser(project, number, *tokens):
    with project.edit("Split again") as edit:
        new = Sentence(tokens, split_by=SplitBy.TOKENISER)
        project.repairs.split_again(edit, {ids(project)[number]: new})


@pytest.mark.parametrize("order", [1, -1])
def test_tokens_that_a_person_tagged_or_made_come_before_a_tokenisers(project, order):
    fill(project, ["我/X", "北 京 大", "南 京 市", "上 海 人"])
    with project.edit("By rule") as edit:
        raw = project.text.sentences(ids(project)[1:], ())
        project.repairs.split_again(
            edit, {id_: replace(one, split_by=SplitBy.RULES) for id_, one in raw.items()}
        )
    with handed(project) as ana, handed(project, "Ben") as ben:
        for number, tokens in enumerate([("北", "京大"), ("南", "京市"), ("上海", "人")], 1):
            split_by_tokeniser(project, number, *tokens)
        split_by_tokeniser(ben, 1, "北京大")
        tag(ana, 1, "北/A 京/B 大/C")
        repair.merge_tokens(ana, ids(ana)[2], 0, 2)
        for _ in range(2):
            assert merged(project, *[ana, ben][::order]).total.conflicts == 0
            assert lines(project)[1:] == ["北/A 京/B 大/C", "南 京 市", "上海 人"]
            assert project.text.sentence(ids(project)[2]).tokens == ("南 京", "市")


def test_taking_their_multiword_token_keeps_the_text_and_so_does_taking_it_back(project):
    layer, (id_,) = fill(project, ["voy del/X mar"])

    def take_from(part):
        merged(project, part)
        (dispute,) = conflicts(project)
        take_version(project, layer, dispute, None, dispute.versions[-1])
        now = project.text.sentence(id_)
        return lines(project), multiword_tokens(now), as_written(now).text

    with handed(project) as ana:
        repair.make_multiword(ana, id_, 1, ["de", "el"])
        tag(ana, 0, "voy de/ADP el/DET mar")
        assert take_from(ana) == (["voy de/ADP el/DET mar"], [(1, 3, "del")], "voy del mar")
    with handed(project, "Ben") as ben:
        repair.undo_multiword(ben, id_, 1)
        tag(ben, 0, "voy del/Y mar")
        assert take_from(ben) == (["voy del/Y mar"], [], "voy del mar")
