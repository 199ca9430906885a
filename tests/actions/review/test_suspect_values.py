import pytest

from tests.analysed_corpus import sentence_id
from tests.corpus_builder import seen
from workbench.actions.editing import annotate
from workbench.actions.review.suspects import find_suspects
from workbench.corpus.progress import Progress


def suspects_after(project, name, start, index, value):
    """The place of a planted error, and the suspects."""
    layer, id_ = project.tagsets.layer(name), sentence_id(project, start)
    annotate.set_tag(project, layer, seen(project, layer, id_), index, index + 1, value)
    return (id_, index), find_suspects(project, layer, Progress())


def test_one_word_and_part_of_speech_with_two_lemmas_is_the_first_suspect(spanish):
    place, (first, *others) = suspects_after(spanish, "lemma", "La maestra vive", 2, "viver")
    assert ((first.sentence_id, first.start), first.proposed) == (place, ("vivir",))
    assert 'this word with this part of speech has "vivir"' in first.reason
    # As a noun and as a verb it rightly has two.
    assert not any(other.words == ("vino",) for other in others)


def test_two_lemmas_are_suspect_even_if_each_was_given_once(spanish):
    place, found = suspects_after(spanish, "lemma", "Las flores rojas", 2, "roja")
    assert place in [(each.sentence_id, each.start) for each in found]


@pytest.mark.parametrize("wrong", ["Gender=Fem|Number=Plur", "Gender=Fem"])
def test_a_wrong_or_missing_feature_is_named_without_the_rest_of_its_bundle(spanish, wrong):
    place, (first, *_) = suspects_after(spanish, "feats", "La cocina de", 4, wrong)
    assert ((first.sentence_id, first.start), first.proposed) == (
        place,
        ("Gender=Fem|Number=Sing",),
    )
    assert "Number=Sing" in first.reason
    assert "Gender" not in first.reason
