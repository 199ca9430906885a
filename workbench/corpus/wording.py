"""Small pieces of the messages that users read."""


def counted(number: int, noun: str, plural: str = "") -> str:
    """`1 sentence`, `2,001 sentences`."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def quoted(text: str, longest: int = 40) -> str:
    """The user's text in quotation marks, cut short if it is long."""
    return f'"{text}"' if len(text) <= longest else f'"{text[: longest - 1]}…"'


def in_bytes(size: float) -> str:
    """`480 MB`, `1.1 GB`."""
    if size >= 999.5e6:
        return f"{size / 1e9:,.1f} GB"
    return f"{size / 1e6:.0f} MB" if size >= 999.5e3 else f"{size / 1e3:.0f} kB"


def about_time(seconds: float) -> str:
    """An estimate, no finer than it can be: `a few seconds`, `about 40 s`, `about 3 min`."""
    if seconds < 7.5:
        return "a few seconds"
    if seconds < 57.5:
        return f"about {5 * round(seconds / 5)} s"
    return f"about {seconds / 60:.0f} min" if seconds < 5400 else f"about {seconds / 3600:.1f} h"
