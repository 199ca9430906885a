"""Remakes the pictures in docs/images by following the tutorials in the real window.

    python -m tests.screenshots

It needs no display. The steps ask the window what it shows, so they hold for any decent model.
"""

import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from PySide6.QtCore import QPoint, Qt, qInstallMessageHandler
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtWidgets import QApplication

from tests.gui.checks import name_file
from tests.gui.spanish import column
from tests.gui.user import User, flush, wait_until
from workbench.gui.app import SWITCH_SECONDS
from workbench.gui.shell.encoder_offer import EncoderOffer
from workbench.gui.shell.main_window import MainWindow
from workbench.gui.theme import colours

IMAGES = Path(__file__).parent.parent / "docs" / "images"
SIZE = (1360, 720)
SCALE = "1.5"

TRASH_CAN = "DET NOUN NOUN AUX ADV PUNCT CCONJ PRON AUX VERB PRON ADV PUNCT"
FRUIT_FLIES = "NOUN VERB ADP DET NOUN PUNCT CCONJ NOUN NOUN VERB DET NOUN PUNCT"
DIARY = """\
The ferry left Oban at 7.15, ten minutes late. Dr. Baird wasn't on it. She had spent the night \
on Mull, counting seals for the museum.

"They don't keep still," she wrote. By Friday she had seen 212 of them, or else one seal 212 times.
"""


def tour(user, shoot, folder):
    """`shoot(name, widget)` takes a picture. `folder` is for the files that the tutorial makes."""
    shoot("welcome", user.window)
    train_and_ask_why(user, shoot)
    correct(user, shoot)
    review(user, shoot)
    mark_names(user, shoot)
    analyse(user, shoot)
    import_and_export(user, shoot, folder)


def train_and_ask_why(user, shoot):
    open_sample(user, "english-pos")
    user.train()
    shoot("train", user.window)
    clear_the_view(user)
    user.press("Right", "Right")
    inspector = user.page.editor.inspector
    wait_until(lambda: inspector.answer)
    assert inspector.answer.explanation.token == "can"
    shoot("why", inspector)


def correct(user, shoot):
    canvas = user.page.canvas
    user.type("no")
    assert user.picker.choices[0].name == "NOUN"
    shoot("correct", user.window)
    user.press("Return", "Home")
    finish_sentence(user, TRASH_CAN)
    user.click_button("Keep learning")
    finish_sentence(user, FRUIT_FLIES)
    finished = canvas.row - 2
    wait_until(lambda: len(user.workspace.project.models.on(user.workspace.layer)) > 1)
    user.wait()
    user.press("Tab")
    assert canvas.sentence.doubtful(canvas.token)
    canvas.scroll_to(finished, 0)
    shoot("annotate", user.window)
    user.click_button("Keep learning")


def review(user, shoot):
    user.press("Ctrl+Home", "Right", "Right")
    user.type("verb\n")
    page = user.turn_to("Review")
    user.click_button("Find suspects")
    user.wait()
    first = page.panel.dispute
    assert (first.sentence_id, first.start) == (1, 2), "the planted mistake should lead the list"
    shoot("review", user.window)
    user.press("Space")
    assert user.workspace.read([1])[0].gold[2] == "DET"
    user.turn_to("Models")
    user.press("Ctrl+Tab", "Ctrl+Tab")
    user.wait()
    shoot("models", user.window)
    user.press("Ctrl+W")


def mark_names(user, shoot):
    user.command("Theme: dark")
    open_sample(user, "entities")
    user.train()
    clear_the_view(user)
    canvas = user.page.canvas
    for first, last, kind in ((0, 1, "PER"), (6, 6, "LOC"), (9, 10, "LOC")):
        user.press("Home", *["Right"] * first, *["Shift+Right"] * (last - first))
        user.type(f"{kind}\n")
    assert canvas.sentence.gold[9:11] == ("B-LOC", "I-LOC")
    user.press("Return", "Return", *["Right"] * 4)
    assert canvas.sentence.tokens[canvas.token] == "Darwin"
    shoot("entities", user.window)
    user.press("Ctrl+W")
    user.command("Theme: light")


def analyse(user, shoot):
    """The tutorial on features, lemmas and glosses."""
    open_sample(user, "spanish")
    user.train()
    clear_the_view(user)
    canvas = user.page.canvas
    wait_until(lambda: None not in column(user, 2))
    assert [column(user, token)[3] for token in (2, 7)] == ["come.PST.3SG", "wine"]
    user.press("End", "Left")
    user.type("verb\n")
    assert column(user, 7)[2:] == ["venir", "come.PST.3SG"]
    user.press("Ctrl+Z", "Shift+Return")
    assert canvas.rows.sentence(canvas.row - 1).done

    user.press(*["Ctrl+Down"] * 6, "Right", "Alt+Down")
    assert canvas.sentence.tokens[canvas.token] == "pescadores"
    inspector = user.page.editor.inspector
    wait_until(lambda: inspector.answer and inspector.answer.attributes)
    shoot("interlinear", user.window)
    user.type("sing\n")
    assert column(user, 1)[1].endswith("|Number=Sing")
    user.press("Ctrl+Z", "Alt+Down")
    user.type("pescador\n")
    user.press("Left", "Alt+Down")
    user.type("fisherman.PL\n")
    assert column(user, 1)[2:] == ["pescador", "fisherman.PL"]
    user.press("Ctrl+7")
    shoot("lexicon", user.window)
    user.press("Ctrl+W")


def import_and_export(user, shoot, folder):
    diary = folder / "Seal diary.txt"
    diary.write_text(DIARY, encoding="utf-8")
    open_sample(user, "english-pos")
    user.press("Ctrl+I")
    user.click_button("Choose files…")
    name_file(user, diary)
    wait_until(lambda: user.dialog.preview)
    user.dialog.resize(user.dialog.width(), 480)
    shoot("import", user.dialog)
    user.click_button("Import")
    wait_until(lambda: user.dialog is None)
    wait_until(lambda: all(user.page.canvas.sentence.suggested))
    assert user.page.canvas.sentence.tokens[:3] == ("The", "ferry", "left")

    user.press("Ctrl+E")
    dialog = user.dialog
    dialog.file.setFocus()
    user.press("Ctrl+A")
    user.type("english.conllu")  # A bare name goes beside the project, and shows no folder.
    user.wait()
    dialog.ok.setFocus()
    shoot("export", dialog)
    user.press("Return")
    user.wait()
    exported = user.workspace.project.path.with_name("english.conllu")
    assert "3\tcan\t_\tNOUN" in exported.read_text(encoding="utf-8")


def open_sample(user, name):
    user.click(user.window.welcome.samples[name], QPoint(40, 40))
    wait_until(lambda: user.workspace)
    user.wait()


def clear_the_view(user):
    """Close the strip that shows training, the offer of an encoder, and the things to try."""
    user.wait()
    user.window.findChild(EncoderOffer).withdraw()
    user.window.strip.hide()
    while user.window.view.guide.isVisible():
        user.click(user.window.view.guide.next)


def finish_sentence(user, tags):
    """From its first token: accept what the model has right, and correct the rest."""
    canvas, row = user.page.canvas, user.page.canvas.row
    for token, tag in enumerate(tags.split()[:-1]):
        if canvas.sentence.shown[token] == tag:
            user.press("Space")
        else:
            user.type(f"{tag}\n")
    user.press("Return")
    assert canvas.rows.sentence(row).gold == tuple(tags.split())


def settled(user):
    """Wait out the jobs and the brief marks, and close any notice."""
    user.wait()
    if canvas := user.workspace and getattr(user.page, "canvas", None):
        wait_until(lambda: not canvas.marked[1])
        user.wait()
    user.window.notices.dismiss()
    user.focus()
    flush()


def picture_of(widget):
    """With a line around it, which sets it off from a page of the same colour."""
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(1)
    with QPainter(image) as painter:
        painter.setPen(QColor(colours().edge))
        painter.drawRect(image.rect().adjusted(0, 0, -1, -1))
    return image


def with_256_colours(image):
    """A third of the size. Each next colour is the one whose lack shows most."""
    values, counts = np.unique(np.frombuffer(image.constBits(), np.uint32), return_counts=True)
    rgb = values.view(np.uint8).reshape(-1, 4).astype(np.int32)
    distance, palette = np.full(len(values), 1 << 20), []
    while len(palette) < min(256, len(values)):
        chosen = int(np.argmax(distance * counts))
        palette.append(int(values[chosen]))
        distance = np.minimum(distance, ((rgb - rgb[chosen]) ** 2).sum(axis=1))
    flags = Qt.ImageConversionFlag.ThresholdDither
    return image.convertToFormat(QImage.Format.Format_Indexed8, palette, flags)


def report(kind, context, message):
    if not message.startswith("This plugin does not support"):  # said of every offscreen window
        print(message, file=sys.stderr)


def main():
    qInstallMessageHandler(report)
    os.environ.update(QT_QPA_PLATFORM="offscreen", QT_SCALE_FACTOR=SCALE)
    sys.setswitchinterval(SWITCH_SECONDS)
    IMAGES.mkdir(exist_ok=True)
    with TemporaryDirectory() as folder:
        os.environ["WORKBENCH_HOME"] = folder
        app = QApplication([])
        app.setCursorFlashTime(0)
        user = User(MainWindow())
        user.window.setWindowState(Qt.WindowState.WindowNoState)
        user.window.resize(*SIZE)
        user.window.show()

        def shoot(name, widget):
            settled(user)
            path = IMAGES / f"{name}.png"
            assert with_256_colours(picture_of(widget)).save(str(path), quality=0)
            print(f"{path.name}: {path.stat().st_size // 1024} KiB")

        try:
            tour(user, shoot, Path(folder))
        finally:
            user.window.close()


if __name__ == "__main__":
    main()
