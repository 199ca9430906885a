import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.benchmarks.tokenising import our_tokens, treebank, word_f1, written_sentences
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.text.tokenise import TEXT_MODES, split_text


def shown(text, mode="prose"):
    return " | ".join(" ".join(sentence.tokens) for sentence in split_text(text, mode))


@pytest.mark.parametrize(
    "token",
    [
        *("https://a.org/x_(y)?q=1", "www.example.com", "me@x.co.uk", "#topic", "@ann"),
        *("1,200.50", "10:30", "3/4", "2nd", "U.S.", "e.g.", "Dr.", "e-mail", "O'Brien"),
        *("cafe\u0301", "हिन्दी", "می\u200cخواهم", "кто-то", "Türkiye'nin", "aujourd'hui"),
        *("👩\u200d💻", "🇫🇷", "👍🏽", "1\ufe0f\u20e3", ":-)", "..."),
    ],
)
def test_it_stays_whole(token):
    assert our_tokens(f"see {token} here") == ["see", token, "here"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("I don't, can't and won’t.", "I do n't , ca n't and wo n’t ."),
        ("It's Ann's; we cannot.", "It 's Ann 's ; we can not ."),
        ("(See https://a.org/b.) It cost $5.", "( See https://a.org/b . ) | It cost $ 5 ."),
        ('Mr. J. Lee said "No!" Then he left.', 'Mr. J. Lee said " No ! " | Then he left .'),
        ("It says 9a.m. but who knows.", "It says 9 a.m. but who knows ."),
        ("Buy pens etc. The shop shuts.", "Buy pens etc. | The shop shuts ."),
        ("A title\n\nIt was\nwrapped here.", "A title | It was wrapped here ."),
        ("L'homme dit : « Où ? » Il part.", "L' homme dit : « Où ? » | Il part ."),
        ("Am 3. April kam z. B. Uwe. „Wo?“ Da.", "Am 3. April kam z. B. Uwe . | „ Wo ? “ | Da ."),
        ("Use v1.2.3 en EE.UU. desde hoy.", "Use v1.2.3 en EE.UU. desde hoy ."),
        ("Compró 3 kg. de harina. Se fue.", "Compró 3 kg . de harina . | Se fue ."),
        ("¿Son 3 kg.\nde sal? Dos kg.\n\nde pan", "¿ Son 3 kg . de sal ? | Dos kg . | de pan"),
        ("Pon 2 cucha. de sal.", "Pon 2 cucha . de sal ."),
        ("Oto III. a napr. tzv. kráľ.", "Oto III . a napr . tzv . kráľ ."),
        ("Call me. thanks a lot.", "Call me . | thanks a lot ."),
        ("Ya está. nos vemos.", "Ya está . | nos vemos ."),
        ("we had a cup. it was hot.", "we had a cup . | it was hot ."),
        ("BBC წერს ამას. ის აქ არის.", "BBC წერს ამას . | ის აქ არის ."),
        ("¿Dónde está? ¡No sé!", "¿ Dónde está ? | ¡ No sé !"),
        ("Он жил в г. Омске. Она нет.", "Он жил в г. Омске . | Она нет ."),
        ("我爱你。“你呢？”iPhone贵。", "我 爱 你 。 | “ 你 呢 ？ ” | iPhone 贵 。"),
        ("यह घर है। वह नहीं।", "यह घर है । | वह नहीं ।"),
        ("هل رأيته؟ نعم، رأيته.", "هل رأيته ؟ | نعم ، رأيته ."),
    ],
)
def test_prose_is_split_into_sentences_and_tokens(text, expected):
    assert shown(text) == expected


def test_the_other_modes():
    assert shown("Go. Don't\nstop", "lines") == "Go . Do n't | stop"
    assert shown("Go. Don't\r\n1\u00a0000", "tokenised") == "Go. Don't | 1\u00a0000"
    assert shown("👍🏽a e\u0301。我", "characters") == "👍🏽 a e\u0301 。 | 我"


@pytest.mark.parametrize("mode", TEXT_MODES)
@given(st.text() | st.text(" \n\r\t.'\"!aA1n t-@/\u00a0\u0301。我"))
def test_no_text_is_lost(mode, text):
    sentences = list(split_text(text, mode))
    pairs = [pair for one in sentences for pair in zip(one.tokens, one.spaces, strict=True)]
    rebuilt = "".join(token + space for token, space in pairs)
    assert text.endswith(rebuilt)
    spacing = text[: len(text) - len(rebuilt)] + "".join(space for _, space in pairs)
    assert all(mark.isspace() or mark in "\u200b\ufeff" for mark in spacing)
    assert all(token for token, _ in pairs)


@pytest.mark.parametrize("text", ["a " * 10_001, "a" * 10_001], ids=["sentence", "token"])
def test_text_past_a_limit_is_refused(text):
    with pytest.raises(WorkbenchError, match="more than 10,000"):
        list(split_text(text))


def test_english_is_split_as_its_treebank_is(corpora):
    assert word_f1(written_sentences(treebank("en_ewt-ud-dev")), our_tokens) >= 97
