"""Label Studio's JSON export of tasks."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from workbench.corpus.wording import quoted
from workbench.formats.contents import Export, OpenedFile
from workbench.formats.io.input_file import InputFile
from workbench.formats.io.json_records import Record, described, json_text
from workbench.formats.notes import Notes
from workbench.formats.options import ReadOptions
from workbench.formats.standoff import json_spans
from workbench.formats.standoff.passages import CharSpan, Passage, covers, extents
from workbench.formats.standoff.records import passages_of, read_records, read_span


def read(file: InputFile, options: ReadOptions) -> OpenedFile:
    return read_records(file, options, _parse)


def _parse(file: InputFile, options: ReadOptions, line: int, task: Record) -> Passage:
    data, notes = task.get("data"), file.notes
    if not isinstance(data, dict):
        if "text" in task:  # The short export, JSON-MIN.
            return json_spans.parse(file, options, line, task)
        raise file.error(line, 'a task with its text under "data"', described(task))
    annotation = _gold_annotation(file, line, task, notes)
    results = _objects(file, line, annotation or {}, "result")
    labelled = [result for result in results if _is_span(result)]
    for result in results:
        if not _is_span(result):
            kind = quoted(str(result.get("type")))
            notes.add("A result that isn't a span of text was left out", f"{kind} on line {line}")
    key = _text_key(file, line, data, labelled, options.text_key)
    marks = []
    for result in labelled:
        if result.get("to_name") == labelled[0].get("to_name"):
            marks += _marks(file, options, line, result)
        else:
            notes.on_line(line, f"Only the spans on the text {quoted(key)} were read")
    text, meta = data[key], task["meta"] if isinstance(task.get("meta"), dict) else {}
    tokens = extents(meta.get("tokens"), len(text))
    unknown = extents(meta.get("unknown"), len(text)) or ()
    sentences = [tokens] if tokens and covers(tokens, text) else None
    fields = {name: value for name, value in data.items() if name != key}
    passage = Passage(text, marks, unknown, sentences, line, {}, meta.get("document"), fields)
    # An annotation of choices alone doesn't say that the text has no spans.
    is_gold = annotation is not None and (labelled or not results)
    return passage if is_gold else passage.without_spans()


def _objects(file: InputFile, line: int, record: Record, key: str) -> list[Record]:
    value = record.get(key) or []
    if not isinstance(value, list) or not all(isinstance(item, dict) for item in value):
        raise file.error(line, f"a list of objects under {quoted(key)}", described(value))
    return value


def _gold_annotation(file: InputFile, line: int, task: Record, notes: Notes) -> Record | None:
    """The one marked as ground truth, or else the first that wasn't cancelled."""
    made = _objects(file, line, task, "annotations" if "annotations" in task else "completions")
    done = [one for one in made if not (one.get("was_cancelled") or one.get("skipped"))]
    if len(done) < len(made):
        notes.on_line(line, "A cancelled annotation isn't gold, and was left out")
    if task.get("predictions") and not done:
        notes.on_line(line, "Predictions aren't gold, and were left out")
    done.sort(key=lambda one: not one.get("ground_truth"))
    if len(done) > 1:
        remark = "Of a task's several annotations, the ground truth or else the first was read"
        notes.on_line(line, remark)
    return done[0] if done else None


def _is_span(result: Record) -> bool:
    value = result.get("value")
    return isinstance(value, dict) and "labels" in value and {"start", "end"} <= value.keys()


def _text_key(
    file: InputFile, line: int, data: Record, results: list[Record], chosen: str | None
) -> str:
    texts = {k: v for k, v in data.items() if isinstance(v, str) and chosen in (None, k)}
    if not texts:
        raise file.error(line, 'a text under "data"', described(data))
    target, quote = None, None
    if results:
        target, quote = results[0].get("to_name"), results[0]["value"].get("text")

    def likelihood(key: str) -> tuple[bool, bool, bool, int]:
        holds_span = isinstance(quote, str) and quote in texts[key]
        return key == target, holds_span, key == "text", len(texts[key])

    return max(texts, key=likelihood)


def _marks(file: InputFile, options: ReadOptions, line: int, result: Record) -> list[CharSpan]:
    """Each control of the labelling interface has a layer of its own."""
    value, layer = result["value"], str(result.get("from_name") or "").strip() or "label"
    tags: Any = value["labels"]
    if tags == []:
        file.notes.on_line(line, "A span without a label was left out")
    spans = (
        read_span(file, options, line, value["start"], value["end"], tag, value.get("text"))
        for tag in (tags if isinstance(tags, list) else [tags])
    )
    return [replace(span, layer=layer) for span in spans]


def write(export: Export) -> Iterator[str]:
    """One task a sentence. Label Studio passes `meta` through, so the tokens go there."""
    opening = "[\n"
    for passage in passages_of(export):
        results = [
            {"id": f"span{number}", "from_name": "label", "to_name": "text", "type": "labels"}
            | {"value": {"start": m.start, "end": m.end, "text": m.text, "labels": [m.tag]}}
            for number, m in enumerate(passage.marks, 1)
        ]
        untouched = passage.is_untouched
        meta = {
            "tokens": passage.tokens,
            "unknown": None if untouched else passage.unknown,
            "document": passage.document,
        }
        task = {
            "data": {**passage.fields, "text": passage.text},
            "annotations": [] if untouched else [{"result": results}],
            "meta": {key: value for key, value in meta.items() if value},
        }
        yield opening + json_text(task)
        opening = ",\n"
    yield "[]\n" if opening == "[\n" else "\n]\n"
