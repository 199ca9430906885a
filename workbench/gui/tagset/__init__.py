"""The Tagset page."""
