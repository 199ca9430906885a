def test_an_export_holds_only_the_named_documents(workbench, tmp_path):
    for name in ("one", "two", "three"):
        (tmp_path / f"{name}.pos").write_text(f"{name}/NUM dogs/NOUN\n")
    workbench("import", "p.workbench", "one.pos", "two.pos", "three.pos")
    chosen = workbench("export", "p.workbench", "--document", "three.pos", "--document", "one.pos")
    assert [record["tokens"][0] for record in chosen.records] == ["one", "three"]
    refused = workbench("export", "p.workbench", "--document", "two")
    assert (refused.code, refused.out) == (1, "")
    assert 'no document "two". The documents include "two.pos"' in refused.err


def test_a_level_that_starts_late_gets_its_column_and_spans_keep_their_sentence_numbers(
    workbench, tmp_path
):
    (tmp_path / "flat.tsv").write_text("Ann\tB-PER\nsang\tO\n\n" * 150)
    (tmp_path / "deep.tsv").write_text("Varn\tB-ORG\tB-LOC\nChoir\tI-ORG\tO\n")
    workbench("import", "p.workbench", "flat.tsv", "deep.tsv", "--nested")
    table = workbench("export", "p.workbench", "--to", "columns").out
    assert table.endswith("Varn\tB-ORG\tB-LOC\nChoir\tI-ORG\tO\n\n")
    spans = workbench("export", "p.workbench", "--to", "span-table", "--document", "deep.tsv").out
    assert spans.splitlines()[2].startswith("deep.tsv\t151\tVarn\tLOC\t0\t4\t")


def test_an_import_shows_the_first_tagged_words_apart_from_its_result(workbench, tmp_path):
    for name in ("a.tsv", "b.tsv"):
        (tmp_path / name).write_text("No\tO\nnames\tO\n\nAnn\tB-PER\nsang\tO\n")
    (tmp_path / "c.tsv").write_text(
        "One two three four five six seven eight nine .".replace(" ", "\n")
    )
    done = workbench("import", "p.workbench", "a.tsv", "b.tsv", "c.tsv")
    assert done.out == "Imported 5 sentences (18 tokens) in 3 documents, with tags.\n"
    assert done.err.splitlines() == [
        "a.tsv, with tags: Ann/B-PER sang/O",
        "c.tsv, untagged: One two three four five six seven eight …",
    ]
