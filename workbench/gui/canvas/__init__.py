"""The painted view of sentences and their tags, and the keys that tag in it."""
