"""Go to a sentence by its number, by the id that its file gave it, or by its document."""

from functools import partial

from PySide6.QtWidgets import QWidget

from workbench.actions.search.sentence_ids import sentence_with_id
from workbench.corpus.records import Place
from workbench.corpus.wording import counted, quoted
from workbench.gui.jobs import Task
from workbench.gui.widgets.picker import Choice, Picker, matching
from workbench.gui.workspace import Workspace

_MOST_DIGITS = 12


def ask_where(workspace: Workspace, over: QWidget) -> None:
    project, outline = workspace.project, workspace.project.text.outline()
    numbers = f"1 to {len(outline):,}"

    def go(sentence_id: int) -> None:
        workspace.navigation.go_to(Place(sentence_id))

    def go_to_document(id_: int) -> None:
        go(int(outline.ids[outline.document_ids == id_][0]))

    def look_for(name: str) -> None:
        def done(found: int | None) -> None:
            if found is None:
                words = f"No sentence has the id {quoted(name)}. Their numbers run from {numbers}."
                workspace.notices.say(words)
            else:
                go(found)

        work = partial(sentence_with_id, project, name)
        workspace.start(Task(work, done, key="sentence id", title="Looking for the sentence"))

    documents = [
        Choice(
            each.name or "Untitled",
            partial(go_to_document, each.id),
            keys=f"document of {counted(each.sentences, 'sentence')}",
        )
        for each in project.views.documents(None)
    ]

    def offer(typed: str) -> list[Choice]:
        name, choices = typed.strip(), matching(documents, typed)
        digits = name.replace(",", "")
        if name:
            choices.append(
                Choice(f"The sentence with the id {quoted(name)}", partial(look_for, name))
            )
        if digits.isdecimal() and len(digits) < _MOST_DIGITS and 1 <= int(digits) <= len(outline):
            id_ = int(outline.ids[int(digits) - 1])
            words = " ".join(project.text.tokens([id_]).get(id_, ())[:20])
            choices.insert(0, Choice(f"Sentence {int(digits):,}", partial(go, id_), words))
        return choices

    Picker(over, f"A number from {numbers}, a sent_id, or a document's name", offer)
