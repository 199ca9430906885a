"""Documents, filters, flags, notes and sets."""

from workbench.corpus.records import Place, Split


def listed(user):
    return user.page.rows.ids.tolist()


def test_documents_show_their_progress_and_one_can_be_chosen(user, canvas):
    user.click(user.page.bar.documents)
    assert [(choice.name, choice.keys) for choice in user.picker.choices] == [
        ("All documents", "12 / 16"),
        ("Tagged", "12 / 12"),
        ("Untagged", "0 / 4"),
    ]
    user.type("unt\n")
    assert listed(user) == [13, 14, 15, 16]
    assert user.focus() is canvas


def test_a_finished_sentence_stays_listed_until_the_filter_is_chosen_again(user):
    user.page.bar.shown.setFocus()
    user.press("Down")
    assert listed(user) == [13, 14, 15, 16]
    user.press("Shift+End")
    user.type("x\n")
    assert listed(user) == [13, 14, 15, 16]
    user.command("Show: done")
    assert listed(user) == list(range(1, 14))


def test_a_flag_and_a_note_are_kept_and_found(user, canvas):
    user.press("Ctrl+B", "Ctrl+Shift+N")
    user.type("ask <b>Kim</b>\n")
    user.command("Show: flagged")
    assert listed(user) == [13]
    assert canvas.sentence.note == "ask <b>Kim</b>"


def test_an_empty_filter_offers_the_way_back(user):
    user.command("Show: flagged")
    assert not user.page.canvas.isVisible()
    user.click_button("Show all sentences")
    assert len(listed(user)) == 16
    assert user.focus() is user.page.canvas


def test_going_to_a_hidden_sentence_widens_the_filter(user, canvas, workspace):
    user.command("Show: unfinished")
    workspace.navigation.go_to(Place(3, 1))
    assert (canvas.sentence.id, canvas.token) == (3, 1)
    assert user.page.bar.shown.currentText() == "All sentences"


def test_a_document_and_a_sentence_are_put_in_sets(user, canvas):
    user.command("Put the document in a set")
    user.type("dev\n")
    user.wait()
    user.press("Ctrl+Shift+S")
    user.type("test\n")
    user.wait()
    assert canvas.sentence.split is Split.TEST
    user.command("Show: dev set")
    assert listed(user) == [14, 15, 16]


def test_a_document_is_renamed_deleted_and_brought_back(user, canvas):
    user.press("Ctrl+D")
    user.type("unt\n")
    user.command("Rename the document")
    user.type("R&D\n")
    assert user.page.rows.heading(0) == "R&D"
    assert user.page.bar.documents.text() == "R&&D"
    user.command("Delete the document")
    user.wait()
    assert listed(user) == list(range(1, 13))
    user.press("Ctrl+Z")
    assert (len(listed(user)), canvas.sentence.id) == (16, 13)
