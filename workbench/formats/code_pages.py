"""Choosing among legacy code pages."""

from charset_normalizer import from_bytes


def likeliest_code_page(data: bytes) -> str | None:
    best = from_bytes(data).best()
    return best.encoding if best else None
