"""Merging other people's work into a project. Their gold fills our unknowns, and replaces none."""

import dataclasses
from collections.abc import Sequence
from itertools import groupby

from workbench.actions.editing.presets import preset_for
from workbench.actions.editing.tagsets import describe_tags
from workbench.actions.team.copies import CopiedSentence, Copy
from workbench.actions.team.merge_plan import MergePlan
from workbench.actions.team.merge_report import MergeReport
from workbench.corpus.progress import Progress
from workbench.corpus.records import Place
from workbench.corpus.sentences import Sentence
from workbench.corpus.text.words import SplitBy
from workbench.corpus.wording import counted
from workbench.store.database import BATCH, batches
from workbench.store.history import Change, Edit
from workbench.store.project import Project

_SAVING = "Saving the merge"


@dataclasses.dataclass(frozen=True, slots=True)
class Merged:
    """What a merge did. Its change's place is the first sentence that gained anything."""

    change: Change
    report: MergeReport


def preview_merge(
    project: Project, copies: Sequence[Copy], progress: Progress, *, add_sentences: bool = True
) -> MergePlan:
    """Nothing is saved. Where the copies differ and ours is unknown, the first one's is taken."""
    project.database.wait_for_edit(progress)
    return MergePlan(project, copies, progress, add_sentences=add_sentences)


def merge(project: Project, plan: MergePlan, progress: Progress) -> Merged:
    """Save a previewed merge as one edit. If the project has changed, it is worked out again."""
    copies = plan.copies
    what = copies[0].file if len(copies) == 1 else counted(len(copies), "file")
    with project.edit(f"Merge {what}", long=True) as edit:
        if plan.stamp != project.history.stamp():
            plan = MergePlan(project, copies, progress, add_sentences=plan.add_sentences)
        _save_tagsets(project, edit, plan)
        written = _save_text(project, edit, plan, progress)
        for name, sentences in plan.filled.items():
            layer = project.tagsets.layer(name)
            for number, batch in enumerate(batches([x for x in sentences if x not in written])):
                progress.stage(_SAVING, number * BATCH, len(sentences))
                gold = {one.id: one.tags[name] for one in batch}
                project.gold.write(edit, layer, gold, {one.id: one.origins[name] for one in batch})
        for name, versions in plan.conflicts.versions.items():
            for some in batches(list(versions)):
                progress.check()
                rows = {one.id: versions[one] for one in some}
                project.conflicts.write(edit, project.tagsets.layer(name), rows)
        for one in plan.marked:
            progress.check()
            project.text.mark(edit, [one.id], split=one.split, flagged=one.flagged, note=one.note)
        for person, returned in plan.returned.items():
            project.assignments.mark_returned(edit, [one.id for one in returned], person)
        changed = edit.change.sentence_ids
        edit.place = Place(next((x.id for x in plan.ours.sentences if x.id in changed), None))
        progress.check()
    return Merged(edit.change, plan.report)


def _save_tagsets(project: Project, edit: Edit, plan: MergePlan) -> None:
    tagsets = project.tagsets
    for copied in plan.ours.layers:
        if not copied.id:
            tagsets.add_layer(edit, copied.name, copied.kind)
        layer = tagsets.layer(copied.name)
        tagsets.add_tags(edit, layer, plan.new_tags[copied.name])
        if not copied.id and (preset := preset_for(layer.kind, copied.tags)):
            describe_tags(project, edit, layer, preset)


def _save_text(
    project: Project, edit: Edit, plan: MergePlan, progress: Progress
) -> set[CopiedSentence]:
    """Gives the new sentences their ids. Returns them: their gold is saved with them."""
    text, added = project.text, plan.text.added
    for _, group in groupby(added, lambda one: id(one.document)):
        sentences = list(group)
        document, last = sentences[0].document, text.last_document()
        if last is None or last[1] != document.name or sentences[0] is not added[0]:
            last = text.add_document(edit, document), document.name
        for batch in batches(sentences):
            progress.stage(_SAVING)
            ids = text.append(edit, [(last[0], _whole(one)) for one in batch])
            for one, id_ in zip(batch, ids, strict=True):
                one.id = id_
            project.identities.write(edit, {one.id: one.identity for one in batch if one.identity})
            for split in {one.split for one in batch if one.split}:
                text.mark(edit, [one.id for one in batch if one.split is split], split=split)
    for number, (old, new) in enumerate(plan.text.repairs):
        progress.stage(_SAVING, number, len(plan.text.repairs))
        identities = [one.identity for one in new if one.identity]
        whole, split_by = list(map(_whole, new)), new[0].text.split_by or SplitBy.REPAIR
        ids = project.repairs.replace(
            edit, [x.id for x in old], whole, identities, split_by=split_by
        )
        for one, id_ in zip(new, ids, strict=True):
            one.id = id_
    return {*added, *(one for _, new in plan.text.repairs for one in new)}


def _whole(sentence: CopiedSentence) -> Sentence:
    return dataclasses.replace(sentence.text, tags=sentence.tags, origins=sentence.origins)
