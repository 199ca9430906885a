"""What a team does, in a few words each."""

from tests.corpus_builder import sentence, written
from workbench.actions.editing.origins import own_origin
from workbench.actions.team.conflicts import list_conflicts
from workbench.actions.team.copies import read_copies
from workbench.actions.team.handing_out import Part, PartOptions, hand_out
from workbench.actions.team.merging import merge, preview_merge
from workbench.corpus.origins import Method
from workbench.corpus.progress import Progress
from workbench.corpus.spans import LEVEL
from workbench.store.opening import open_project


def handed(project, person="Ana", ids=None, **options):
    """A part, open for writing."""
    path = project.path.with_name(f"{person.lower()}.workbench")
    chosen = project.text.outline().ids if ids is None else project.text.outline().ids[ids]
    hand_out(project, [Part(path, chosen, person)], PartOptions(**options), Progress())
    return open_project(path)


def tag(project, number, line, layer="pos"):
    """Set the gold of the sentence at this place, from 0, as `word/TAG`. `+` joins levels."""
    id_, tagged = int(project.text.outline().ids[number]), sentence(line, layer)
    assert project.text.tokens([id_])[id_] == tagged.tokens
    with project.edit("Tag") as edit:
        gold = {id_: tuple(x and x.replace("+", LEVEL) for x in tagged.tags[layer])}
        project.gold.write(edit, project.tagsets.layer(layer), gold, own_origin(Method.TYPED))


def merged(project, *others, **options):
    """Merges projects or paths, and gives the report."""
    paths = [getattr(other, "path", other) for other in others]
    plan = preview_merge(project, read_copies(paths, Progress(), project), Progress(), **options)
    return merge(project, plan, Progress()).report


def lines(project, layer="pos"):
    ids = project.text.outline().ids.tolist()
    return [written(project, project.tagsets.layer(layer), id_).replace(LEVEL, "+") for id_ in ids]


def conflicts(project, layer="pos"):
    return list_conflicts(project, project.tagsets.layer(layer), Progress())


def listed(project, layer="pos"):
    """The open conflicts, each as our words, our values and each person's."""
    return [
        (
            " ".join(one.words),
            one.gold,
            {version.person: version.theirs for version in one.versions},
        )
        for one in conflicts(project, layer)
    ]
