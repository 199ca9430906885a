"""Plain text."""

import pytest

from tests.formats.files import WORDS, read, write
from workbench.corpus.text.tokenise import split_text
from workbench.formats.io import input_file


@pytest.mark.parametrize(
    ("text", "mode", "shown"),
    [
        ("Dogs don't. Cats\nmay.\n", "prose", "Dogs do n't . | Cats may ."),
        ("dogs don't\ncats may\n", "lines", "dogs do n't | cats may"),
        ("It 's well-known .\nSo ?\n", "tokenised", "It 's well-known . | So ?"),
    ],
)
def test_the_text_mode_is_guessed(text, mode, shown):
    result = read(text)
    assert (result.options.text_mode, result.shown, result.layers) == (mode, shown, ())


def test_text_is_split_the_same_wherever_its_pieces_end(monkeypatch):
    text = 'Dr. Lee said "No." Then he\r\nleft… 你好。He paid $1,200.50!\n\nA title\nThe end. ' * 5
    for size in (7, 16, 61):
        monkeypatch.setattr(input_file, "PIECE_BYTES", size)
        assert read(text, format="text", text_mode="prose").sentences == list(split_text(text))


def test_text_is_written_as_it_was_spaced():
    assert write(read("Don't  go! Stay.").items, [WORDS], "text") == (
        "Don't  go!\nStay.\n",
        'The layer "tags" was left out: text holds no tags.',
    )
