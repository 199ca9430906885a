"""Finding a sentence by the id that its file gave it, such as CoNLL-U's `sent_id`."""

import re

from workbench.corpus.progress import Progress
from workbench.formats.kept import sentence_id
from workbench.store.database import BATCH, batches
from workbench.store.project import Project

_NEVER_ESCAPED = re.compile("[A-Za-z0-9_.:-]+")


def sentence_with_id(project: Project, name: str, progress: Progress) -> int | None:
    """The first that has it. Long work."""
    ids = project.text.outline().ids.tolist()
    # Parsing what was kept of a sentence is slow, and pointless if this isn't somewhere in it.
    part = max(_NEVER_ESCAPED.findall(name), key=len, default="")
    for number, batch in enumerate(batches(ids)):
        progress.stage("Reading", number * BATCH, len(ids))
        for id_, sentence in project.text.sentences(batch, ()).items():
            if sentence.source and part in sentence.source.data and sentence_id(sentence) == name:
                return id_
    return None
