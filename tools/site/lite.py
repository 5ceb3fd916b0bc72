"""A JupyterLite whose kernel starts with the library loaded, so notebooks run unchanged."""

import json
import shutil
import subprocess
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path
from typing import Any

from .. import sheets
from ..book import pages
from ..book.frames import BookError
from . import wheels

PYODIDE = "https://cdn.jsdelivr.net/pyodide/v0.27.7/full/"
SITE_PACKAGES = "/lib/python3.12/site-packages"
FROM_PYODIDE = ["numpy", "scipy", "matplotlib", "sympy", "tqdm"]
KERNEL = "@jupyterlite/pyodide-kernel-extension"
# Only these: other installed extensions, such as nbgrader's, need a server.
EXTENSIONS = [KERNEL, "@jupyter-widgets/jupyterlab-manager"]
# Pyodide resolves an address against the kernel's script, in extensions/KERNEL/static/.
# A relative one holds wherever the site is served.
WHEELS_FROM_KERNEL = "../../../../pypi/"
# This JupyterLab takes two arrow keys for folding headings, even from a slider in focus.
ARROW_KEYS = {
    "ArrowLeft": "notebook:move-cursor-heading-above-or-collapse",
    "ArrowRight": "notebook:move-cursor-heading-below-or-expand",
}
COMMAND_MODE = ".jp-Notebook.jp-mod-commandMode:not(.jp-mod-readWrite) :focus"
SETTINGS = {
    "@jupyterlab/shortcuts-extension:shortcuts": {
        "shortcuts": [
            {"command": command, "keys": [key], "selector": COMMAND_MODE, "disabled": True}
            for key, command in ARROW_KEYS.items()
        ]
    },
    "@jupyterlab/docmanager-extension:plugin": {
        "autosave": False,  # autosave.js takes its place
        "defaultViewers": {"markdown": "Markdown Preview"},
    },
    "@jupyterlab/notebook-extension:panel": {
        "toolbar": [{"name": "download", "command": "docmanager:download", "label": "Download"}]
    },
    "@jupyterlab/notebook-extension:tracker": {
        "autoStartDefaultKernel": True,  # the notebooks ask for ipykernel, which is not here
        "windowingMode": "none",  # keep every cell where the browser's search can find it
    },
}


def build(root: Path, folder: Path) -> None:
    """Put the JupyterLite of the course in `root` into `folder`, in place of an earlier one."""
    if folder.exists() and not (folder / "jupyter-lite.json").is_file():
        raise BookError(f"{folder} is in the way, and is no JupyterLite. Move it elsewhere.")
    _require_pinned_versions(root)
    with tempfile.TemporaryDirectory() as name:
        source, built = Path(name, "source"), Path(name, "built")
        _stage_notebooks(root, source / "files")
        _write_json(source / "jupyter-lite.json", _configuration(root, source / "pypi"))
        _write_json(source / "overrides.json", SETTINGS)
        _run_jupyterlite(source, built)
        for script in sorted(Path(__file__).parent.glob("*.js")):
            _add_script(built / "lab" / "index.html", script)
        shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(built, folder, dirs_exist_ok=True)


def _require_pinned_versions(root: Path) -> None:
    """The site copies installed packages, and later versions may not run in its Pyodide."""
    needs = wheels.project(root)["optional-dependencies"]["site"]
    for name, pinned in (need.split("==") for need in needs if "==" in need):
        if version(name) != pinned:
            raise BookError(
                f"The site needs {name} {pinned}, and {version(name)} is installed. "
                f'Run: "{sys.executable}" -m pip install {name}=={pinned}'
            )


def _stage_notebooks(root: Path, files: Path) -> None:
    for path, notebook in pages.notebooks(root).items():
        (files / path).parent.mkdir(parents=True, exist_ok=True)
        sheets.write(notebook, files / path)
    (files / "docs").mkdir()
    for page in [*root.glob("docs/*.md"), *root.glob("docs/*.png")]:
        shutil.copy(page, files / "docs")


def _configuration(root: Path, wheel_folder: Path) -> dict[str, Any]:
    wheels.installed("comm", wheel_folder)  # the kernel looks for this one by itself
    own = [wheels.installed("ipywidgets", wheel_folder), wheels.library(root, wheel_folder)]
    packages = [*FROM_PYODIDE, *(WHEELS_FROM_KERNEL + wheel.name for wheel in own)]
    environment = {"PYTHONSTARTUP": f"{SITE_PACKAGES}/{wheels.KERNEL_START.name}"}
    kernel = {
        "pyodideUrl": f"{PYODIDE}pyodide.js",
        "loadPyodideOptions": {"packages": packages, "env": environment},
    }
    return {
        "jupyter-lite-schema-version": 0,
        "jupyter-config-data": {
            "appName": "Discrete transparent boundary conditions",
            "exposeAppInBrowser": True,  # for the scripts beside this file, and the browser tests
            "litePluginSettings": {f"{KERNEL}:kernel": kernel},
        },
    }


def _run_jupyterlite(source: Path, built: Path) -> None:
    installed = Path(sys.prefix, "share", "jupyter", "labextensions")
    options = {
        "apps": ["lab"],
        "federated_extensions": [str(installed / name) for name in EXTENSIONS],
        "ignore_sys_prefix": True,
        "no_sourcemaps": True,
        "no_unused_shared_packages": True,
        "output_dir": str(built),
    }
    _write_json(source / "jupyter_lite_config.json", {"LiteBuildConfig": options})
    command = [sys.executable, "-m", "jupyterlite_core", "build"]
    result = subprocess.run(command, cwd=source, capture_output=True, text=True)
    if result.returncode:
        raise BookError(f"JupyterLite failed:\n{result.stdout[-2000:]}{result.stderr}")


def _add_script(page: Path, script: Path) -> None:
    shutil.copy(script, page.parent)
    tag = f'<script src="{script.name}"></script>'
    html = page.read_text(encoding="utf-8")
    page.write_text(html.replace("</head>", f"{tag}</head>", 1), encoding="utf-8")


def _write_json(path: Path, content: object) -> None:
    path.write_text(json.dumps(content), encoding="utf-8")
