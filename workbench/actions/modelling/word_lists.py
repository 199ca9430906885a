"""Word lists (gazetteers) and patterns: loading one, and trying it on the project's text."""

from collections import Counter
from itertools import compress
from pathlib import Path

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.text.phrases import Phrases, longest_first, phrase_key
from workbench.corpus.wording import counted
from workbench.formats.phrase_lists import read_list
from workbench.store.project import Project
from workbench.tagging.features.patterns import search_words
from workbench.tagging.features.templates import Template

_TRIAL_SENTENCES = 2_000
_MOST_WORD_BYTES = 2 * 1024**2


def read_words(path: Path) -> list[str]:
    """The phrases of a list that is short enough to be edited."""
    if path.exists() and (not path.is_file() or path.stat().st_size > _MOST_WORD_BYTES):
        raise WorkbenchError(
            f"{path.name} is over 2 MB, which is too long to edit here. Choose "
            '"Add a list of phrases" in the Layer menu instead.'
        )
    return read_list(path, Progress()).phrases


def try_on_text(project: Project, template: Template, progress: Progress) -> str:
    """Which of the project's words a word list or a pattern picks out. None is an error."""
    ids = project.text.outline().ids
    sentences = project.views.scan(None, ids[:_TRIAL_SENTENCES], progress, "")
    if template.kind == "pattern":
        counts = Counter(word for sentence in sentences for word in sentence.tokens)
        words = [word for word, _ in counts.most_common()]
        found = list(compress(words, search_words(template.pattern, words)))
    else:
        phrases = Phrases([map(phrase_key, template.words)])
        counts = Counter(
            " ".join(sentence.tokens[start:end])
            for sentence in sentences
            for start, end, _ in longest_first(phrases.find(sentence.tokens))
        )
        found = [words for words, _ in counts.most_common()]
    where = (
        f"the first {_TRIAL_SENTENCES:,} sentences" if len(ids) > _TRIAL_SENTENCES else "the text"
    )
    if not found:
        raise WorkbenchError(f"Matches no word in {where}.")
    examples = ", ".join(word[:24] for word in found[:6]) + (", …" if len(found) > 6 else "")
    noun = "phrase" if any(" " in words for words in found) else "word"
    return f"Matches {counted(len(found), noun)} in {where}: {examples}"
