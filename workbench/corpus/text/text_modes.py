"""The ways of splitting raw text. They stand apart from the tokeniser, which is slow to import."""

TEXT_MODES = {
    "prose": "Ordinary prose",
    "lines": "One sentence a line",
    "tokenised": "Already tokenised",
    "characters": "One token per character",
}
