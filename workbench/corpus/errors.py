"""The errors that are meant for the user's eyes."""


class WorkbenchError(Exception):
    """A problem that the user can act on. The message gives the value, the cause and the remedy."""


class Cancelled(Exception):
    """Raised inside long work once its `Progress` has been cancelled."""
