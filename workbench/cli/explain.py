"""`workbench explain`."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from workbench.cli.explain_features import attribute_in_question, attributes_data, explain_attribute
from workbench.cli.parameters import TEXT, json_option, layer_option, model_argument
from workbench.cli.terminal import percent, progress_bar, say, say_json, say_table, warn
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.explanations import Explanation, Term
from workbench.corpus.features import value_of
from workbench.corpus.limits import MAX_SENTENCE_TOKENS, MAX_SPAN_DEPTH
from workbench.corpus.sentences import Tokens
from workbench.corpus.spans import Span
from workbench.corpus.text.text_modes import TEXT_MODES
from workbench.corpus.text.words import SPLIT_BY_RULE
from workbench.corpus.wording import counted, quoted

if TYPE_CHECKING:
    from workbench.actions.modelling.similar import Example
    from workbench.tagging.encoder.identity import EncoderId
    from workbench.tagging.nesting.level import Level

_TAGS_SHOWN = 5
_CONTEXT_SHOWN = 5
_TERMS_SHOWN = 12
# Of gold that the cache has lost: about ten seconds' work with `base`.
_MOST_TOKENS_TO_ENCODE = 10_000


@click.command()
@model_argument
@click.argument("text", type=TEXT)
@click.option("--token", "number", metavar="N", type=int, required=True, help="From 1.")
@click.option(
    "--against", metavar="TAG", type=TEXT, help="The other tag. By default, the runner-up."
)
@click.option(
    "--level",
    "depth",
    metavar="N",
    type=click.IntRange(1, MAX_SPAN_DEPTH),
    help="Of nested spans, this level alone. 1 is the outermost.",
)
@click.option(
    "--attribute", metavar="NAME", type=TEXT, help="Of features, this attribute alone: Number."
)
@layer_option
@click.option("--text-mode", type=click.Choice(list(TEXT_MODES)), help="How TEXT is split.")
@json_option
def explain(
    path: Path,
    text: str,
    number: int,
    against: str | None,
    depth: int | None,
    attribute: str | None,
    layer: str | None,
    text_mode: str | None,
    as_json: bool,
) -> None:
    """Show why a token of the sentence TEXT gets its tag."""
    from workbench.actions.modelling.pipelines import holds_project, last_inputs, pipeline_at
    from workbench.formats.text import guess_mode
    from workbench.formats.written import needs_tokeniser, split_raw_text
    from workbench.tagging.nesting.level import level_at, levels_at

    pipeline = pipeline_at(path, layer)
    text_mode = text_mode or guess_mode(text, pipeline.tokeniser)
    sentences = split_raw_text(text, text_mode, pipeline.tokeniser)
    if any(map(needs_tokeniser, sentences)):
        warn(f"{SPLIT_BY_RULE}.")
    tokens = tuple(token for sentence in sentences for token in sentence.tokens)
    if len(tokens) > MAX_SENTENCE_TOKENS:
        raise WorkbenchError(f"A sentence can have at most {MAX_SENTENCE_TOKENS:,} tokens.")
    if not 1 <= number <= len(tokens):
        raise WorkbenchError(
            f"There is no token {number}: the text has {counted(len(tokens), 'token')}, "
            "numbered from 1."
        )
    with progress_bar() as progress:
        inputs = last_inputs(pipeline, [tokens], progress)
    model, unknown = pipeline.last.model, (None,) * len(tokens)
    if depth is None:
        level, *inner = levels_at(model, inputs, unknown, number - 1)
    else:
        level, inner = level_at(model, inputs, unknown, number - 1, depth - 1), []
    if attribute := attribute_in_question(model, attribute, against):
        why = explain_attribute(model, inputs, number - 1, attribute, against)
    else:
        why = _explanation(level, against)
    similar = None
    if model.needs.encoder is not None and holds_project(path):
        similar = _similar(
            path, layer, model.needs.encoder, tokens, why, (depth or 1) - 1, attribute
        )
    logs = {}
    if model.settings.model == "hmm" and level.around is None:
        logs["log_probability"] = model.log_probability(inputs)
        logs["best_log_probability"] = model.log_probability(inputs, why.best)
    if as_json:
        data = _data(tokens, why, level.around) | logs | attributes_data(model, inputs, number - 1)
        if similar is not None:
            data["similar"] = [_example_data(*each) for each in similar]
        if inner:
            data["inner"] = [_data(tokens, each.explain(), each.around) for each in inner]
        say_json(data)
        return
    _show(tokens, why, level.around)
    _show_similar(similar or [])
    if logs:
        words, both = logs.values()
        say(f"\nlog P(words) is {words:.2f}, and log P(words, best tags) is {both:.2f}.")
    for each in inner:
        say()
        _show(tokens, each.explain(), each.around)


def _explanation(level: Level, against: str | None) -> Explanation:
    kind = level.model.kind
    if against is not None and against not in level.model.tags and kind.values_are_tags:
        # A span's type stands for the more probable of its B- and I- tags.
        ranked = level.explain().distribution
        against = next((tag for tag in ranked if kind.label(tag) == against), against)
    return level.explain(against and kind.well_formed([against])[0] if kind.per_token else against)


def _data(tokens: Tokens, why: Explanation, around: Span | None) -> dict[str, object]:
    terms = [
        {
            "feature": term.feature,
            "value": term.value,
            "weight": term.weight,
            "against_weight": term.against_weight,
            "token": term.index + 1,
        }
        for term in why.terms
    ]
    data: dict[str, object] = {
        "token": why.token,
        "tag": why.tag,
        "against": why.against,
        "distribution": dict(why.distribution),
        "margin": why.margin,
        "terms": terms,
        "tokens": tokens,
        "best": why.best,
        "alternative": why.alternative,
    }
    if around is not None:
        data["inside"] = {"type": around.tag, "first": around.start + 1, "last": around.end}
    return data


def _similar(
    path: Path,
    layer_name: str | None,
    encoder: EncoderId,
    tokens: Tokens,
    why: Explanation,
    level: int,
    attribute: str | None,
) -> list[tuple[int, Example]]:
    """The most similar gold tokens with either tag, each with the number of its sentence."""
    from workbench.actions.modelling.similar import similar_gold
    from workbench.actions.modelling.vectors import encode_gold
    from workbench.store.opening import read_project

    with read_project(path) as project, progress_bar() as progress:
        layer, outline = project.tagsets.layer(layer_name), project.text.outline()
        left = encode_gold(project, layer, encoder, _MOST_TOKENS_TO_ENCODE, progress)
        tags = [tag and value_of(tag) if attribute else tag for tag in (why.tag, why.against)]
        found = similar_gold(
            project,
            layer,
            encoder,
            tokens,
            why.index,
            tags,
            progress,
            attribute=attribute,
            level=level,
        )
    if left:
        warn(
            f"Similar tokens leave out {counted(left, 'gold sentence')} that the cache of vectors "
            "lacks. Training encodes them all."
        )
    examples = [example for some in found.values() for example in some]
    if attribute:
        examples = [replace(example, tag=f"{attribute}={example.tag}") for example in examples]
    return [((outline.index(example.sentence_id) or 0) + 1, example) for example in examples]


def _example_data(number: int, example: Example) -> dict[str, object]:
    place = {"sentence": number, "token": example.token + 1}
    return {**place, "word": example.word, "tag": example.tag}


def _show_similar(similar: list[tuple[int, Example]]) -> None:
    rows = []
    for number, example in similar:
        before, after = example.tokens[: example.token], example.tokens[example.token + 1 :]
        words = [*before[-_CONTEXT_SHOWN:], f"[{example.word}]", *after[:_CONTEXT_SHOWN]]
        rows.append((example.tag, " ".join(words), str(number)))
    if rows:
        say("\nThe most similar gold tokens. They are examples, and not the computation.")
        say_table(("Gold", "Text", "Sentence"), rows, left=2)


def _show(tokens: tuple[str, ...], why: Explanation, around: Span | None) -> None:
    tagged = [f"{token}/{tag}" for token, tag in zip(tokens, why.best, strict=True)]
    if around is not None:
        tagged = [f"Inside {around.tag}:", *tagged[around.start : around.end]]
    say(" ".join(tagged) + "\n")
    likely = list(why.distribution.items())[:_TAGS_SHOWN]
    say_table((quoted(why.token), "Probability"), [(tag, percent(p)) for tag, p in likely])
    if why.against is None:
        say(f"\nNo tag but {why.tag} is possible here.")
        return

    def row(term: Term) -> tuple[str, ...]:
        where = "" if term.index == why.index else f"at {quoted(tokens[term.index])}: "
        return numbers(where + term.feature, [term])

    def numbers(title: str, terms: list[Term]) -> tuple[str, ...]:
        ours, theirs = sum(t.weight for t in terms), sum(t.against_weight for t in terms)
        return title, *(f"{value:+.2f}" for value in (ours, theirs, ours - theirs))

    rows = [row(term) for term in why.terms[:_TERMS_SHOWN]]
    if rest := list(why.terms[_TERMS_SHOWN:]):
        rows.append(numbers(counted(len(rest), "smaller term"), rest))
    rows.append(("Margin", "", "", f"{why.margin:+.2f}"))
    say()
    say_table((f"Why {why.tag} and not {why.against}", why.tag, why.against, "Difference"), rows)
    for index, (old, new) in enumerate(zip(why.best, why.alternative, strict=True)):
        if old != new and index != why.index:
            say(f"With {why.against}, {quoted(tokens[index])} would be {new} in place of {old}.")
