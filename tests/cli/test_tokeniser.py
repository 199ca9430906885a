import json
import pickle
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.word_samples import CHINESE, SPANISH, UNSEEN_CHINESE, VIETNAMESE, parsed, raw
from workbench import Tagger, WorkbenchError

EXPECTED = [line.split("|") for line in UNSEEN_CHINESE]


def write(name, text):
    Path(name).write_text(text, encoding="utf-8")
    return name


def conllu(lines):
    """Each word's tag is its length."""
    out = []
    for split in map(parsed, lines):
        number = 0
        for start, end, words in split.tokens:
            misc = "_" if split.text[end : end + 1] in ("", " ") else "SpaceAfter=No"
            if len(words) > 1:
                ends = f"{number + 1}-{number + len(words)}"
                out.append("\t".join([ends, split.text[start:end], *"_" * 7, misc]))
            for word in words:
                number += 1
                own = "_" if len(words) > 1 else misc
                out.append("\t".join([str(number), word, "_", f"L{len(word)}", *"_" * 5, own]))
        out.append("")
    return "\n".join(out) + "\n"


@pytest.fixture
def chinese(workbench):
    assert workbench("import", "p.workbench", write("zh.conllu", conllu(CHINESE))).code == 0
    write("raw.txt", raw(UNSEEN_CHINESE))
    return "p.workbench"


def tokens(outcome):
    return [record["tokens"] for record in outcome.records]


def test_only_the_flag_makes_import_tag_and_explain_find_words(workbench, chinese):
    question = parsed(UNSEEN_CHINESE[0]).text, "--token", 1, "--json"
    assert "tokeniser" not in workbench("train", chinese, "--json").json
    for by_rule in (workbench("tag", chinese, "raw.txt"), workbench("explain", chinese, *question)):
        assert "split by rule" in by_rule.err
        assert "学生" not in by_rule.out

    trained = workbench("train", chinese, "--tokeniser", "--json").json
    assert (trained["layer"], trained["tokeniser"]["sentences"]) == ("upos", len(CHINESE))
    workbench("train", chinese)
    workbench("export-model", chinese, "-o", "m.tagger")
    for model in (chinese, "m.tagger"):
        tagged = workbench("tag", model, "raw.txt", "--to", "jsonl")
        assert (tokens(tagged), tagged.err) == (EXPECTED, "")
        assert (
            tokens(workbench("tag", model, "--to", "jsonl", stdin=raw(UNSEEN_CHINESE))) == EXPECTED
        )
        assert workbench("explain", model, *question).json["tokens"] == EXPECTED[0]
    assert workbench("tag", "m.tagger", "raw.txt", "--layer", "any").code == 0
    characters = workbench("tag", chinese, "raw.txt", "--text-mode", "characters", "--to", "jsonl")
    assert tokens(characters)[0] == list("".join(EXPECTED[0]))
    assert "by rule" not in workbench("import", chinese, "raw.txt").err
    assert tokens(workbench("export", chinese, "--to", "jsonl"))[-2:] == EXPECTED

    assert workbench("info", chinese, "--json").json["tokeniser"] is True
    assert workbench("train", chinese, "--no-tokeniser").code == 0
    assert "tokeniser" not in workbench("info", chinese).out
    assert "split by rule" in workbench("tag", chinese, "raw.txt").err


def test_a_tagger_keeps_its_tokeniser(workbench, chinese):
    workbench("train", chinese, "--tokeniser")
    workbench("export-model", chinese, "-o", "m.tagger")
    pickle.loads(pickle.dumps(Tagger.load("m.tagger"))).save("again.tagger")
    assert Tagger.load("again.tagger").tokenise(raw(UNSEEN_CHINESE)) == EXPECTED
    plain = Tagger.train([["a"]], [["X"]])
    assert plain.tokenise("It's here. Go!") == [["It", "'s", "here", "."], ["Go", "!"]]
    with pytest.raises(WorkbenchError, match="one string"):
        plain.tokenise(["a"])


def test_segmented_text_with_no_tags_teaches_it_and_raw_text_is_split_again(workbench):
    segmented = write("words.txt", "\n".join(CHINESE).replace("|", " "))
    workbench("import", "p.workbench", segmented, write("raw.txt", raw(UNSEEN_CHINESE)))
    assert "needs --tokeniser" in workbench("train", "p.workbench", "--split-again").err
    assert (
        "Learned a tokeniser from 8 sentences"
        in workbench("train", "p.workbench", "--tokeniser").out
    )
    assert tokens(workbench("export", "p.workbench", "--to", "jsonl"))[-2:] != EXPECTED
    done = workbench("train", "p.workbench", "--tokeniser", "--split-again", "--json").json
    assert (done["tokeniser"]["split_again"], done["tokeniser"]["changed"]) == (2, 2)
    assert tokens(workbench("export", "p.workbench", "--to", "jsonl"))[-2:] == EXPECTED


def test_contractions_are_written_as_multiword_tokens(workbench):
    workbench("import", "p.workbench", write("es.conllu", conllu(SPANISH)))
    workbench("train", "p.workbench", "--tokeniser")
    out = workbench("tag", "p.workbench", "--to", "conllu", stdin="Vengo al mercado a verlo.").out
    rows = [" ".join(line.split("\t")[:2]) for line in out.splitlines() if line[:1].isdigit()]
    assert ", ".join(rows) == (
        "1 Vengo, 2-3 al, 2 a, 3 el, 4 mercado, 5 a, 6-7 verlo, 6 ver, 7 lo, 8 ."
    )


def test_syllables_are_joined_though_the_punctuation_is_spaced(workbench):
    workbench("import", "p.workbench", write("vi.conllu", conllu(VIETNAMESE)))
    workbench("train", "p.workbench", "--tokeniser")
    command = "tag", "p.workbench", "--to", "jsonl"
    assert tokens(workbench(*command, stdin="Tôi gặp học sinh .\n"))[0][2] == "học sinh"
    kept = workbench(*command, "--text-mode", "tokenised", stdin="Tôi gặp học sinh .\n")
    assert tokens(kept)[0][2] == "học"


def test_spans_by_offset_get_its_words_and_keep_their_ends(workbench, chinese):
    workbench("train", chinese, "--tokeniser")
    record = {"text": parsed(UNSEEN_CHINESE[0]).text, "label": [[0, 2, "WHO"], [4, 5, "AGE"]]}
    workbench("import", chinese, write("d.jsonl", json.dumps(record)), "--layer", "spans")
    last = workbench("export", chinese, "--to", "jsonl", "--layer", "spans").records[-1]
    assert last["tokens"] == ["学生", "喜欢", "老", "师", "的", "咖啡", "。"]
    assert last["tags"][:4] == ["B-WHO", "O", "B-AGE", "O"]


def test_a_damaged_tokeniser_stops_only_raw_text(workbench, chinese):
    workbench("train", chinese, "--tokeniser")
    with closing(sqlite3.connect(chinese)) as connection, connection:
        connection.execute("UPDATE tokeniser SET data = substr(data, 1, 500)")
    assert workbench("tag", chinese, "zh.conllu").code == 0
    for command in ("tag", "import"):
        assert "tokeniser is damaged" in workbench(command, chinese, "raw.txt").err
    assert workbench("train", chinese, "--tokeniser").code == 0
    assert tokens(workbench("tag", chinese, "raw.txt", "--to", "jsonl")) == EXPECTED
