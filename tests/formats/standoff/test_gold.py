"""What doccano, Prodigy and Label Studio make gold, and what they don't."""

import json

import pytest

from tests.formats.files import SPAN_LAYER, corpus, read, refusal, write
from tests.formats.standoff.test_standoff import BARE, SHOWN, TRIPLES, record, results, task
from workbench.formats.options import TagNamesNeeded


def suggested(start, end, answer):
    return {"start": start, "end": end, "label": "PER", "score": 0.6, "answer": answer}


def exported(format, shown="Ann/B-PER Lee saw Rome ."):
    return json.loads(write(corpus(shown), [SPAN_LAYER], format)[0])


def test_a_rejected_span_in_an_accepted_answer_is_not_gold():
    spans = [suggested(0, 3, "accept"), suggested(12, 16, "reject")]
    result = read(record(spans=spans, answer="accept"))
    assert result.shown == "Ann/B-PER Lee saw Rome ."
    assert "rejected or ignored span" in result.notes


def test_a_yes_to_one_suggested_span_leaves_the_other_tokens_unknown():
    places = [(0, 3), (12, 16)]
    result = read("".join(record(spans=[suggested(*p, "accept")], answer="accept") for p in places))
    assert result.shown == "Ann/B-PER Lee saw Rome . | Ann Lee saw Rome/B-PER ."
    assert "says nothing of the other tokens" in result.notes


def test_texts_that_nobody_may_have_opened_are_counted_and_can_be_left_untagged():
    lines = record(label=TRIPLES, Comments=[]) + record(label=[], Comments=[]) * 3
    assert "--empty unknown (3 times, first on line 2)" in read(lines).notes
    result = read(lines, empty="unknown")
    assert (result.shown, result.notes) == (" | ".join([SHOWN, *[BARE] * 3]), "")
    assert read(lines, empty="outside").notes == ""


@pytest.mark.parametrize("corrected", [TRIPLES, []])
def test_corrections_made_in_doccano_win_over_the_keys_that_it_carried_along(corrected):
    stale = [{"start": 0, "end": 3, "label": "ORG"}]
    result = read(record(spans=stale, entities=[[0, 3, "ORG"]], label=corrected, Comments=[]))
    assert result.spans() == ["Ann Lee/PER", "Rome/LOC"][: len(corrected)]
    assert 'under "label" were read, not those under "spans"' in result.notes


def test_unknown_tokens_stay_unknown_until_someone_works_on_the_text_in_doccano():
    sent = exported("doccano") | {"id": 1, "Comments": []}
    assert read(json.dumps(sent)).shown == "Ann/B-PER Lee saw Rome ."
    assert read(json.dumps(sent | {"label": TRIPLES})).shown == SHOWN


def test_unknown_tokens_stay_unknown_until_the_text_is_accepted_in_prodigy():
    sent = exported("prodigy")
    assert read(json.dumps(sent)).shown == "Ann/B-PER Lee saw Rome ."
    done = sent | {"answer": "accept", "_view_id": "ner_manual"}
    assert read(json.dumps(done)).shown == "Ann/B-PER Lee/O saw/O Rome/O ./O"


def test_doccano_gets_the_same_keys_in_every_record_and_utf_16_offsets():
    tagged, untagged = exported("doccano", "😀/O Ann/B-PER"), exported("doccano", "Ann")
    assert (tagged["label"], tagged.keys()) == ([[3, 6, "PER"]], untagged.keys())
    assert write(corpus("Zoë/B-PER"), [SPAN_LAYER], "doccano")[0].isascii()


def test_numbered_labels_need_their_names():
    lines = record(annotations=[{"label": 1, "start_offset": 0, "end_offset": 7, "user": 1}])
    with pytest.raises(TagNamesNeeded):
        read(lines)
    assert read(lines, tag_names=("X", "PER")).spans() == ["Ann Lee/PER"]
    assert "a tag from 0 to 0" in refusal(lines, tag_names=("X",))


def test_the_text_may_be_under_any_key():
    line = json.dumps({"by": "Bo Berg", "body": "Ann Lee saw Rome.", "labels": TRIPLES[:1]})
    assert read(line).spans() == ["Ann Lee/PER"]
    assert 'taken from "body"' in read(line).notes
    assert read(line, text_key="by").spans() == ["Bo Berg/PER"]
    assert "--text-key" in refusal('{"body": "Ann ran"}')
    assert read('{"body": "Ann ran"}', text_key="body").shown == "Ann ran"


def test_each_control_of_label_studio_has_its_layer():
    made = results([[0, 3, "PER"], [0, 3, "PROPN"], [8, 11, "VERB"]])
    for result, name in zip(made["result"], ["ner", "pos", "pos"], strict=True):
        result["from_name"] = name
    result = read(task(annotations=[made]))
    assert (list(result.kinds), result.notes) == (["ner", "pos"], "")
    assert (result.spans("ner"), result.spans("pos")) == (["Ann/PER"], ["Ann/PROPN", "saw/VERB"])


def test_spans_that_cannot_be_read_do_not_make_an_accepted_text_all_outside():
    result = read(record(spans=str(TRIPLES), answer="accept", _view_id="ner_manual"))
    assert result.shown == BARE
    assert '"spans" holds no spans' in result.notes


def test_a_models_predictions_are_not_gold():
    both = '{"text": "Mira sang", "tokens": ["Mira", "sang"], "prediction": [[5, 9, "X"]], '
    result = read(f'{both}"annotation": [[0, 4, "PER"]]}}\n{both}"annotation": null}}')
    assert result.shown == "Mira/B-PER sang/O | Mira sang"
    assert '"prediction" wasn\'t read' in result.notes
