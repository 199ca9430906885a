"""Sizes past which input is refused. All are well above what public corpora need."""

MAX_SENTENCE_TOKENS = 10_000
MAX_TOKEN_CHARACTERS = 10_000
MAX_LAYER_TAGS = 5_000
MAX_FILE_BYTES = 2 * 1024**3
