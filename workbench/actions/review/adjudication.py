"""Adjudication: the ways to settle a dispute. Each is one undo step."""

from dataclasses import replace

from workbench.actions.editing.annotate import set_tag
from workbench.actions.editing.origins import own_origin
from workbench.actions.editing.tagsets import tag_for
from workbench.actions.modelling.models import LoadedModels
from workbench.actions.modelling.retag import redecode
from workbench.actions.review.disputes import Dispute
from workbench.corpus.alignment import changed_tokens
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.origins import Method, Origin
from workbench.corpus.people import Person
from workbench.corpus.records import Annotated, Layer, LayerSpec, Place
from workbench.corpus.sentences import Sentence, Tags, Tokens
from workbench.corpus.versions import Version
from workbench.corpus.wording import quoted
from workbench.formats import repair
from workbench.store.history import Change, Edit
from workbench.store.project import Project


def take_proposal(
    project: Project, layer: Layer, dispute: Dispute, models: LoadedModels = None
) -> Change:
    """Make the proposed tags gold. One that is new joins the tagset."""
    title = f"Change {_words(dispute)} to {layer.kind.describe(dispute.proposed)}"
    with project.edit(title, Place(dispute.sentence_id, dispute.start, layer.id)) as edit:
        gold = _gold_now(project, layer, dispute)
        project.gold.write(
            edit,
            layer,
            {dispute.sentence_id: layer.kind.with_values(gold, dispute.start, dispute.proposed)},
            own_origin(Method.TYPED),
        )
    return redecode(project, models, edit.change)


def take_version(
    project: Project, layer: Layer, dispute: Dispute, models: LoadedModels, version: Version
) -> Change:
    """Make one person's version gold. If they cut it into other tokens, those replace ours."""
    if not version.fits:
        raise WorkbenchError(
            f"{version.person} has other sentence breaks or other text here, so that version "
            "can't be taken. Repair the text on the Annotate page, or keep yours."
        )
    id_, start = dispute.sentence_id, dispute.start
    title = f"Take {_words(dispute)} from {version.person}"
    with project.edit(title, Place(id_, start, layer.id)) as edit:
        _gold_now(project, layer, dispute)
        taken = {layer: version}
        for other in project.conflicts.layers() if version.words else ():
            for one in project.conflicts.read(other, [id_]).get(id_, ()):
                if (one.person, one.start, one.words) == (version.person, start, version.words):
                    taken.setdefault(other, one)
        for each in taken:
            _close_conflicts(project, edit, each, dispute)
        if version.words:
            _retokenise(project, edit, dispute, version.words)
        sentence = project.text.sentence(id_)
        origin = Origin(Method.ADJUDICATED, Person(version.person), merged=True)
        for each, one in taken.items():
            gold = each.kind.with_values(sentence.tags_on(each.name), start, one.theirs)
            project.gold.write(edit, each, {id_: gold}, origin)
    return redecode(project, models, edit.change)


def keep_gold(
    project: Project, layer: Layer, dispute: Dispute, models: LoadedModels = None
) -> Change:
    """Stand by the disputed gold, putting it back if need be. It is suspected no more."""
    title = f"Keep {_words(dispute)} as {layer.kind.describe(dispute.gold)}"
    with project.edit(title, Place(dispute.sentence_id, dispute.start, layer.id)) as edit:
        gold = _gold_now(project, layer, dispute)
        kept = layer.kind.with_values(gold, dispute.start, dispute.gold)
        project.gold.write(edit, layer, {dispute.sentence_id: kept}, own_origin(Method.TYPED))
        _close_conflicts(project, edit, layer, dispute)
        for index in range(dispute.start, dispute.end):
            if tag := kept[index]:
                place = Place(dispute.sentence_id, index)
                project.gold.dismiss(edit, layer, place, dispute.tokens[index], tag)
    return redecode(project, models, edit.change) if edit.change.of_gold else edit.change


def settle_as(
    project: Project, layer: Layer, dispute: Dispute, models: LoadedModels, label: str
) -> Change:
    """Give the disputed tokens a label of the user's choice, which may be the one they had."""
    if layer.kind.describe(dispute.gold, dispute.words) == label:
        return keep_gold(project, layer, dispute, models)
    if dispute.stored:
        tag = tag_for(project, layer, label)
        title = f"Change {_words(dispute)} to {layer.kind.spoken_label(tag)}"
        with project.edit(title, Place(dispute.sentence_id, dispute.start, layer.id)) as edit:
            gold = _gold_now(project, layer, dispute)
            gold = layer.kind.tagged(gold, dispute.start, dispute.end, tag)
            project.gold.write(edit, layer, {dispute.sentence_id: gold}, own_origin(Method.TYPED))
            _close_conflicts(project, edit, layer, dispute)
        return redecode(project, models, edit.change)
    seen = Annotated(dispute.sentence_id, dispute.tokens, (), (), ())
    return set_tag(project, layer, seen, dispute.start, dispute.end, label, models)


def _close_conflicts(project: Project, edit: Edit, layer: Layer, dispute: Dispute) -> None:
    ids = [dispute.sentence_id] if dispute.stored else []
    for id_, versions in project.conflicts.read(layer, ids).items():
        closed = [replace(one, settled=True) if dispute.meets(one) else one for one in versions]
        project.conflicts.write(edit, layer, {id_: closed})


def _retokenise(project: Project, edit: Edit, dispute: Dispute, words: Tokens) -> None:
    layers = [LayerSpec(layer.name, layer.kind) for layer in project.tagsets.layers()]
    sentence, start = project.text.sentence(dispute.sentence_id), dispute.start
    for mine, new in reversed(changed_tokens(dispute.words, words)):
        sentence = _replaced(sentence, start + mine.start, start + mine.stop, new, layers)
        project.repairs.replace(edit, [dispute.sentence_id], [sentence])


def _replaced(
    sentence: Sentence, start: int, end: int, new: Tokens, layers: list[LayerSpec]
) -> Sentence:
    """Words that don't spell a token, as "de el" doesn't "del", make a multiword token of it."""
    met = [x for x in repair.multiword_tokens(sentence) if x.start < end and start < x.end]
    if met == [(start, end, *new)]:
        return repair.undo_multiword(sentence, start, layers)
    old = " ".join(sentence.tokens[start:end]).split()
    if not met and len(old) == 1 < len(new) and old[0] != "".join(new):
        return repair.make_multiword(sentence, start, new, layers)
    if end - start > 1:
        sentence = repair.merge_tokens(sentence, start, end, layers)
    if len(new) > 1:
        return repair.split_token(sentence, start, new, layers)
    return repair.edit_token(sentence, start, new[0])


def _gold_now(project: Project, layer: Layer, dispute: Dispute) -> Tags:
    if dispute.void:
        raise WorkbenchError("The tagset has changed since this was listed, so nothing was tagged.")
    now = project.views.annotated(layer, [dispute.sentence_id])
    if not now or now[0].tokens != dispute.tokens:
        raise WorkbenchError("The sentence has changed since it was listed, so nothing was tagged.")
    return now[0].gold


def _words(dispute: Dispute) -> str:
    return quoted(" ".join(dispute.words), 30)
