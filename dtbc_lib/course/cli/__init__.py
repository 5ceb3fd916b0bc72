"""The dtbc-course command and its machinery. No notebook imports this package."""

from .commands import main

__all__ = ["main"]
