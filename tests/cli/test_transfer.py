def test_an_export_holds_only_the_named_documents(workbench, tmp_path):
    for name in ("one", "two", "three"):
        (tmp_path / f"{name}.pos").write_text(f"{name}/NUM dogs/NOUN\n")
    workbench("import", "p.workbench", "one.pos", "two.pos", "three.pos")
    chosen = workbench("export", "p.workbench", "--document", "three.pos", "--document", "one.pos")
    assert [record["tokens"][0] for record in chosen.records] == ["one", "three"]
    refused = workbench("export", "p.workbench", "--document", "two")
    assert (refused.code, refused.out) == (1, "")
    assert 'no document "two". There are such as "two.pos"' in refused.err
