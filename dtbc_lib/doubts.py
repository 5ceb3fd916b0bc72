"""The warning that carries every doubt about a result."""

import warnings
from collections.abc import Iterable


class AccuracyWarning(UserWarning):
    """A result may be far from the solution that was meant; the message gives cause and mend.

    `warnings.simplefilter("error", AccuracyWarning)` makes it an error, and "ignore" hides it.
    """


def warn(doubts: Iterable[str]) -> None:
    """Warn of each doubt, at the line that called the caller."""
    for message in doubts:
        warnings.warn(message, AccuracyWarning, stacklevel=3)
