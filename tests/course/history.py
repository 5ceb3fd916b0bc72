"""The releases, taken from the history of this repository, and the commands that the docs give."""

import io
import os
import re
import shlex
import shutil
import subprocess
import sys
import zipfile
from functools import cache

import pytest

from tests.course.students import lay_out
from tests.needs import bash
from tests.paths import ROOT

RELEASES = ["e78fadd", "cbac077", "160229c", "18c6e9a"]
FIRST_RELEASE, SECOND_RELEASE, THIRD_RELEASE, FOURTH_RELEASE = RELEASES
IDENTITY = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
# No test may depend on the settings of whoever runs it.
PLAIN_GIT = {"GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": "1"}


def git(*arguments, cwd=ROOT, check=True):
    command, environment = ["git", *IDENTITY, *map(str, arguments)], {**os.environ, **PLAIN_GIT}
    return subprocess.run(
        command, cwd=cwd, env=environment, capture_output=True, check=check
    ).stdout


def commit(folder):
    git("add", "--all", cwd=folder)
    git("commit", "-m", "Work", cwd=folder)


@cache
def released(revision):
    """Its files by name."""
    if not shutil.which("git") or not git("cat-file", "-t", revision, check=False):
        pytest.skip(f"this needs git and commit {revision}, which a shallow clone lacks")
    archive = zipfile.ZipFile(io.BytesIO(git("archive", "--format=zip", revision)))
    return {name: archive.read(name) for name in archive.namelist() if not name.endswith("/")}


def first_release():
    return released(FIRST_RELEASE)


def run_released(revision, arguments, scratch, cwd):
    """Run a release's own `dtbc-course`, from a copy of that release in `scratch`."""
    lay_out(scratch, released(revision))
    entry = f"""import sys; sys.path.insert(0, {str(scratch)!r})
import dtbc_lib.course.cli as cli
assert cli.__file__.startswith(sys.path[0])
sys.exit(cli.main())"""
    command = [sys.executable, "-E", "-c", entry, *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8")


def blocks(page, language="sh"):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def run_as_written(commands, cwd):
    """Run a block of a page in a shell, with this checkout's code behind its commands."""
    python = shlex.quote(sys.executable)
    entry = "import sys; from dtbc_lib.course.cli import main; sys.exit(main())"
    script = f"""
        python() {{ {python} "$@"; }}
        nbgrader() {{ python -m nbgrader "$@"; }}
        dtbc-course() {{ python -P -c '{entry}' "$@"; }}
        {commands}"""
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    environment = {**os.environ, **PLAIN_GIT, "PYTHONPATH": str(ROOT), "PATH": path}
    return subprocess.run(
        [bash(), "-c", script], cwd=cwd, env=environment, capture_output=True, encoding="utf-8"
    )


def snapshot(folder):
    paths = (path for path in folder.rglob("*") if path.is_file() and ".git" not in path.parts)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}
