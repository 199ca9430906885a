"""Reading and writing corpus files. Start at `reading`, `writing`, `repair` and `options`."""
