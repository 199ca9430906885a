"""The two encoders that are offered by a short name."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Offer:
    """An encoder as it is described to somebody who must choose one."""

    name: str
    hub_name: str
    download_bytes: int
    licence: str
    brings: str
    tokens_per_second: int
    """Of English, on one core of an ordinary computer."""
    layers: tuple[int, int]
    """The first and last of the layers that are averaged, from 1. They were chosen on dev sets."""


BASE = Offer(
    name="base",
    hub_name="FacebookAI/xlm-roberta-base",
    download_bytes=1_124_664_985,
    licence="MIT",
    brings="The fewest mistakes, above all on entities. Knows 100 languages.",
    tokens_per_second=750,
    layers=(5, 8),
)
SMALL = Offer(
    name="small",
    hub_name="sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2",
    download_bytes=479_723_763,
    licence="Apache-2.0",
    brings="Three times as quick, and nearly as good for parts of speech. Knows 50 languages.",
    tokens_per_second=2400,
    layers=(4, 7),
)
CATALOGUE = {offer.name: offer for offer in (BASE, SMALL)}


def offer_of(name: str) -> Offer | None:
    """The offer with this short name or hub name."""
    return next((o for o in CATALOGUE.values() if name in (o.name, o.hub_name)), None)


def short_name(name: str) -> str:
    """`base` or `small` for those two, and any other name as it is."""
    offer = offer_of(name)
    return offer.name if offer else name
