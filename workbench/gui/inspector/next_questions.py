"""What the inspector is likely to be asked after the next key."""

from collections.abc import Iterator
from dataclasses import replace

from workbench.actions.modelling.questions import Answer, Question
from workbench.corpus.kinds import TEXT
from workbench.corpus.records import Annotated


def next_questions(answer: Answer, following: Annotated | None) -> Iterator[Question]:
    """After Space, the runner-up's key, Enter and the arrow. `following` is the next sentence."""
    asked = replace(answer.question, against=None, attribute=None, level=0)
    sentence, index, why = asked.sentence, asked.index, answer.explanation

    def after(value: str | None) -> Question:
        gold = (*sentence.gold[:index], value, *sentence.gold[index + 1 :])
        return replace(asked, sentence=replace(sentence, gold=gold), index=index + 1)

    values, kind = [], asked.model.layer.kind
    if why and index + 1 < len(sentence.tokens):
        # On a span layer, one key may change several tokens.
        tags: list[str | None] = [answer.chosen] if kind.per_token else []
        if tags and kind.values_are_tags:
            tags.append(why.against)
        values = list(dict.fromkeys([*tags, sentence.gold[index]]))
    yield from map(after, values[:2])
    # A model of text keeps one sentence's candidates, and the present one needs them.
    if following and not following.blind and kind is not TEXT:
        first = 0 if following.done else following.gold.index(None)
        yield replace(asked, sentence=following, index=first)
    yield from map(after, values[2:])
