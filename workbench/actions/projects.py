"""A project as a whole: making one, and saying what it holds."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from workbench.actions.modelling.model_facts import facts_of
from workbench.corpus.records import Layer, Split
from workbench.store import schema
from workbench.store.backups import Backup
from workbench.store.opening import create_project, open_project, restore_backup
from workbench.store.project import Project
from workbench.store.views import Selection


@contextmanager
def new_project(path: Path) -> Iterator[Project]:
    """A project to fill. If filling it fails, no empty file is left behind."""
    with create_project(path) as project:
        try:
            yield project
        except BaseException:
            project.database.close()
            with suppress(OSError):
                path.unlink()
            raise


def describe_project(project: Project) -> dict[str, Any]:
    outline = project.text.outline()
    return {
        "format_version": int(schema.FORMAT_VERSION),
        "documents": len(set(outline.document_ids.tolist())),
        "sentences": len(outline),
        "tokens": int(outline.lengths.sum()),
        "splits": {
            split.value: count
            for split in Split
            if (count := len(project.views.ids(None, Selection(split=split))))
            or split is not Split.BLIND
        },
        "layers": [_describe_layer(project, layer) for layer in project.tagsets.layers()],
        **({"tokeniser": True} if project.tokenisers.exists() else {}),
    }


def _describe_layer(project: Project, layer: Layer) -> dict[str, Any]:
    active = project.models.active_id(layer)
    models = [
        {"name": stored.name, "active": stored.id == active, **facts_of(stored).score_data()}
        for stored in project.models.on(layer)
    ]
    lists = [
        {"name": one.name, "entries": one.entries, "tags": [*filter(None, dict.fromkeys(one.tags))]}
        for one in project.lists.on(layer)
    ]
    return {
        "name": layer.name,
        "kind": layer.kind.name,
        "tags": [tag.name for tag in project.tagsets.tags(layer)],
        "gold_tokens": project.gold.tokens(layer),
        "done_sentences": project.gold.done(layer),
        "models": models,
        **({"lists": lists} if lists else {}),
    }


def restore_project(path: Path, backup: Backup, who: str) -> Project:
    """Put a backup in the project's place, and open it."""
    restore_backup(path, backup.path, who)
    return open_project(path, who)
