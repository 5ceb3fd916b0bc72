"""Release 1.0's name for `cli.marking`."""

from .cli.marking import Report, mark
from .cli.work.notebooks import SHEET_FORMAT
from .cli.work.reading import NotASheet
from .cli.work.sources import CHECK_CALL

__all__ = ["CHECK_CALL", "SHEET_FORMAT", "NotASheet", "Report", "mark"]
