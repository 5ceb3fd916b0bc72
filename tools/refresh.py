"""Run lessons and solutions, store their outputs, and regenerate the blank sheets."""

import argparse
import sys
from pathlib import Path
from typing import Any

from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

from dtbc_lib.course.cli.jupyter_kernels import own_kernel

from . import sheets

ROOT = Path(__file__).resolve().parents[1]
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def execute(notebook: Any, folder: Path) -> None:
    """Run a notebook in place, and keep nothing that differs from one run to the next."""
    manager = own_kernel(client_class="jupyter_client.asynchronous.AsyncKernelClient")
    client = NotebookClient(
        notebook, manager, timeout=300, record_timing=False, coalesce_streams=True
    )
    client.execute(cwd=str(folder), cleanup_kc=True)
    notebook.metadata.pop("widgets", None)
    notebook.metadata["language_info"].pop("version")
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            # Without its kernel a widget shows "model not found"; the picture beside it stays.
            output.get("data", {}).pop(WIDGET_VIEW, None)


def refresh(root: Path, prefixes: tuple[str, ...]) -> int:
    status = 0
    for path in sorted([*root.glob("notebooks/*.ipynb"), *root.glob("solutions/*.ipynb")]):
        if not path.name.startswith(prefixes):
            continue
        name, notebook = path.relative_to(root).as_posix(), sheets.read(path)
        try:
            execute(notebook, path.parent)
        except CellExecutionError as error:
            print(f"{name} failed and is left as it was:\n{error}", file=sys.stderr)
            status = 1
            continue
        is_solution = path.parent.name == "solutions"
        if is_solution:
            sheets.stamp(notebook)
        sheets.write(notebook, path)
        print(f"refreshed {name}", flush=True)
        if is_solution and not sheets.generate(path, root / "exercises" / path.name):
            print(
                f"exercises/{path.name} holds answers or other edits, so it was not overwritten. "
                "Move it elsewhere to get a new one.",
                file=sys.stderr,
            )
            status = 1
    return status


def main() -> int:
    parser = argparse.ArgumentParser(prog="python course.py refresh", description=__doc__)
    parser.add_argument(
        "numbers", nargs="*", help="lessons to refresh, such as 03 or primer (default: all)"
    )
    numbers = parser.parse_args().numbers
    for number in numbers:
        if not any(path.name.startswith(number) for path in ROOT.glob("notebooks/*.ipynb")):
            parser.error(
                f"no lesson starts with {number!r}; give two digits, such as 03, or primer"
            )
    return refresh(ROOT, tuple(numbers) or ("",))


if __name__ == "__main__":
    sys.exit(main())
