"""Mending tokens and sentences. The tags of other tokens survive, on every layer."""

from collections.abc import Callable, Sequence

from workbench.actions.modelling.models import LoadedModels
from workbench.actions.modelling.retag import redecode
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.records import LayerSpec, Place
from workbench.corpus.sentences import Sentence
from workbench.corpus.wording import quoted
from workbench.formats import repair
from workbench.store.history import Change
from workbench.store.project import Project


def edit_token(
    project: Project, sentence_id: int, index: int, text: str, models: LoadedModels = None
) -> Change:
    def mend(sentence: Sentence) -> tuple[str, Sentence]:
        mended = repair.edit_token(sentence, index, text)
        return f"Change {quoted(sentence.tokens[index])} to {quoted(mended.tokens[index])}", mended

    return _rewrite(project, Place(sentence_id, index), mend, models)


def split_token(
    project: Project,
    sentence_id: int,
    index: int,
    parts: Sequence[str],
    models: LoadedModels = None,
) -> Change:
    def mend(sentence: Sentence) -> tuple[str, Sentence]:
        mended = repair.split_token(sentence, index, parts, _layers(project))
        return f"Split {quoted(sentence.tokens[index])}", mended

    return _rewrite(project, Place(sentence_id, index), mend, models)


def split_as_typed(
    project: Project,
    sentence_id: int,
    index: int,
    parts: Sequence[str],
    models: LoadedModels = None,
) -> Change:
    """Parts that don't spell the token, as "de el" doesn't "del", make a multiword token of it."""
    tokens = project.text.tokens([sentence_id]).get(sentence_id, ())
    pieces = "".join(tokens[index : index + 1]).split()
    respelled = len(pieces) == 1 and pieces[0] != "".join(parts)
    split = make_multiword if respelled else split_token
    return split(project, sentence_id, index, parts, models)


def make_multiword(
    project: Project,
    sentence_id: int,
    index: int,
    words: Sequence[str],
    models: LoadedModels = None,
) -> Change:
    """Split a token into the words that it stands for. The text stays as it is written."""

    def mend(sentence: Sentence) -> tuple[str, Sentence]:
        mended = repair.make_multiword(sentence, index, words, _layers(project))
        return f"Split {quoted(sentence.tokens[index])} into {quoted(' '.join(words))}", mended

    return _rewrite(project, Place(sentence_id, index), mend, models)


def undo_multiword(
    project: Project, sentence_id: int, index: int, models: LoadedModels = None
) -> Change:
    """The multiword token that this word is in becomes one token again."""
    found = repair.multiword_tokens(project.text.sentence(sentence_id))
    start = next((x.start for x in found if x.start <= index < x.end), index)

    def mend(sentence: Sentence) -> tuple[str, Sentence]:
        mended = repair.undo_multiword(sentence, index, _layers(project))
        return f"Rejoin {quoted(mended.tokens[start])}", mended

    return _rewrite(project, Place(sentence_id, start), mend, models)


def merge_tokens(
    project: Project, sentence_id: int, start: int, end: int, models: LoadedModels = None
) -> Change:
    """Tokens `start` up to but not including `end` become one."""

    def mend(sentence: Sentence) -> tuple[str, Sentence]:
        mended = repair.merge_tokens(sentence, start, end, _layers(project))
        return f"Merge {quoted(' '.join(sentence.tokens[start:end]))}", mended

    return _rewrite(project, Place(sentence_id, start), mend, models)


def split_sentence(
    project: Project, sentence_id: int, before: int, models: LoadedModels = None
) -> Change:
    """Token `before` starts a new sentence."""
    with project.edit("") as edit:
        sentence = project.text.sentence(sentence_id)
        first, second = repair.split_sentence(sentence, before, _layers(project))
        project.repairs.replace(edit, [sentence_id], [first, second])
        edit.title = f"Split the sentence before {quoted(second.tokens[0])}"
        edit.place = Place(sentence_id, before - 1)
    return redecode(project, models, edit.change)


def join_with_next(project: Project, sentence_id: int, models: LoadedModels = None) -> Change:
    """The joined sentence has the notes of both, and a flag if either had one."""
    with project.edit("") as edit:
        first = project.text.sentence(sentence_id)
        outline = project.text.outline()
        at = outline.index(sentence_id) or 0
        if at + 1 == len(outline) or outline.document_ids[at + 1] != outline.document_ids[at]:
            raise WorkbenchError("This sentence ends its document, so there is none to join it to.")
        next_id = int(outline.ids[at + 1])
        joined = repair.join_sentences(first, project.text.sentence(next_id), _layers(project))
        project.repairs.replace(edit, [sentence_id, next_id], [joined])
        edit.title = f"Join sentences {at + 1:,} and {at + 2:,}"
        edit.place = Place(sentence_id, len(first.tokens) - 1)
    return redecode(project, models, edit.change)


def _rewrite(
    project: Project,
    place: Place,
    mend: Callable[[Sentence], tuple[str, Sentence]],
    models: LoadedModels,
) -> Change:
    assert place.sentence_id is not None
    with project.edit("", place) as edit:
        sentence = project.text.sentence(place.sentence_id)
        edit.title, mended = mend(sentence)
        if mended != sentence:
            project.repairs.replace(edit, [place.sentence_id], [mended])
    return redecode(project, models, edit.change)


def _layers(project: Project) -> list[LayerSpec]:
    return [LayerSpec(layer.name, layer.kind) for layer in project.tagsets.layers()]
