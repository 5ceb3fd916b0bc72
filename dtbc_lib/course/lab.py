"""`python -m dtbc_lib.course.lab FOLDER [OPTION...]` opens JupyterLab on a copy of the course."""

import sys
from pathlib import Path

from .cli.lab import FIRST_LESSON, launch

__all__ = ["FIRST_LESSON", "launch"]

if __name__ == "__main__":
    launch(Path(sys.argv[1]), sys.argv[2:])
