import unicodedata

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from workbench.actions.editing import tagsets
from workbench.actions.editing.repair import split_sentence
from workbench.actions.search import hits as search
from workbench.corpus.errors import Cancelled, WorkbenchError
from workbench.corpus.kinds import SPANS, TAGS
from workbench.corpus.progress import Progress
from workbench.corpus.queries import Match, Order, Query, QueryTerm, State
from workbench.corpus.records import Place, Tag
from workbench.corpus.sentences import Document, Sentence
from workbench.store import schema
from workbench.store import search as store_search
from workbench.store.database import to_json
from workbench.store.history import write_rows
from workbench.store.opening import create_project


def fill(project, lines, kind=TAGS):
    """`word/TAG` is gold, `word/TAG!` a sure suggestion and `word/TAG?` a doubtful one."""
    rows = [[word.partition("/")[::2] for word in line.split()] for line in lines]
    with project.edit("Fill") as edit:
        layer = project.tagsets.add_layer(edit, "tags", kind)
        used = [tag.rstrip("!?") or None for row in rows for _, tag in row]
        new = project.tagsets.codes(layer).missing(used)
        project.tagsets.add_tags(edit, layer, [Tag(name) for name in new])
        document = project.text.add_document(edit, Document("text"))
        for row in rows:
            tokens = tuple(word.replace("_", " ") for word, _ in row)
            gold = tuple(tag if tag[-1:] not in "!?" else None for _, tag in row)
            (id_,) = project.text.append(edit, [(document, Sentence(tokens, {"tags": gold}))])
            offered = [tag[:-1] if tag[-1:] in ("!", "?") else None for _, tag in row]
            sure = [5000 if tag.endswith("?") else 9900 for _, tag in row]
            codes = to_json(project.tagsets.codes(layer).encode(offered))
            if any(offered):
                suggestion = (id_, layer.id, 1, 1, min(sure), codes, to_json(sure))
                write_rows(project.database, schema.suggestion, [suggestion])
    return layer


@pytest.fixture
def project(tmp_path):
    with create_project(tmp_path / "search.workbench") as made:
        yield made


def texts(project, hits):
    tokens = project.text.tokens(hits.table[:, 0].tolist())
    return [" ".join(tokens[id_][start:end]) for id_, start, end, _ in hits.table.tolist()]


def found(project, layer, *term, before=(), after=(), match_case=False, **conditions):
    query = Query(QueryTerm(*term, **conditions), before, after, match_case)
    return texts(project, search.find(project, layer, query, Progress()))


@pytest.mark.parametrize(
    ("word", "match", "expected"),
    [
        ("can", Match.WHOLE, ["Can", "can"]),
        ("can", Match.START, ["Can", "can", "cancan"]),
        ("can", Match.END, ["Can", "can", "toucan", "cancan"]),
        ("ca", Match.PART, ["Can", "can", "toucan", "cancan"]),
        ("^(can){2}$|^t", Match.PATTERN, ["toucan", "cancan"]),
        ("%", Match.PART, ["5%"]),
        (".", Match.PART, ["."]),
        ("<s>", Match.WHOLE, ["<s>"]),
        ("'; DROP TABLE sentence; --", Match.WHOLE, []),
        ("\0\x02\ud800", Match.PART, []),
    ],
)
def test_a_word_is_compared_as_asked_and_only_a_pattern_has_syntax(project, word, match, expected):
    layer = fill(project, ["Can a can hold 5% .", "<s> toucan cancan"])
    assert found(project, layer, word, match) == expected


@pytest.mark.parametrize("match", [Match.WHOLE, Match.PATTERN])
def test_accents_match_however_they_are_encoded_and_case_only_if_asked(project, match):
    decomposed = unicodedata.normalize("NFD", "Café")
    layer = fill(project, [f"{decomposed} café cafe STRASSE a\x02b"])
    assert found(project, layer, "café", match) == [decomposed, "café"]
    assert found(project, layer, decomposed, match, match_case=True) == [decomposed]
    assert found(project, layer, "café", match, match_case=True) == ["café"]
    assert found(project, layer, "straße", match) == ["STRASSE"]


@pytest.mark.parametrize("match_case", [False, True])
def test_signs_that_mean_something_in_json_or_sql_are_found_as_themselves(project, match_case):
    words = [",", '","', "\\", '\\"', "][", "[a]", "*", "?", "\\u0002", "😀", '",']
    layer = fill(project, [" ".join(words[:6]), " ".join(words[6:]), "a"])
    for word in words:
        assert found(project, layer, word, match_case=match_case) == [word]


def test_a_phrase_is_several_tokens_or_one_with_a_space_but_never_two_sentences(project):
    layer = fill(project, ["in New York", "new_york is new", "York ha", "ha ha"])
    assert found(project, layer, " new  york ") == ["New York", "new york"]
    assert found(project, layer, "ha ha") == ["ha ha"]


_WORDS = st.sampled_from(["a", "A", "ab", "b"])
_LINES = st.lists(
    st.lists(
        st.tuples(_WORDS, st.sampled_from(["", "/X", "/O", "/X!", "/O?"])).map("".join),
        min_size=1,
        max_size=6,
    ).map(" ".join),
    min_size=4,
    max_size=8,
)
_TERMS = st.builds(
    QueryTerm,
    st.just("") | _WORDS,
    st.sampled_from(Match),
    st.none() | st.sampled_from(["X", "O"]),
    st.none() | st.sampled_from(State),
)
_NEIGHBOURS = st.lists(_TERMS, max_size=2).map(tuple)


def fits(term, sentence, index, match_case):
    if not 0 <= index < len(sentence.tokens):
        return False
    word, typed = (
        text if match_case else text.lower() for text in (sentence.tokens[index], term.word)
    )
    words = {Match.WHOLE: word == typed, Match.START: word.startswith(typed)}
    words[Match.END] = word.endswith(typed)
    states = {
        State.GOLD: sentence.gold[index] is not None,
        State.SUGGESTED: sentence.suggested[index] is not None,
        State.DOUBTFUL: sentence.doubtful(index),
        State.UNKNOWN: sentence.shown[index] is None,
    }
    return (
        (not typed or words.get(term.match, typed in word))
        and term.tag in (None, sentence.shown[index])
        and states.get(term.state, True)
    )


@settings(max_examples=12)
@given(
    _LINES, st.lists(st.builds(Query, _TERMS, _NEIGHBOURS, _NEIGHBOURS, st.booleans()), min_size=15)
)
def test_hits_are_those_that_trying_every_token_finds(tmp_path_factory, lines, queries):
    path = tmp_path_factory.mktemp("generated") / "search.workbench"
    with create_project(path) as project, pytest.MonkeyPatch.context() as patch:
        patch.setattr(store_search, "_BLOCK_TOKENS", 7)
        layer = fill(project, lines)
        sentences = project.views.annotated(layer, project.views.ids(layer))
        for query in queries:
            placed = list(enumerate((*query.before[::-1], query.hit, *query.after)))
            expected = [
                [sentence.id, index, index + 1]
                for sentence in sentences
                for index in range(len(sentence.tokens))
                if all(
                    fits(term, sentence, index + n - len(query.before), query.match_case)
                    for n, term in placed
                )
            ]
            assert search.find(project, layer, query, Progress()).table[:, :3].tolist() == expected


def test_on_a_span_layer_a_type_or_a_state_finds_whole_spans(project):
    lines = [
        "Ada/B-PER Byron/I-PER Mary/B-PER saw/O New/B-LOC! York/I-LOC? today",
        "in/O York/B-LOC",
    ]
    layer = fill(project, lines, SPANS)
    assert found(project, layer, tag="PER") == ["Ada Byron", "Mary"]
    assert found(project, layer, "york", tag="LOC") == ["New York", "York"]
    assert found(project, layer, "york") == ["York", "York"]
    assert found(project, layer, state=State.DOUBTFUL) == ["New York"]
    assert found(project, layer, state=State.UNKNOWN) == ["today"]
    assert found(project, layer, tag="O") == ["saw", "in"]
    assert found(project, layer, in_span=True, state=State.GOLD) == ["Ada Byron", "Mary", "York"]
    assert found(project, layer, before=(QueryTerm(tag="LOC"), QueryTerm("saw"))) == ["today"]
    assert found(project, layer, in_span=True, after=(QueryTerm(tag="PER"),)) == ["Ada Byron"]
    places = [Place(1, 5), Place(1, 1), Place(1, 0), Place(1, 3)]
    hits = search.hits_at(project, layer, places, Progress())
    assert texts(project, hits) == ["New York", "Ada Byron", "saw"]


def test_suggestions_follow_merged_tags_and_a_deleted_tag_is_unknown(project):
    layer = fill(project, ["a/X b/Y! c/Z?"])
    tagsets.merge_tags(project, layer, ["Y"], "X", Progress())
    tagsets.delete_tags(project, layer, ["Z"], Progress())
    assert found(project, layer, tag="X") == ["a", "b"]
    assert found(project, layer, state=State.UNKNOWN) == ["c"]
    assert found(project, layer, state=State.DOUBTFUL) == []


def test_with_no_layer_every_token_is_unknown_and_with_no_text_there_are_no_hits(project):
    assert found(project, None, "a") == []
    fill(project, ["a/X b"])
    assert found(project, None, state=State.UNKNOWN) == ["a", "b"]
    assert found(project, None, tag="X") == []


def test_hits_come_in_the_order_of_the_corpus_after_a_sentence_is_split(project):
    layer = fill(project, ["w1 w2", "w3"])
    split_sentence(project, 1, 1)
    assert found(project, layer, "w", Match.START) == ["w1", "w2", "w3"]


@pytest.mark.parametrize(
    ("pattern", "message"),
    [("(", "isn't a regular expression"), ("a{999999999}", "too large"), ("(a|aa)+$", "too long")],
)
def test_a_bad_or_runaway_pattern_ends_in_a_message_that_quotes_it(project, pattern, message):
    layer = fill(project, ["a" * 80 + "b"])
    with pytest.raises(WorkbenchError, match=message) as caught:
        found(project, layer, pattern, Match.PATTERN)
    assert f'"{pattern}"' in str(caught.value)


def test_a_cancelled_search_stops(project):
    layer, progress = fill(project, ["a"]), Progress()
    progress.cancel()
    with pytest.raises(Cancelled):
        search.find(project, layer, Query(QueryTerm("a")), progress)


def test_hits_past_the_limit_are_counted_but_not_listed(project, monkeypatch):
    monkeypatch.setattr(search, "MOST_HITS", 2)
    layer = fill(project, ["a a a", "a a"])
    hits = search.find(project, layer, Query(QueryTerm("a")), Progress())
    assert (len(hits), hits.unlisted) == (2, 3)


def test_places_keep_their_order_and_those_that_do_not_exist_are_dropped(project):
    layer = fill(project, ["a b", "c"])
    places = [Place(2, 0), Place(1, 2), Place(9, 0), Place(), Place(1, 1), Place(2, 0)]
    assert texts(project, search.hits_at(project, layer, places, Progress())) == ["c", "b"]
    assert len(search.hits_at(project, layer, [], Progress())) == 0


@pytest.mark.parametrize(
    ("order", "expected"),
    [
        (Order.TEXT, "w3 W2 w1 w4"),
        (Order.TAG, "W2 w4 w1 w3"),
        (Order.WORD, "w1 W2 w3 w4"),
        (Order.BEFORE, "w4 w1 W2 w3"),
        (Order.AFTER, "w1 w3 w4 W2"),
        (Order.LEAST_SURE, "w4 w1 w3 W2"),
    ],
)
def test_hits_are_sorted(project, order, expected):
    layer = fill(project, ["a z w3 b", "z b W2/X y", "a b w1/Y!", "w4/X? c"])
    hits = search.find(project, layer, Query(QueryTerm("w", Match.START)), Progress())
    assert (
        texts(project, search.ordered(project, layer, hits, order, Progress())) == expected.split()
    )


def test_retagging_is_one_undo_step_and_the_tally_follows(project):
    layer = fill(project, ["can/AUX can/NOUN? x/AUX", "can can/AUX"])
    hits = search.find(project, layer, Query(QueryTerm("can")), Progress())
    before = search.tally(project, layer, hits, Progress())
    assert before.counts() == {"AUX": 2, "NOUN": 1, None: 1}
    assert before.gold.tolist() == [True, False, False, True]
    search.retag_hits(project, layer, hits.take(np.arange(3)), "VERB", Progress())
    assert search.tally(project, layer, hits, Progress()).counts() == {"VERB": 3, "AUX": 1}
    project.history.undo()
    assert search.tally(project, layer, hits, Progress()).counts() == before.counts()


def test_hits_from_before_a_repair_are_not_retagged(project):
    layer = fill(project, ["a b a"])
    hits = search.find(project, layer, Query(QueryTerm("a")), Progress())
    split_sentence(project, 1, 1)
    with pytest.raises(WorkbenchError, match="text has changed"):
        search.retag_hits(project, layer, hits, "X", Progress())
    assert project.gold.tokens(layer) == 0
