import numpy as np

from workbench.tagging.batch import Batch
from workbench.tagging.loglinear.vector_trust import vector_trust

RANDOM = np.random.default_rng(0)
WORDS = RANDOM.integers(60, size=(40, 8))
BATCH = Batch.of([[str(word) for word in row] for row in WORDS])
TAGS = (WORDS.ravel() % 4).astype(np.int32)


def vectors_by(numbers):
    return RANDOM.integers(-40, 40, (60, 32), np.int8)[numbers]


def test_vectors_that_group_words_by_their_tags_are_trusted_even_if_half_the_tags_are_unknown():
    assert vector_trust(vectors_by(TAGS), TAGS, BATCH) == 1
    assert vector_trust(vectors_by(TAGS), np.where(np.arange(320) % 2, TAGS, -1), BATCH) == 1


def test_vectors_that_only_tell_words_apart_are_not():
    assert vector_trust(vectors_by(WORDS.ravel()), TAGS, BATCH) == 0


def test_with_one_tag_or_one_sentence_nothing_speaks_against_them():
    assert vector_trust(vectors_by(TAGS), TAGS * 0, BATCH) == 1
    assert vector_trust(vectors_by(TAGS[:3]), TAGS[:3], Batch.of(["abc"])) == 1
