import io
import json

import pytest

from tests.corpus_builder import ANIMALS, PLACES, contents, fill
from workbench.actions.editing import history, tagsets
from workbench.actions.transfer.exporting import export_corpus
from workbench.actions.transfer.importing import import_files
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import SPANS
from workbench.corpus.progress import Progress
from workbench.corpus.records import Split, Tag
from workbench.formats.options import ReadOptions, WriteOptions
from workbench.store.views import Selection


def file(project, name, text, **options):
    path = project.path.with_name(name)
    path.write_text(text, encoding="utf-8", newline="")
    return path, ReadOptions(**options)


def test_several_files_are_one_undo_step_and_a_known_tagset_gets_its_descriptions(project):
    files = [file(project, f"{n}.slash", "\n".join(ANIMALS)) for n in "ab"]
    imported = import_files(project, files, Progress(), split=Split.DEV)
    assert imported.summary == "Imported 12 sentences (42 tokens) in 2 documents, with tags."
    assert len(project.views.ids(None, Selection(split=Split.DEV))) == 12
    assert all(tag.description for tag in project.tagsets.tags(project.tagsets.layer()))
    history.undo(project)
    assert (len(project.text.outline()), project.tagsets.layers()) == (0, ())


def test_one_bad_file_means_that_nothing_is_imported(project):
    fill(project, ANIMALS)
    before = contents(project)
    good = file(project, "good.slash", "\n".join(ANIMALS * 300))
    bad = file(project, "bad.jsonl", '{"tokens": ["a"]}\n{"tokens": ["a", "b"], "tags": ["X"]}\n')
    with pytest.raises(WorkbenchError, match=r"bad\.jsonl.*line 2"):
        import_files(project, [good, bad], Progress())
    assert contents(project) == before


def test_tags_are_not_poured_into_a_layer_of_the_other_kind(project):
    fill(project, PLACES, "tags", SPANS)
    with pytest.raises(WorkbenchError, match="Name another layer"):
        import_files(project, [file(project, "a.slash", "\n".join(ANIMALS))], Progress())
    outside = file(project, "b.jsonl", '{"tokens": ["no", "names"], "tags": ["O", "O"]}')
    assert import_files(project, [outside], Progress()).sentences == 1
    assert [tag.name for tag in project.tagsets.tags(project.tagsets.layer())] == ["LOC", "PER"]


def test_an_export_holds_the_chosen_sentences_in_the_order_of_the_corpus(project):
    _, ids = fill(project, ["a/X b", "c/Y", "d"])
    stream = io.BytesIO()
    export_corpus(project, stream, Progress(), ids=ids[1::-1])
    records = [json.loads(line) for line in stream.getvalue().splitlines()]
    assert [(r["tokens"], r["tags"]) for r in records] == [
        (["a", "b"], ["X", None]),
        (["c"], ["Y"]),
    ]


def test_an_export_never_replaces_a_project_under_any_name(project):
    fill(project, ANIMALS)
    alias = project.path.with_name("alias.txt")
    alias.hardlink_to(project.path)
    before = project.path.read_bytes()
    journal = project.path.with_name(project.path.name + "-journal")
    for target, format_ in [
        (project.path, None),
        (journal, None),
        (alias.with_suffix(".ann"), "brat"),
    ]:
        with pytest.raises(WorkbenchError, match="is a project"):
            export_corpus(project, target, Progress(), options=WriteOptions(format_))
    assert project.path.read_bytes() == before


def test_an_export_torn_by_a_rename_leaves_the_old_file(project):
    layer, _ = fill(project, ANIMALS * 100)
    target, _ = file(project, "out.jsonl", "old")

    def rename(stage):
        if stage.done:
            tagsets.change_tag(project, layer, "NOUN", Tag("N"))

    with pytest.raises(WorkbenchError, match="Export again"):
        export_corpus(project, target, Progress(rename))
    assert target.read_text() == "old"


@pytest.mark.parametrize("name", ["ar_pud-ud-test", "en_ewt-ud-dev"])
def test_a_treebank_comes_out_of_a_project_byte_for_byte(project, corpora, name):
    path, stream = corpora / f"{name}.conllu", io.BytesIO()
    import_files(project, [(path, ReadOptions())], Progress())
    assert export_corpus(project, stream, Progress()).notes == ()
    assert stream.getvalue() == path.read_bytes()
