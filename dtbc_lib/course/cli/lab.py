"""Open JupyterLab on the first lesson of a copy of the course."""

import os
from pathlib import Path

FIRST_LESSON = "notebooks/00-where-does-the-heat-go.ipynb"


def launch(folder: Path, options: list[str]) -> None:
    """Serve `folder` until the user stops it; `options` go to JupyterLab."""
    from jupyterlab.labapp import LabApp

    # The whole folder is served, so that links between lessons and sheets work.
    os.chdir(folder)
    settings = [f"--LabApp.default_url=/lab/tree/{FIRST_LESSON}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # as in most containers
        settings.append("--allow-root")
    LabApp.launch_instance([*settings, *options])
