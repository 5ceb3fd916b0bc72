"""Read a student's work, and carry it onto fresh sheets and into new releases.

This package imports only itself and the standard library, because `python course.py update`
runs it from a release that is not installed yet.
"""
