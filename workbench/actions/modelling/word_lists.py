"""Word lists (gazetteers) and patterns: loading one, and trying it on the project's text."""

from collections import Counter
from contextlib import closing
from pathlib import Path

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.wording import counted
from workbench.formats.io.input_file import InputFile
from workbench.store.project import Project
from workbench.tagging.features.patterns import search_words
from workbench.tagging.features.templates import Template

_TRIAL_SENTENCES = 2_000
_MOST_WORD_BYTES = 2 * 1024**2


def read_words(path: Path) -> list[str]:
    """One a line, in any encoding that an import would read."""
    with closing(InputFile(path)) as file:
        if file.size > _MOST_WORD_BYTES or not file.seekable:
            raise WorkbenchError(
                f"{path.name} is over 2 MB, which is too long to edit here. Name it in a "
                'feature set\'s TOML instead: file = "words.txt".'
            )
        return [word for line in file.lines() if (word := line.strip())]


def try_on_text(project: Project, template: Template, progress: Progress) -> str:
    """Which of the project's words a word list or a pattern picks out."""
    ids = project.text.outline().ids
    sentences = project.views.scan(None, ids[:_TRIAL_SENTENCES], progress, "")
    counts = Counter(word for sentence in sentences for word in sentence.tokens)
    words = [word for word, _ in counts.most_common()]
    if template.kind == "pattern":
        fits = search_words(template.pattern, words)
    else:
        listed = {word.casefold() for word in template.words}
        fits = [word.casefold() in listed for word in words]
    found = [word for word, fit in zip(words, fits, strict=True) if fit]
    where = (
        f"the first {_TRIAL_SENTENCES:,} sentences" if len(ids) > _TRIAL_SENTENCES else "the text"
    )
    if not found:
        return f"Matches no word in {where}."
    examples = ", ".join(word[:24] for word in found[:6]) + (", …" if len(found) > 6 else "")
    return f"Matches {counted(len(found), 'word')} in {where}: {examples}"
