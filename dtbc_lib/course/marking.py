"""Release 1.0's name for `cli.marking`."""

from .cli.marking import CHECK_CALL, SHEET_FORMAT, NotASheet, Report, mark

__all__ = ["CHECK_CALL", "SHEET_FORMAT", "NotASheet", "Report", "mark"]
