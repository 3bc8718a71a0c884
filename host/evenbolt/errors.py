"""The two ways a command fails. The message is one line: the place, the cause, the remedy."""


class InputError(Exception):
    """What the user gave is wrong. Exit status 2."""


class OperationError(Exception):
    """The input was fine, but the work could not be done. Exit status 1."""
