"""The dtbc-course command."""

import argparse
import io
import math
import sys
from pathlib import Path

from ..checks import PASSED
from .install import copy_course
from .lab import launch
from .marking import NotASheet, mark


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="dtbc-course", description="The course on discrete TBCs.")
    commands = parser.add_subparsers(dest="command", required=True)
    start = commands.add_parser("start", help="copy the course to a folder and open JupyterLab")
    start.add_argument("folder", metavar="DIR", type=Path)
    start.add_argument("--no-launch", action="store_true", help="only copy")
    check = commands.add_parser(
        "check",
        help="run sheets and mark their exercises",
        epilog="Exit status: 0 if all passed, 1 if any did not, 2 if a file is not a sheet.",
    )
    check.add_argument("sheets", metavar="SHEET", type=Path, nargs="+")
    check.add_argument("--timeout", type=float, default=30, help="seconds a cell (default 30)")
    given = parser.parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a console may lack a name's letters
        sys.stdout.reconfigure(errors="backslashreplace")
    if given.command == "start":
        return _start(given.folder.expanduser(), given.no_launch)
    if not 0 < given.timeout < math.inf:
        parser.error("--timeout must be a positive number of seconds")
    return max([_check(sheet, given.timeout) for sheet in _expanded(given.sheets)])


def _expanded(sheets: list[Path]) -> list[Path]:
    """Expand wildcards in file names, which Windows shells leave to the program."""
    found = []
    for sheet in sheets:
        found += (sorted(sheet.parent.glob(sheet.name)) if "*" in sheet.name else []) or [sheet]
    return found


def _start(folder: Path, no_launch: bool) -> int:
    try:
        copied, kept = copy_course(folder)
    except OSError as error:
        print(f"Cannot copy the course to {folder}: {error}", file=sys.stderr)
        return 2
    print(f"Copied {len(copied)} files to {folder}.")
    for name in kept:
        print(f"Kept your {name.as_posix()}, which differs from the course's copy.")
    if kept:
        print("For a fresh copy of a file, rename yours and run this again.")
    if not no_launch:
        launch(folder, [])
    return 0


def _check(sheet: Path, timeout: float) -> int:
    try:
        report = mark(sheet, timeout)
    except NotASheet as reason:
        print(f"{sheet} {reason}", file=sys.stderr)
        return 2
    print(sheet)
    for name, verdict in report.verdicts.items():
        print(f"  {name}  {verdict.status:13}  {verdict.advice}".rstrip())
    for problem in report.problems:
        print(f"  Error in {problem}")
    passed = sum(verdict.status == PASSED for verdict in report.verdicts.values())
    print(f"  Score: {passed}/{len(report.verdicts)}", flush=True)
    return 0 if passed == len(report.verdicts) else 1
