"""Release 1.0's name for `cli.install`."""

from .cli.install import FOLDERS, copy_course, material

__all__ = ["FOLDERS", "copy_course", "material"]
