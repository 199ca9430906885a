"""The dialogs for a layer's lists of phrases (gazetteers)."""
