"""The sample projects that ship with the program."""

import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from workbench.actions.editing.presets import presets
from workbench.actions.modelling.retag import retag
from workbench.actions.modelling.training import train_layer
from workbench.actions.projects import new_project
from workbench.actions.transfer.importing import Importer
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import KINDS
from workbench.corpus.progress import Progress
from workbench.corpus.records import Split
from workbench.corpus.shipped import shipped
from workbench.corpus.wording import quoted
from workbench.formats.options import ReadOptions
from workbench.store.project import Project
from workbench.tagging.features.templates import load_feature_set
from workbench.tagging.settings import Settings


@dataclass(frozen=True, slots=True)
class Sample:
    name: str
    title: str
    summary: str
    things_to_try: tuple[str, ...]
    credit: str


def samples() -> list[Sample]:
    return [
        Sample(name, data["title"], data["summary"], tuple(data["try"]), data["credit"])
        for name, data in _recipes().items()
    ]


def sample_of(project: Project) -> Sample | None:
    """The sample that a project was made from, if any."""
    name = project.recall("sample")
    return next((sample for sample in samples() if sample.name == name), None)


def make_sample(name: str, path: Path, progress: Progress) -> None:
    """Create a project, and close it again. Long work: some samples come with trained models."""
    recipes = _recipes()
    if name not in recipes:
        raise WorkbenchError(f"There is no sample {quoted(name)}. There are: {', '.join(recipes)}.")
    recipe, folder = recipes[name], shipped("sample_projects") / name
    with new_project(path) as project:
        with project.edit("Make the sample") as edit:
            for entry in recipe["layers"]:
                layer = project.tagsets.add_layer(edit, entry["name"], KINDS[entry["kind"]])
                if "tagset" in entry:
                    project.tagsets.add_tags(edit, layer, presets()[entry["tagset"]].tags)
            importer, layer = Importer(project, edit), project.tagsets.layers()[0]
            for file in recipe["files"]:
                options = {
                    ".slash": ReadOptions("slash", "utf-8", layer.name),
                    ".txt": ReadOptions("text", "utf-8", text_mode="tokenised"),
                    ".conllu": ReadOptions("conllu", "utf-8"),
                }[Path(file["path"]).suffix]
                split = Split(file["split"]) if "split" in file else None
                importer.add(folder / file["path"], options, progress, split, file["title"])
            # CoNLL-U brings a layer for XPOS, even when its column is empty.
            for unwanted in project.tagsets.layers()[len(recipe["layers"]) :]:
                project.tagsets.change_layer(edit, unwanted, removed=True)
        project.history.forget()
        project.remember("sample", name)
        model = None
        for entry in recipe.get("models", ()):
            values = dict(entry["settings"])
            if "features" in values:
                values["features"] = load_feature_set(folder / values["features"])
            model = train_layer(project, layer, Settings(**values), progress, name=entry["name"])
        if model is not None:
            retag(project, model, progress)


def _recipes() -> dict[str, dict[str, Any]]:
    found = {
        path.parent.name: tomllib.loads(path.read_text(encoding="utf-8"))
        for path in shipped("sample_projects").glob("*/sample.toml")
    }
    return dict(sorted(found.items(), key=lambda item: item[1]["position"]))
