from workbench.actions.editing.presets import presets
from workbench.corpus.colour_slots import slots_for
from workbench.corpus.records import Tag

USUAL = {tag.name: n for n, tag in enumerate(presets()["universal-pos"].tags)}


def test_a_known_tagset_has_its_slots_in_any_order_and_in_any_part():
    for names in (sorted(USUAL, reverse=True), ["VERB", "NOUN"], ["NOUN"]):
        assert slots_for(names, ()) == [USUAL[name] for name in names]


def test_no_two_tags_share_a_slot():
    present = [Tag("MINE", slot=USUAL["NOUN"])]
    slots = slots_for(["OTHER", *USUAL], present)
    assert len({*slots, present[0].slot}) == len(USUAL) + 2
