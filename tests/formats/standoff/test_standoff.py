"""spans, label-studio and brat."""

import json

import pytest

from tests.formats.files import SPAN_LAYER, WORDS, corpus, read, refusal, write
from workbench.formats.writing import write_corpus

TEXT = "Ann Lee saw Rome."
SHOWN = "Ann/B-PER Lee/I-PER saw/O Rome/B-LOC ./O"
BARE = "Ann Lee saw Rome ."
TRIPLES = [[0, 7, "PER"], [12, 16, "LOC"]]


def record(text=TEXT, **keys):
    return json.dumps({"text": text, **keys}) + "\n"


def results(triples, text=TEXT):
    values = ({"start": s, "end": e, "text": text[s:e], "labels": [tag]} for s, e, tag in triples)
    return {"result": [{"type": "labels", "to_name": "text", "value": value} for value in values]}


def task(text=TEXT, **keys):
    return json.dumps([{"data": {"text": text, "url": "x"}, **keys}], indent=1)


@pytest.fixture
def pair(tmp_path):
    def make(text, spans, encoding="utf-8"):
        (tmp_path / "doc.txt").write_bytes(text.encode(encoding))
        (tmp_path / "doc.ann").write_bytes(spans.encode())
        return tmp_path / "doc.ann"

    return make


@pytest.mark.parametrize(
    "keys",
    [
        {"label": TRIPLES},
        {"labels": TRIPLES},
        {"entities": [{"start_offset": s, "end_offset": e, "label": t} for s, e, t in TRIPLES]},
        {"spans": [{"start": s, "end": e, "label": t} for s, e, t in TRIPLES], "answer": "accept"},
        {"names": [{"start": s, "end": e, "labels": [t]} for s, e, t in TRIPLES]},
        {"label": [[0, 8, "PER"], [11, 16, "LOC"]]},
    ],
)
def test_the_shapes_of_spans_give_the_same_tags(keys):
    result = read(record(**keys))
    assert (result.options.format, result.shown, result.notes) == ("spans", SHOWN, "")


def test_prodigys_tokens_are_kept_and_token_end_is_inclusive():
    places = [(0, 3), (4, 7), (8, 11), (12, 17)]
    tokens = [{"text": TEXT[s:e], "start": s, "end": e} for s, e in places]
    spans = [{"token_start": 0, "token_end": 1, "label": "PER"}]
    assert read(record(tokens=tokens, spans=spans)).shown == "Ann/B-PER Lee/I-PER saw/O Rome./O"


@pytest.mark.parametrize("answer", ["reject", "ignore"])
def test_rejected_and_ignored_answers_are_not_gold(answer):
    result = read(record(spans=TRIPLES, answer=answer))
    assert result.shown == BARE
    assert "isn't gold" in result.notes


def test_only_a_record_that_was_annotated_has_outside_tokens():
    assert read(record("Hi") + record("Ho", label=[])).shown == "Hi | Ho/O"
    binary = record(spans=TRIPLES[1:], answer="accept", _view_id="ner")
    assert read(binary).shown == "Ann Lee saw Rome/B-LOC ."


@pytest.mark.parametrize(("start", "unit"), [(3, "characters"), (5, "utf-16")])
def test_emoji_show_what_offsets_count(start, unit):
    result = read(record("😀😀 Ann ran far", label=[[start, start + 3, "PER"]]))
    assert (result.options.offsets, result.shown) == (unit, "😀/O 😀/O Ann/B-PER ran/O far/O")


def test_offsets_that_fit_both_ways_are_reported_and_can_be_chosen():
    text = record("😀😀 a b c", label=[[5, 6, "X"]])
    assert "isn't clear" in read(text).notes
    assert "a/B-X" in read(text, offsets="utf-16").shown


def test_a_span_that_ends_inside_a_token_splits_it():
    result = read(record("Romeward bound", label=[[0, 4, "LOC"]]))
    assert (result.shown, result.sentences[0].text) == (
        "Rome/B-LOC ward/O bound/O",
        "Romeward bound",
    )
    assert "split" in result.notes


def test_no_sentence_ends_inside_a_span():
    result = read(record("I saw Stop! Go there. It ended.", label=[[6, 14, "FILM"]]))
    assert result.shown == "I/O saw/O Stop/B-FILM !/I-FILM Go/I-FILM there/O ./O | It/O ended/O ./O"


@pytest.mark.parametrize(
    ("span", "message"),
    [
        ([12, 99, "LOC"], "a span within the text's 17 characters"),
        ([7, 2, "LOC"], "a span within"),
        ([-4, 2, "LOC"], "a span within"),
        ([0, None, "LOC"], "a whole number"),
        ([0, 3, 5], "the name of a span's label"),
    ],
)
def test_a_faulty_span_is_refused_with_its_line(span, message):
    assert f"line 2: expected {message}" in refusal(record() + record(label=[span]))


def test_exported_offsets_point_at_the_spans():
    written = json.loads(read(record(id=4, label=TRIPLES)).written())
    assert (written["text"], written["entities"], written["id"]) == (TEXT, TRIPLES, 4)
    assert [span["token_end"] for span in written["spans"]] == [1, 3]


def test_a_token_layer_is_written_as_spans_of_one_token():
    text, notes = write(corpus("Dogs/NOUN bark/VERB"), [WORDS], "spans")
    assert read(text).shown == "Dogs/B-NOUN bark/B-VERB"
    assert "span of one token" in notes


def test_label_studio_annotations_are_gold():
    result = read(task(annotations=[results(TRIPLES)], predictions=[results([[8, 11, "X"]])]))
    assert (result.options.format, result.shown, result.notes) == ("label-studio", SHOWN, "")


@pytest.mark.parametrize(
    "keys",
    [
        {"annotations": [], "predictions": [results(TRIPLES)]},
        {"annotations": [results(TRIPLES) | {"was_cancelled": True}]},
    ],
)
def test_predictions_and_cancelled_annotations_are_not(keys):
    result = read(task(**keys))
    assert result.shown == BARE
    assert "gold" in result.notes


def test_a_classified_text_says_nothing_about_spans():
    choice = {"result": [{"type": "choices", "value": {"choices": ["Good"]}}]}
    assert read(task(annotations=[choice])).shown == BARE
    assert read(record(label=["Good"])).shown == BARE
    assert read(record(label="Good", answer="accept", _view_id="classification")).shown == BARE


def test_of_several_annotations_the_ground_truth_is_read():
    truth = results(TRIPLES) | {"ground_truth": True}
    truth["result"].append({"type": "choices", "value": {"choices": ["Good"]}})
    result = read(task(annotations=[results([]), truth]))
    assert result.shown == SHOWN
    assert "several annotations" in result.notes
    assert '"choices"' in result.notes


def test_offsets_are_checked_against_the_quoted_text():
    message = refusal(task("So " + TEXT, annotations=[results(TRIPLES)]))
    assert 'expected "Ann Lee" at the offsets from 0 to 7, found "So Ann "' in message
    shifted = results([[3, 10, "PER"]], "xx " + TEXT)
    assert "Ann/B-PER Lee/I-PER" in read(task("😀 " + TEXT, annotations=[shifted])).shown


@pytest.mark.parametrize(("start", "note"), [(10, ""), (9, "CRLF as one")])
def test_brat_offsets_run_over_the_whole_file(pair, start, note):
    path = pair(
        "Ann ran.\r\nRome fell.\r\n", f"T1\tPER 0 3\tAnn\r\nT2\tLOC {start} {start + 4}\tRome\r\n"
    )
    for result in (read(path), read(path.with_suffix(".txt"))):
        assert result.shown == "Ann/B-PER ran/O ./O | Rome/B-LOC fell/O ./O"
        assert note in result.notes
        assert result.documents == ["doc.txt"]


@pytest.mark.parametrize(
    ("encoding", "start"), [("utf-8-sig", 0), ("utf-8-sig", 1), ("utf-16", 0), ("cp1252", 0)]
)
def test_a_brat_text_may_be_saved_differently_from_its_spans(pair, encoding, start):
    path = pair("Zoë ran", f"T1\tPER {start} {start + 3}\tZoë\n", encoding)
    assert read(path).shown == "Zoë/B-PER ran/O"


def test_discontinuous_spans_and_other_lines_are_reported(pair):
    spans = "T1\tPER 0 3;4 7\tAnn Lee\nT2\tX 8 11;16 17\tsaw .\n"
    spans += "R1\tSees Arg1:T1 Arg2:T2\n#1\tNote T1\tHm\n"
    result = read(pair(TEXT, spans))
    assert result.shown == "Ann/B-PER Lee/I-PER saw/B-X Rome/O ./B-X"
    assert "discontinuous span" in result.notes
    assert "2 times, first R1 on line 3" in result.notes


def test_a_faulty_brat_pair_is_refused(pair):
    assert 'doc.ann, line 1: expected "Bob"' in refusal(pair(TEXT, "T1\tPER 0 3\tBob\n"))
    path = pair(TEXT, "T1\tPER zero\n")
    assert "doc.ann, line 1: expected a span" in refusal(path)
    path.with_suffix(".txt").unlink()
    assert "expected doc.txt beside it" in refusal(path)


def test_a_brat_text_without_spans_is_not_yet_tagged(pair):
    assert read(pair(TEXT, "")).shown == BARE


def test_exported_tokens_are_dropped_once_the_brat_text_changes(tmp_path):
    path = tmp_path / "out.ann"
    write_corpus(corpus("Ann/B-PER can't,/O go"), [SPAN_LAYER], path)
    assert path.read_text() == "T1\tPER 0 3\tAnn\n"
    assert read(path).shown == "Ann/B-PER can't,/O go"
    path.with_suffix(".txt").write_text("Ann ran")
    assert read(path).shown == "Ann/B-PER ran/O"
