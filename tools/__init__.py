"""Tools for the authors of the course; `course.py` runs them."""
