"""The root of our errors, and the one that every method raises."""


class HurstwatchError(Exception):
    """A failure whose message names the cause and the remedy.

    Attributes:
        exit_status: of the command line: 2 for a wrong call, otherwise 1.
    """

    exit_status = 1


class EstimationError(HurstwatchError, ValueError):
    """The data or the settings allow no estimate. The message says what would."""
