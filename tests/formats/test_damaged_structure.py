"""The readers of markup, brackets and markers, on files that are damaged or saved another way."""

import random
from contextlib import suppress

import pytest

from tests.formats.files import Pipe, read
from tests.formats.inline.test_trees import TREE
from tests.formats.interlinear.test_flextext import FLEXTEXT
from tests.formats.interlinear.test_toolbox import WRAPPED
from tests.formats.markup.test_xml import DIALECTS, INLINE, WORDS
from tests.formats.spacy_data.test_spacy_data import SCRIPT, version_2
from tests.formats.test_every_file import SAVED
from tests.formats.test_properties import check_values, damaged
from tests.formats.webanno.test_webanno import LAYERED, PLAIN
from workbench.corpus.errors import WorkbenchError

FILES = {
    "webanno": PLAIN,
    "webanno layers": LAYERED.replace("😀", "xy"),
    "tei": WORDS,
    "xces": DIALECTS["XCES"],
    "inline": INLINE,
    "toolbox": WRAPPED,
    "flextext": FLEXTEXT,
    "script": SCRIPT,
    "pairs": "[[('The', 'DT'), ('dog', 'NN')],\n [('Go', 'VB')]]",
    "version 2": version_2([{"orth": "Bo", "tag": "N"}], raw="Bo", entities=[[0, 2, "PER"]]),
    "trees": TREE * 2,
}


@pytest.mark.parametrize("name", FILES)
def test_a_file_reads_the_same_however_it_was_saved_or_sent(name):
    first = read(FILES[name])
    for source in (Pipe(FILES[name].encode()), *(save(FILES[name]) for save in SAVED.values())):
        result = read(source)
        assert (result.shown, result.layers) == (first.shown, first.layers)


@pytest.mark.parametrize("name", FILES)
def test_the_filled_in_options_read_the_same_again(name):
    first = read(FILES[name])
    options = {field: getattr(first.options, field) for field in first.options.__slots__}
    assert read(FILES[name], **options).items == first.items


@pytest.mark.parametrize("name", FILES)
def test_untagged_reads_the_words_alone(name):
    result = read(FILES[name], untagged=True)
    assert (result.layers, result.tokens) == ((), read(FILES[name]).tokens)


def with_pieces_moved(data, chance):
    """Damage that more often leaves the syntax whole than stray bytes do."""
    mark = chance.choice([b"\n", b" ", b"\t", b",", b"<", b'"'])
    pieces = data.split(mark)
    pieces[chance.randrange(len(pieces))] = chance.choice([b"", *pieces])
    return mark.join(pieces)


@pytest.mark.parametrize("name", FILES)
def test_a_damaged_file_gives_a_result_or_our_own_error(name, rounds=60):
    chance, format = random.Random(name), read(FILES[name]).options.format
    for _ in range(rounds):
        data = chance.choice([damaged, with_pieces_moved])(FILES[name].encode(), chance)
        for chosen in (None, format):
            with suppress(WorkbenchError):
                check_values(read(data, format=chosen))
