"""Files that look like one thing and are another. None is misread in silence."""

import pytest

from tests.formats.files import read, refusal, write

WORDS = ["the", "dog", "saw", "a", "cat", "run"] * 6


def rows(shape, *tags):
    return "".join(shape.format(word, tags[n % len(tags)]) for n, word in enumerate(WORDS))


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("Ann 1\nran 0\nto 0\nRome 2\n", "Ann/1 ran/0 to/0 Rome/2"),
        ("Ann/1 ran/0\n", "Ann/1 ran/0"),
        ("Part 1\nPart 2\nPart 3\nPart 4\n", "Part 1 | Part 2 | Part 3 | Part 4"),
        ("Où est l’eau ? Il n’y en a pas !\n", "Où est l’ eau ? | Il n’ y en a pas !"),
        ("犬\t名詞\nEOS\n猫\t名詞\nが\t助詞\nEOS\n", "犬/名詞 | 猫/名詞 が/助詞"),
        ("| word | tag |\n|---|:---|\n| Ann | PROPN |\n| ran | VERB |\n", "Ann/PROPN ran/VERB"),
        ("1\tthe\t\n2\tdog\tNOUN\n3\tran\t\n", "the dog/NOUN ran"),
        ("word,pos,\nto,ADP,\nRome,X,B-LOC\nnow,ADV,\n", "to Rome/B-LOC now"),
        ("1,the,\n1,dog,NOUN\n1,ran,\n2,So,\n", "the dog/NOUN ran | So"),
        ("text,tag_,shape_\nAnn,NNP,Xxx\nran,VBD,xxx\n", "Ann/NNP ran/VBD"),
        ('{"tokens": ["In", 1984], "tags": ["ADP", "NUM"]}', "In/ADP 1984/NUM"),
    ],
)
def test_it_is_read_as_it_was_meant(text, shown):
    assert read(text).shown == shown


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("The/an/oak dogs/in/elm bark/up/fir\n", 'three parts in "The/an/oak"'),
        ("Ann:\tHello there, Bo.\nBo:\tHow are you?\n", 'text such as "Hello there, Bo."'),
        ('{"tokens": [101, 2023]}', "101"),
    ],
)
def test_it_is_refused(text, found):
    assert f"found {found}" in refusal(text)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("word,tag\nAnn,PROPN\nran,NA\n", '"NA" was read as a tag'),
        ("Ann\tB_PER\nran\tO\n", '"B_PER" isn\'t one'),
        ("Ann\tPER-B\nran\tO\n", '"PER-B" isn\'t one'),
        ("Neno,Aina\n" + rows("{},{}\n", "Det", "Noun"), "may be a header"),
        ("sent,word,tag\n1,Ann,X\n2,Bo,X\nTotal,2,\n", 'starts a sentence ("Total")'),
    ],
)
def test_a_doubt_is_reported(text, note):
    assert note in read(text).notes


@pytest.mark.parametrize("tags", [("det", "noun"), ("0", "1")])
def test_an_unknown_header_stands_out_above_numbers_and_lower_case(tags):
    result = read("Neno,Aina\n" + rows("{},{}\n", *tags))
    assert result.tokens == [WORDS]
    assert "read as a title or a header" in result.notes


@pytest.mark.parametrize(("header", "remarks"), [("word,tag,\n", 4), ("word,tag,\n", 1), ("", 1)])
def test_remarks_beside_a_table_are_kept_and_are_not_its_tags(header, remarks):
    result = read(header + rows("{},{},\n", "A", "B").replace("B,\n", "B,check\n", remarks))
    assert (result.tags(), len(result.layers)) == ([["A", "B"] * 18], 1)
    assert "Column 3 is mostly empty" in result.notes
    assert result.written().count("check") == remarks


def test_label_studios_placeholder_is_no_layer():
    result = read("-DOCSTART- -X- O\nAnn -X- _ B-PER\nran -X- _ O\n")
    assert (result.shown, len(result.layers)) == ("Ann/B-PER ran/O", 1)


def test_a_vertical_file_may_spell_out_its_elements():
    text = (
        '<text>\n<sentence id="1">\nSe\tPron\n</sentence>\n<sentence>\nJoo\tInterj\n</sentence>\n'
    )
    result = read(text)
    assert result.shown == "Se/Pron | Joo/Interj"
    assert write(result.items, result.layers, "vertical")[0] == text


def test_sentences_are_not_dropped_as_if_they_were_tags():
    assert "text such as" in refusal("Ann:\tHello there, Bo.\nBo:\tHow are you?\n", untagged=True)


def test_numbered_tags_name_the_other_keys():
    assert 'another key: "pos"' in refusal('{"tokens": ["Ann"], "pos": [3], "ner": [1]}')


@pytest.mark.parametrize("mark", " ,;")
def test_a_few_rows_with_unknown_tags_are_not_taken_for_prose_in_silence(mark):
    text = f"koira{mark}subst\nhaukkuu{mark}verbi\n"
    assert 'use the format "columns"' in read(text).notes
    assert read(text, format="columns").shown == "koira/subst haukkuu/verbi"
    assert read(text, format="text").notes == read("Dogs bark.\nCats purr.\n").notes == ""


@pytest.mark.parametrize("untagged", [False, True])
@pytest.mark.parametrize(
    "text", ["Sana\tLuokka\nkoira\tSubst\n", "SANA\tLUOKKA\nse\tPRO\non\tVRB\n", "Word\nThe\ndog\n"]
)
def test_an_unknown_header_above_a_few_rows_is_reported(text, untagged):
    assert "may be a header" in read(text, untagged=untagged).notes
    result = read(text, header=True)
    assert (result.tokens[0][0], result.notes) == (text.split("\n")[1].split("\t")[0], "")


def test_well_known_tags_tell_a_header_from_a_token_in_a_few_rows():
    assert read("Neno\tAina\nAnn\tB-PER\nran\tO\n").shown == "Ann/B-PER ran/O"
    assert read("The\tDet\ndog\tNoun\n").notes == ""
