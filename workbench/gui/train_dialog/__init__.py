"""The dialog in which the settings and the features of training are chosen."""
