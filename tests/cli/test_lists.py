from workbench import Tagger


def test_a_list_makes_a_layer_and_suggests_with_no_model(workbench, tmp_path):
    (tmp_path / "notes.txt").write_text("Give folic acid daily. Stop the Aspirin.")
    (tmp_path / "drugs.txt").write_text("Folic acid\naspirin\nzinc\n")
    workbench("import", "p.workbench", "notes.txt")
    added = workbench("add-list", "p.workbench", "drugs.txt", "--tag", "DRUG")
    assert "3 entries, of which 2 are in the text, in 2 places" in added.out
    assert 'Sentence 2: "Aspirin" as DRUG' in added.out
    assert "Retagged 2 sentences" in workbench("retag", "p.workbench").out
    exported = workbench("export", "p.workbench", "--to", "jsonl", "--with-suggestions").records
    assert exported[0]["tags"][1:3] == ["B-DRUG", "I-DRUG"]
    (layer,) = workbench("info", "p.workbench", "--json").json["layers"]
    assert layer["gold_tokens"] == 0
    assert layer["lists"] == [{"name": "drugs", "entries": 3, "tags": ["DRUG"]}]
    assert "It has: drugs" in workbench("remove-list", "p.workbench", "other").err
    assert workbench("remove-list", "p.workbench", "drugs").code == 0
    assert "has no model" in workbench("retag", "p.workbench").err


def test_a_new_name_makes_the_first_span_layer_and_no_second(workbench, animals, tmp_path):
    (tmp_path / "pets.txt").write_text("dog\n")
    adding = "add-list", animals, "pets.txt", "--tag", "PET", "--json", "--layer"
    assert workbench(*adding, "beasts").json["layer"] == "beasts"
    assert 'has no layer "baests"' in workbench(*adding, "baests").err


def test_an_exported_model_carries_its_lists(workbench, animals, tmp_path):
    (tmp_path / "pets.txt").write_text("dog\ncat\nguinea pig\n")
    facts = workbench("add-list", animals, "pets.txt", "--tag", "NOUN", "--json").json
    assert (facts["entries"], facts["matched"]) == (3, 2)
    workbench("train", animals)
    workbench("export-model", animals, "-o", "m.tagger")
    why = Tagger.load(tmp_path / "m.tagger").explain(["the", "Guinea", "pig"], 1)
    assert 'word is in the list "pets"' in [term.feature for term in why.terms]
