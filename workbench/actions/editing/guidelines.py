"""A layer's annotation guidelines: a text in Markdown, and gold examples pinned to its tags."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.limits import MAX_GUIDELINE_CHARACTERS, MAX_PINNED_EXAMPLES
from workbench.corpus.records import Annotated, Layer, Place
from workbench.corpus.spans import spans_at
from workbench.corpus.wording import quoted
from workbench.store.history import Change, Edit
from workbench.store.project import Project

_TEXT, _EXAMPLES = "guidelines", "examples"
_CONTEXT = 12  # tokens on each side of an example


@dataclass(frozen=True, slots=True)
class PinnedExample:
    """Some words with their label. It keeps its own text, so it outlives its sentence."""

    label: str
    before: str
    words: str
    after: str
    sentence_id: int = 0
    """0 if it came from another project."""
    token: int = 0

    @property
    def wording(self) -> tuple[str, str, str, str]:
        return self.label, self.before, self.words, self.after


def guidelines_of(project: Project, layer: Layer) -> str:
    return project.layer_settings.get(layer, _TEXT, str) or ""


def set_guidelines(project: Project, layer: Layer, text: str) -> Change:
    with project.edit(
        f"Change the guidelines of {quoted(layer.name)}", Place(layer_id=layer.id)
    ) as edit:
        write_guidelines(project, edit, layer, text)
    return edit.change


def write_guidelines(project: Project, edit: Edit, layer: Layer, text: str) -> None:
    if len(text) > MAX_GUIDELINE_CHARACTERS:
        raise WorkbenchError(
            f"Guidelines can have at most {MAX_GUIDELINE_CHARACTERS:,} characters, and these have "
            f"{len(text):,}. Shorten them."
        )
    project.tagsets.require(layer)
    project.layer_settings.set(edit, layer, _TEXT, text if text.strip() else None)


def pinned_examples(project: Project, layer: Layer) -> list[PinnedExample]:
    """They follow a tag that is renamed or merged. Those of a deleted tag are left out."""
    names, found = project.tagsets.codes(layer).names, []
    for stored in project.layer_settings.get(layer, _EXAMPLES, list) or ():
        match stored:
            case [key, str(before), str(words), str(after), int(id_), int(token)]:
                if label := names.get(key) if isinstance(key, int) else str(key):
                    found.append(PinnedExample(label, before, words, after, id_, token))
    return found


def examples_at(layer: Layer, sentence: Annotated, token: int) -> list[PinnedExample]:
    """What could be pinned at a token: its gold tag or text, or each of its features or spans."""
    return list(dict.fromkeys(_examples_at(layer, sentence, token)))


def place_of(project: Project, layer: Layer, example: PinnedExample) -> tuple[Place | None, bool]:
    """Where the example's words still are, if anywhere, and whether their gold is now another."""
    for sentence in project.views.annotated(layer, [example.sentence_id]):
        if " ".join(sentence.tokens[example.token :]).startswith(example.words):
            now = examples_at(layer, sentence, example.token)
            same = any((each.label, each.words) == (example.label, example.words) for each in now)
            return Place(sentence.id, example.token, layer.id), not same
    return None, False


def pin(project: Project, layer: Layer, example: PinnedExample) -> Change:
    title = f"Pin {quoted(example.words)} as an example of {example.label}"
    with project.edit(title, Place(example.sentence_id, example.token, layer.id)) as edit:
        write_examples(project, edit, layer, [*pinned_examples(project, layer), example])
    return edit.change


def unpin(project: Project, layer: Layer, example: PinnedExample) -> Change:
    with project.edit(f"Unpin {quoted(example.words)}", Place(layer_id=layer.id)) as edit:
        left = [each for each in pinned_examples(project, layer) if each != example]
        write_examples(project, edit, layer, left)
    return edit.change


def write_examples(
    project: Project, edit: Edit, layer: Layer, examples: Iterable[PinnedExample]
) -> None:
    """Of two with the same words, the first is kept."""
    ids = project.tagsets.codes(layer).ids
    rows: dict[object, list[object]] = {}
    for each in examples:
        label, *words = each.wording
        rows.setdefault(each.wording, [ids.get(label, label), *words, each.sentence_id, each.token])
    if len(rows) > MAX_PINNED_EXAMPLES:
        raise WorkbenchError(f"A layer can have at most {MAX_PINNED_EXAMPLES:,} pinned examples.")
    project.layer_settings.set(edit, layer, _EXAMPLES, list(rows.values()) or None)


def _examples_at(layer: Layer, sentence: Annotated, token: int) -> Iterator[PinnedExample]:
    def around(label: str, start: int, end: int) -> PinnedExample:
        tokens = sentence.tokens
        parts = tokens[max(start - _CONTEXT, 0) : start], tokens[start:end], tokens[end:][:_CONTEXT]
        before, words, after = map(" ".join, parts)
        return PinnedExample(label, before, words, after, sentence.id, start)

    if (value := sentence.gold[token]) is None:
        return
    spans = [] if layer.kind.per_token else spans_at(sentence.gold, token)
    yield from (around(span.tag, span.start, span.end) for span in spans)
    if not spans:
        yield from (
            around(label, token, token + 1) for label in layer.kind.entries(value) or [value]
        )
