"""Run by the kernel of JupyterLite before a notebook's first cell."""

import logging

# Pyodide's Matplotlib builds its font cache in every kernel, and says so in alarming pink.
logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
del logging  # a notebook starts with no names, as it does elsewhere
