import conllu as peer
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.formats.files import conllu, read, write
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import FEATURES, SPANS, TAGS, TEXT
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Document, Sentence
from workbench.corpus.spans import Span, from_spans, to_spans
from workbench.formats.repair import (
    edit_token,
    join_sentences,
    make_multiword,
    merge_tokens,
    multiword_tokens,
    split_sentence,
    split_token,
    undo_multiword,
)

LAYERS = [LayerSpec("upos", TAGS), LayerSpec("names", SPANS)]
PLAIN = Sentence(
    ("New York", "City", "sleeps", "."),
    {"upos": ("PROPN", "PROPN", "VERB", "PUNCT"), "names": ("B-LOC", "I-LOC", "O", None)},
    (" ", "  ", "", "\n"),
)
TREE = conllu("""
    # sent_id = s
    # text = Ann can't icefish, Bo skate.
    1 Ann Ann PROPN _ _ 4 nsubj 4:nsubj
    2-3 can't
    2 ca can AUX _ _ 4 aux 4:aux
    3 n't not PART _ _ 4 advmod 4:advmod
    4 icefish icefish VERB _ _ 0 root 0:root SpaceAfter=No
    5 , , PUNCT _ _ 7 punct 7:punct
    6 Bo Bo PROPN _ _ 7 nsubj 7:nsubj
    6.1 ca can AUX _ _ _ _ 7:aux CopyOf=2
    7 skate skate VERB _ _ 4 conj 4:conj SpaceAfter=No
    8 . . PUNCT _ _ 4 punct 4:punct
""")
(PARSED,) = read(TREE).sentences


def exported(*sentences):
    return write([read(TREE).items[0], *sentences], LAYERS[:1], "conllu")[0]


def test_an_edited_token_keeps_its_tags():
    edited = edit_token(PLAIN, 2, " slept ")
    assert (edited.text, edited.tags) == ("New York City  slept.", PLAIN.tags)


def test_the_first_part_keeps_the_tag_and_a_span_covers_all_parts():
    split = split_token(PLAIN, 0, ["New", "Yo", "rk"], LAYERS)
    assert split.text == PLAIN.text
    assert split.tags["upos"] == ("PROPN", None, None, "PROPN", "VERB", "PUNCT")
    assert split.tags["names"] == ("B-LOC", "I-LOC", "I-LOC", "I-LOC", "O", None)


def test_a_merged_token_keeps_only_a_tag_that_its_parts_agree_on():
    assert merge_tokens(PLAIN, 0, 2, LAYERS).tags["upos"] == ("PROPN", "VERB", "PUNCT")
    merged = merge_tokens(PLAIN, 1, 3, LAYERS)
    assert merged.tokens == ("New York", "City  sleeps", ".")
    assert merged.tags == {"upos": ("PROPN", None, "PUNCT"), "names": ("B-LOC", "I-LOC", None)}


def test_a_span_across_a_new_break_becomes_two():
    first, second = split_sentence(PLAIN, 1, LAYERS)
    assert (first.tags["names"], second.tags["names"]) == (("B-LOC",), ("B-LOC", "O", None))
    assert join_sentences(*split_sentence(PLAIN, 2, LAYERS), LAYERS) == PLAIN


def test_a_layer_that_one_sentence_lacks_is_unknown_there():
    joined = join_sentences(PLAIN, Sentence(("So",)), LAYERS)
    assert (joined.text, joined.tags["upos"][-2:]) == ("New York City  sleeps. So", ("PUNCT", None))


@pytest.mark.parametrize(
    ("repair", "message"),
    [
        (lambda: edit_token(PLAIN, 4, "a"), "no token 5"),
        (lambda: edit_token(PLAIN, 0, " "), "can't be empty"),
        (lambda: edit_token(PLAIN, 0, "a\tb"), "tab"),
        (lambda: edit_token(PLAIN, 0, "a" * 10_001), "10,000"),
        (lambda: split_token(PLAIN, 0, ["New York"], LAYERS), "two parts"),
        (lambda: merge_tokens(PLAIN, 1, 2, LAYERS), "two tokens"),
        (lambda: merge_tokens(PLAIN, 3, 5, LAYERS), "no token 5"),
        (lambda: split_sentence(PLAIN, 0, LAYERS), "already"),
        (lambda: join_sentences(PLAIN, Sentence(("a",) * 9_997), LAYERS), "10,001 tokens"),
    ],
)
def test_a_repair_that_makes_no_sense_is_refused(repair, message):
    with pytest.raises(WorkbenchError, match=message):
        repair()


def test_an_edit_changes_the_form_its_range_and_the_text():
    expected = TREE.replace("can't", "won't").replace("2\tca", "2\two")
    assert exported(edit_token(PARSED, 1, "wo")) == expected


def test_splitting_a_token_renumbers_heads_and_deps():
    assert exported(split_token(PARSED, 3, ["ice", "fish"], LAYERS)) == conllu("""
        # sent_id = s
        # text = Ann can't icefish, Bo skate.
        1 Ann Ann PROPN _ _ 4 nsubj 4:nsubj
        2-3 can't
        2 ca can AUX _ _ 4 aux 4:aux
        3 n't not PART _ _ 4 advmod 4:advmod
        4 ice _ VERB _ _ 0 root 0:root SpaceAfter=No
        5 fish _ _ _ _ 4 dep 4:dep SpaceAfter=No
        6 , , PUNCT _ _ 8 punct 8:punct
        7 Bo Bo PROPN _ _ 8 nsubj 8:nsubj
        7.1 ca can AUX _ _ _ _ 8:aux CopyOf=2
        8 skate skate VERB _ _ 4 conj 4:conj SpaceAfter=No
        9 . . PUNCT _ _ 4 punct 4:punct
    """)


def test_merging_the_words_of_a_range_gives_its_written_form():
    (sentence,) = read(
        conllu("1-2 du\n1 de _ ADP _ _ 3 case\n2 le _ DET _ _ 3 det\n3 pain _ NOUN _ _ 0 root")
    ).sentences
    expected = conllu("1 du _ _ _ _ 2 case\n2 pain _ NOUN _ _ 0 root")
    assert exported(merge_tokens(sentence, 0, 2, LAYERS)) == expected


def test_other_formats_keep_their_columns_in_step():
    result = read("# text = Icefish bite\nIcefish\tNOUN\ticefish\nbite\tVERB\tbite\n")
    sentence = split_token(result.sentences[0], 0, ["Ice", "fish"], result.layers)
    result.items[1] = edit_token(sentence, 2, "bit")
    assert result.written() == "# text = Icefish bit\nIce\tNOUN\t_\nfish\t_\t\nbit\tVERB\tbite\n\n"


def check_tree(tree):
    words = [word for word in tree if isinstance(word["id"], int)]
    assert [word["id"] for word in words] == list(range(1, len(words) + 1))
    assert sum(word["head"] == 0 for word in words) == 1

    def size(node):
        return 1 + sum(map(size, node.children))

    assert size(tree.to_tree()) == len(words)
    ids, text, covered = {0, *(word["id"] for word in tree)}, "", 0
    for word in tree:
        assert all(head in ids and head != word["id"] for _, head in word["deps"] or ())
        is_range = isinstance(word["id"], tuple) and word["id"][1] == "-"
        if is_range or (word in words and word["id"] > covered):
            covered = word["id"][2] if is_range else covered
            text += word["form"] + " " * ("SpaceAfter" not in (word["misc"] or {}))
    assert covered <= len(words)
    assert text.strip() == tree.metadata["text"]


@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 99), st.integers(0, 99)), max_size=10))
def test_any_repairs_leave_trees_that_a_peer_reads(steps):
    sentences = [PARSED, PARSED]
    for kind, which, where in steps:
        at = which % len(sentences)
        one = sentences[at]
        index = where % len(one.tokens)
        token = one.tokens[index].replace(" ", "")
        if kind == 0:
            sentences[at] = edit_token(one, index, "new")
        elif kind == 1 and len(token) > 1:
            sentences[at] = split_token(one, index, [token[0], token[1:]], LAYERS)
        elif kind == 2 and index + 2 + which % 2 <= len(one.tokens):
            sentences[at] = merge_tokens(one, index, index + 2 + which % 2, LAYERS)
        elif kind == 3 and index:
            sentences[at : at + 1] = split_sentence(one, index, LAYERS)
        elif kind == 4 and at:
            sentences[at - 1 : at + 1] = [join_sentences(sentences[at - 1], one, LAYERS)]
    text = exported(*sentences)
    for tree in peer.parse(text):
        check_tree(tree)
    again = read(text).sentences
    assert [(s.tokens, s.tags["upos"]) for s in again] == [
        (s.tokens, s.tags["upos"]) for s in sentences
    ]


def test_a_parsed_sentence_joins_one_from_another_format():
    text = write([Document("d"), join_sentences(PLAIN, PARSED, LAYERS)], LAYERS, "conllu")[0]
    (tree,) = peer.parse(text)
    assert tree.filter(form="Ann")[0]["head"] == 8


def test_features_follow_the_first_part_and_a_lemma_follows_neither():
    layers = [LayerSpec("feats", FEATURES), LayerSpec("lemma", TEXT)]
    sentence = Sentence(("cannot", "go"), {"feats": ("Mood=Pot", "_"), "lemma": ("cannot", "go")})
    parts = split_token(sentence, 0, ["can", "not"], layers)
    assert parts.tags == {"feats": ("Mood=Pot", None, "_"), "lemma": (None, None, "go")}
    assert merge_tokens(parts, 1, 3, layers).tags == {
        "feats": ("Mood=Pot", "_"),
        "lemma": (None, None),
    }


RAW = Sentence(("Vino", "del", "."), {"upos": ("VERB", "ADP", None)}, (" ", "", " "))
RANGED = conllu("""
    # sent_id = 1
    # text = Vino del.
    1 Vino _ VERB
    2-3 del _ _ _ _ _ _ _ SpaceAfter=No
    2 de _ ADP
    3 el
    4 .
""")


@pytest.mark.parametrize(
    "sentence", [RAW, read(exported(RAW)).sentences[0]], ids=["text", "conllu"]
)
def test_a_multiword_token_keeps_the_text_and_can_be_undone(sentence):
    made = make_multiword(sentence, 1, ["de", "el"], LAYERS)
    assert multiword_tokens(made) == [(1, 3, "del")]
    assert exported(made) == RANGED
    assert made.spaces == read(RANGED).sentences[0].spaces
    assert exported(undo_multiword(made, 2, LAYERS)) == exported(RAW)
    with pytest.raises(WorkbenchError, match="isn't part of a multiword token"):
        undo_multiword(made, 0, LAYERS)


@pytest.mark.parametrize(
    "sentence", [RAW, read(exported(RAW)).sentences[0]], ids=["text", "conllu"]
)
def test_a_multiword_token_follows_other_repairs(sentence):
    made = make_multiword(sentence, 1, ["de", "el"], LAYERS)
    assert multiword_tokens(split_token(made, 0, ["Vi", "no"], LAYERS)) == [(2, 4, "del")]
    assert multiword_tokens(make_multiword(made, 2, ["e", "l"], LAYERS)) == [(1, 4, "del")]
    assert multiword_tokens(join_sentences(made, made, LAYERS)) == [(1, 3, "del"), (5, 7, "del")]
    assert list(map(multiword_tokens, split_sentence(made, 1, LAYERS))) == [[], [(0, 2, "del")]]
    assert list(map(multiword_tokens, split_sentence(made, 2, LAYERS))) == [[], []]
    assert merge_tokens(made, 1, 4, LAYERS).tokens == ("Vino", "del.")


def test_nested_spans_follow_a_token_that_is_split_or_merged():
    layers = [LayerSpec("ner", SPANS)]
    spans = [Span(0, 3, "ORG"), Span(1, 3, "LOC")]
    sentence = Sentence(("FC", "NewYork", "City", "won"), {"ner": from_spans(spans, "OOOO")})
    split = split_token(sentence, 1, ["New", "York"], layers)
    assert to_spans(split.tags["ner"]) == [Span(0, 4, "ORG"), Span(1, 4, "LOC")]
    merged = merge_tokens(sentence, 0, 3, layers)
    assert to_spans(merged.tags["ner"]) == [Span(0, 1, "ORG"), Span(0, 1, "LOC")]


GRAPH = conllu("""
    # text = Ann is in town, Bo sings.
    1 Ann _ PROPN _ _ 4 nsubj 4:nsubj
    2 is _ AUX _ _ 4 cop 4:cop
    3 in _ ADP _ _ 4 case 4:case
    4 town _ NOUN _ _ 0 root 0:root SpaceAfter=No
    5 , _ PUNCT _ _ 7 punct 7:punct
    6 Bo _ PROPN _ _ 7 nsubj 4:nsubj|7:nsubj
    7 sings _ VERB _ _ 4 conj 4:conj SpaceAfter=No
    8 . _ PUNCT _ _ 4 punct 4:punct
""")


def edges(sentence):
    (tree,) = peer.parse(sentence.source.data)
    return [(word["form"], word["head"], word["deprel"]) for word in tree]


def test_the_parts_of_a_function_word_hang_from_its_head():
    (sentence,) = read(GRAPH).sentences
    split = split_token(sentence, 2, ["i", "n"], [])
    assert edges(split)[2:4] == [("i", 5, "case"), ("n", 5, "dep")]
    assert "\t5:dep\t" in split.source.data


def test_a_part_that_is_punctuation_is_attached_as_that():
    (sentence,) = read(GRAPH).sentences
    assert edges(split_token(sentence, 5, ["B", "."], []))[6] == (".", 6, "punct")


def test_merged_predicates_keep_one_subject():
    (moved,) = read(
        conllu(
            "1 Ann _ X _ _ 2 nsubj\n2 ran _ X _ _ 0 root\n"
            "3 sang _ X _ _ 2 conj\n4 Bo _ X _ _ 3 nsubj"
        )
    ).sentences
    assert edges(merge_tokens(moved, 1, 3, [])) == [
        ("Ann", 2, "nsubj"),
        ("ran sang", 0, "root"),
        ("Bo", 2, "dep"),
    ]


def test_enhanced_edges_with_one_head_are_sorted_by_relation():
    (sentence,) = read(GRAPH).sentences
    first, _ = split_sentence(sentence, 6, [])
    assert "\t4:dep|4:nsubj\t" in first.source.data


def test_a_tree_with_rules_of_its_own_keeps_them():
    (sentence,) = read(
        conllu("1 go _ X _ _ 0 root\n2 to _ X _ _ 1 case\n3 Rome _ X _ _ 2 obj")
    ).sentences
    assert edges(edit_token(sentence, 0, "went"))[2] == ("Rome", 2, "obj")


def test_an_export_says_that_a_new_word_needs_its_part_of_speech():
    result = read(GRAPH)
    split = split_token(result.sentences[0], 0, ["A", "nn"], result.layers)
    assert "have no UPOS" in write([split], result.layers, "conllu")[1]


def test_a_merged_word_does_not_take_the_tag_of_its_punctuation():
    (sentence,) = read(conllu("1 Go _ _ _ _ 0 root\n2 ! _ PUNCT _ _ 1 punct")).sentences
    assert merge_tokens(sentence, 0, 2, LAYERS).tags["upos"] == (None,)


def test_two_splits_at_one_place_give_different_ids():
    result = read(conllu("# sent_id = a\n1 Icefish _ X _ _ 0 root\n2 bite _ X _ _ 1 dep"))
    first, last = split_sentence(result.sentences[0], 1, LAYERS)
    halves = split_sentence(split_token(first, 0, ["Ice", "fish"], LAYERS), 1, LAYERS)
    result.items[1:] = [*halves, last]
    ids = [line for line in result.written().splitlines() if "sent_id" in line]
    assert ids == ["# sent_id = a", "# sent_id = a-2", "# sent_id = a-2b"]
