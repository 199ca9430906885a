"""The inspector: what a model makes of the token under the cursor, and why."""
