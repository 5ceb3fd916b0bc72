"""Set up and run the course. Needs nothing but Python 3.11 or newer.

  python course.py lab         open JupyterLab on the first lesson
  python course.py update      bring a clone to the newest release, keeping your work
  python course.py test        test the library, the checks, and the notebooks under nbval
  python course.py test --all  also test the book, the browser, nbgrader, installs and upgrades
  python course.py refresh     run the notebooks, store their outputs, regenerate exercises/
  python course.py book        build the web book in build/book
  python course.py site        build the book with the whole course running in the browser
  python course.py benchmark   time the solver against its rivals

The first use makes .venv beside this file. Further arguments go to the tool that is run.
"""

# Python reads a whole file before it runs a line. For an old Python to reach the check below, this
# file keeps to the grammar of 3.0: no f-strings, and no * or ** inside a list or a dictionary.
# ruff: noqa: RUF005, UP030, UP032, UP036

import sys

if sys.version_info < (3, 11):
    sys.exit("The course needs Python 3.11 or newer; this is {0}.".format(sys.version.split()[0]))

import hashlib
import os
import re
import shlex
import shutil
import subprocess
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
NBVAL = ["--nbval", "--nbval-current-env"]
# A file stays with one worker. In their own order the long files come first, and none waits.
PARALLEL = ["-n", "auto", "--dist", "loadscope", "--no-loadscope-reorder"]
# For each command: the extra it installs, and the module it runs.
COMMANDS = {
    "lab": ("", ["dtbc_lib.course.lab", str(ROOT)]),
    "test": ("test", ["pytest"] + NBVAL + PARALLEL),
    "refresh": ("book", ["tools.refresh"]),
    "book": ("book", ["tools.book"]),
    "site": ("site", ["tools.site"]),
    "benchmark": ("benchmark", ["tests.benchmarks"]),
}
# This module takes the place of pip's .pth file. Python skips such a file if macOS has flagged it
# as hidden, and before 3.12.4 on Windows it misreads one that names a folder such as José.
SIGNPOST = """# Written by course.py: load the library from the course's folder.
import sys
from importlib import machinery, util

spec = machinery.PathFinder.find_spec(__name__, [{root!a}])
if spec is None:
    raise ModuleNotFoundError("The course has moved. Run `python course.py lab` in it once.")
sys.modules[__name__] = library = util.module_from_spec(spec)
spec.loader.exec_module(library)
""".format(root=str(ROOT))
# How a script that pip made names its Python: in the first line, or, if the path is long or holds a
# space, in three lines that both the shell and Python can read.
SCRIPT_HEAD = re.compile(
    r"""\#! (?:/bin/sh\n '''exec'[ ]["']?)?
    (?P<folder> /.*\.venv/bin) /python[\d.]*
    (?:["']?[ ]"\$0"[ ]"\$@"\n '[ ]''')? \n""",
    re.VERBOSE,
)
NEW_SCRIPT_HEAD = """#!/bin/sh
'''exec' {python} "$0" "$@"
' '''
"""
LONGEST_HEAD = 5000  # bytes
LONGEST_INSTALLED_PATH = 161  # characters below ROOT; the file is one of JupyterLab's
WRITE_ACTIVATE = """import sys, venv
builder = venv.EnvBuilder()
builder.setup_scripts(builder.ensure_directories(sys.argv[1]))
"""


def tool_for(command: str, *arguments: str) -> tuple[str, list[str]]:
    """The extra to install, and the module to run with its arguments."""
    extra, module = COMMANDS[command]
    if command != "test":
        return extra, module + list(arguments)
    # Tests that are asked for by name are run, whichever set they are in.
    named = any(ROOT / "tests" in (ROOT / word / "_").parents for word in arguments)
    if named or "--all" in arguments:
        return extra, module + [word for word in arguments if word != "--all"]
    return "quick-test", module + ["--quick"] + list(arguments)


def site_packages() -> Path | None:
    """Where .venv keeps its packages, unless the Python that made it has gone or changed."""
    question = "import sysconfig; print(sysconfig.get_path('purelib'))"
    try:
        answer = subprocess.run([PYTHON, "-I", "-Xutf8", "-c", question], capture_output=True)
    except OSError:
        return None
    folder = Path(answer.stdout.decode(errors="surrogateescape").strip()).resolve()
    return folder if folder.is_dir() and VENV.resolve() in folder.parents else None


def path_is_too_long() -> bool:
    """Unless its long paths are on, Windows "cannot find" a path of 260 characters or more."""
    probe = ROOT / ("x" * LONGEST_INSTALLED_PATH)
    try:
        probe.touch()
        probe.unlink()
    except OSError as error:
        return isinstance(error, FileNotFoundError)
    return False


def advice_on_install(usual: str) -> str:
    """What to do when files could not be put into .venv."""
    if not path_is_too_long():
        return usual
    return (
        "This folder's path is too long for Windows. Delete .venv, move the folder to a short "
        "path such as C:\\dtbc, then run this again."
    )


def working_venv() -> Path:
    """The site-packages of .venv, which is made, or made again, if need be."""
    packages = site_packages()
    if packages and (packages / "pip").is_dir():
        mend_moved_scripts()
        return packages
    again = " again, since it no longer works" if VENV.exists() else ""
    print("Making .venv{0}; this takes a few minutes.".format(again), flush=True)
    broken = not packages and (VENV / "pyvenv.cfg").is_file()  # never empty some other folder
    try:
        venv.create(VENV.resolve(), clear=broken, with_pip=True, symlinks=os.name != "nt")
    except subprocess.CalledProcessError as error:
        advice = advice_on_install("On Debian, install python3-venv.")
        sys.exit("Could not make {0}: {1}\n{2}".format(VENV, error, advice))
    except (OSError, ValueError) as error:
        sys.exit("Could not make {0}: {1}".format(VENV, error))
    packages = site_packages()
    if packages is None:
        sys.exit("Could not make {0}: its Python does not start.".format(VENV))
    return packages


def mend_moved_scripts() -> None:
    """If the course was moved or copied, point pip, jupyter, activate and the rest at its .venv."""
    new_head = NEW_SCRIPT_HEAD.format(python=shlex.quote(str(PYTHON)))
    mended = {}
    for script in VENV.glob("bin/*"):
        if script.is_symlink() or not script.is_file():
            continue
        with script.open("rb") as file:
            head = SCRIPT_HEAD.match(os.fsdecode(file.read(LONGEST_HEAD)))
        if head and head[0] != new_head and head["folder"] != str(PYTHON.parent):
            mended[script] = new_head + os.fsdecode(script.read_bytes())[head.end() :]
    if mended:
        # First, since nothing but the scripts would show that this is still to be done.
        subprocess.call([PYTHON, "-I", "-c", WRITE_ACTIVATE, VENV])
    for script, content in mended.items():
        script.write_bytes(os.fsencode(content))


def prepare(extra: str) -> None:
    """Install what a command needs, unless this pyproject.toml was installed here already."""
    recipe = (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)
    state = hashlib.sha256(recipe).hexdigest()[:16]
    packages = working_venv()
    if not any(VENV.glob("installed-{0}-{1}".format(state, extra or "*"))):
        target = ".[{0}]".format(extra) if extra else "."
        install = [str(PYTHON), "-m", "pip", "install", "--quiet", "-e", target]
        if subprocess.call(install, cwd=ROOT):
            advice = advice_on_install("Check the network, then run this again.")
            sys.exit("pip failed, for the reason above. {0}".format(advice))
        for stamp in VENV.glob("installed-*"):
            if state not in stamp.name:
                stamp.unlink()
        (VENV / "installed-{0}-{1}".format(state, extra)).touch()
    for path_file in packages.glob("*dtbc_course.pth"):
        (packages / "dtbc_lib.py").write_text(SIGNPOST, encoding="ascii")
        path_file.unlink()


def git(*arguments: str, **environment: str) -> str:
    """What git prints, or nothing if it fails."""
    command = ["git"] + list(arguments)
    result = subprocess.run(command, cwd=ROOT, env=os.environ | environment, capture_output=True)
    return "" if result.returncode else os.fsdecode(result.stdout).strip()


def fetch_release(named: str) -> str:
    """The newest commit of the `named` branch, or else of the one that the clone follows."""
    if not shutil.which("git") or not (ROOT / ".git").exists():
        sys.exit("This needs git and a clone. For other copies, see docs/upgrading.md.")
    remotes = [remote for remote in git("remote").split() if named.startswith(remote + "/")]
    branches = [named] if named else ["@{upstream}", "origin/HEAD", "origin/main"]
    if subprocess.call(["git", "fetch", "--quiet"] + remotes[:1], cwd=ROOT):
        sys.exit("git could not fetch, for the reason above. Nothing was changed.")
    for branch in branches:
        commit = git("rev-parse", "--verify", branch + "^{commit}")
        if commit:
            return commit
    mend = "Name the course's branch: course.py update REMOTE/NAME"
    sys.exit("There is no {0}. {1}".format(branches[-1], mend))


def update(arguments: list[str]) -> int:
    """Fetch the newest release, and let its own code carry the student's work over."""
    if len(arguments) > 1 or any(argument.startswith("-") for argument in arguments):
        sys.exit("Usage: python course.py update [REMOTE/BRANCH]. See docs/upgrading.md.")
    commit = fetch_release("".join(arguments))
    conflicts = git("ls-files", "--unmerged") or git("grep", "-lE", "^<{7} ")
    if git("merge-base", "HEAD", commit) == commit and not conflicts:
        print("The course is up to date.")
        return 0
    with tempfile.TemporaryDirectory() as scratch:
        index, release = os.path.join(scratch, "index"), Path(scratch, "release")
        git("read-tree", commit, GIT_INDEX_FILE=index)
        git(
            "checkout-index",
            "--all",
            "--prefix={0}/".format(release.as_posix()),
            GIT_INDEX_FILE=index,
        )
        machinery = release / "dtbc_lib/course/cli"
        if not (machinery / "work/clone.py").is_file():
            sys.exit("Commit {0} has no upgrade to run. Nothing was changed.".format(commit[:7]))
        command = [sys.executable, "-E", "-m", "work.clone", str(ROOT), commit]
        return wait_for(subprocess.Popen(command, cwd=machinery))


def wait_for(child: "subprocess.Popen[bytes]") -> int:
    while True:
        try:
            return child.wait()
        except KeyboardInterrupt:  # the child gets Ctrl-C too, and may want to ask first
            continue


def main(arguments: list[str]) -> int:
    if not arguments or arguments[0] in ("-h", "--help"):
        print(__doc__)
        return 0
    if arguments[0] == "update":
        return update(arguments[1:])
    if arguments[0] not in COMMANDS:
        choices = ", ".join(COMMANDS)
        sys.exit("Unknown command '{0}'; choose from update, {1}.".format(arguments[0], choices))
    extra, module = tool_for(*arguments)
    prepare(extra)
    path = os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", "")])
    command = [str(PYTHON), "-m"] + module
    return wait_for(subprocess.Popen(command, cwd=ROOT, env=os.environ | {"PATH": path}))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
