"""Sharing the work: the dialogs that hand out, merge back, and show what is out."""
