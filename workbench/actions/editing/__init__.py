"""Changing gold, text, layers and tagsets. Each function is one undo step."""
