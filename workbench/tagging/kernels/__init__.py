"""The compiled inner loops. They check no bounds, so their callers validate every index."""
