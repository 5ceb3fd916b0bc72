"""course.py on machines that are not the author's."""

import ast
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

import course
from tests import needs
from tests.paths import ROOT

posix_only = pytest.mark.skipif(os.name == "nt", reason="simulated with links and shell scripts")
PREPARE = "import course; course.prepare('')"
# As on Windows, file names are Unicode while text is read in a narrower code page.
CODE_PAGE = {"LC_ALL": "C", "PYTHONUTF8": "1"}


def test_course_py_needs_only_the_standard_library_and_names_a_bad_command():
    command = [sys.executable, "-I", "-S", ROOT / "course.py"]
    assert "course.py lab" in subprocess.check_output(command, text=True)
    result = subprocess.run([*command, "lob"], capture_output=True, text=True)
    assert result.returncode == 1 and "Unknown command 'lob'" in result.stderr


def oldest_python():
    """The oldest Python 3 that starts, on the path or under pyenv, with its version."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    on_path = [shutil.which(f"python3.{minor}") for minor in range(11)]
    found = []
    for python in [sys.executable, *filter(None, on_path), *pyenv.glob("versions/3*/bin/python")]:
        question = [python, "-c", "import sys; print(sys.version.split()[0])"]
        answer = subprocess.run(question, capture_output=True, text=True)
        if answer.returncode == 0:
            found.append((str(python), answer.stdout.strip()))
    return min(found, key=lambda pair: int(pair[1].split(".")[1]))


@pytest.mark.parametrize("arguments", [[], ["lab"], ["update"]])
def test_the_oldest_python_here_gets_one_line(arguments, tmp_path):
    python, version = oldest_python()
    script = shutil.copy(ROOT / "course.py", tmp_path)
    start = [script]
    if int(version.split(".")[1]) >= 11:  # there is no old one, so this one must pretend
        pretend = "import runpy, sys; sys.version_info = (3, 10); runpy.run_path(sys.argv.pop(1))"
        start = ["-c", pretend, script]
    result = subprocess.run([python, *start, *arguments], capture_output=True, text=True)
    assert (result.returncode, result.stdout) == (1, "")
    assert result.stderr == f"The course needs Python 3.11 or newer; this is {version}.\n"


def newer_grammar(source):
    """The lines that Python 3.0 could not parse. ast's own feature_version lets much through."""
    newer = "JoinedStr NamedExpr AnnAssign Match TryStar YieldFrom Await AsyncFunctionDef MatMult"
    for node in ast.walk(ast.parse(source, feature_version=(3, 7))):
        text = ast.get_source_segment(source, node) or ""
        items = [*getattr(node, "elts", []), *(node.args[:-1] if type(node) is ast.Call else [])]
        if (
            type(node).__name__ in newer.split()
            or any(type(item) is ast.Starred for item in items)
            or (type(node) is ast.Dict and None in node.keys)
            or (type(node) is ast.With and len(node.items) > 1)
            or (type(node) is ast.Constant and re.match(r"(?i)u['\"]|rb['\"]|\d+_", text))
            or (type(node) in (ast.Call, ast.FunctionDef) and re.search(r"\*\w+,\s*\)", text))
        ):
            yield text


@pytest.mark.parametrize(
    "source", ["f'{a}'", "[*a]", "f(*a, b)", "{**a}", "a: int", "rb'a'", "1_000", "f(**a,)"]
)
def test_newer_grammar_is_noticed(source):
    assert list(newer_grammar(source))


def test_any_python_3_reaches_the_check_of_its_version():
    source = (ROOT / "course.py").read_text(encoding="utf-8")
    assert not list(newer_grammar(source))
    _docstring, first, second, *_ = ast.parse(source).body
    assert ast.unparse(first) == "import sys"
    assert ast.unparse(second).startswith("if sys.version_info < (3, 11):")


@pytest.mark.parametrize(
    "arguments, extra, passed",
    [
        ("", "quick-test", "--quick"),
        ("-k kernel notebooks", "quick-test", "--quick -k kernel notebooks"),
        ("-q --all", "test", "-q"),
        ("tests/browser/test_lab.py::name", "test", "tests/browser/test_lab.py::name"),
        ("./tests", "test", "./tests"),
    ],
)
def test_the_tests_are_the_quick_ones_unless_others_are_asked_for(arguments, extra, passed):
    expected = ["pytest", *course.NBVAL, *course.PARALLEL, *passed.split()]
    assert course.tool_for("test", *arguments.split()) == (extra, expected)


def test_course_py_installs_once_and_again_after_a_change_or_a_failure(tmp_path, monkeypatch):
    installs, statuses = [], iter([1, 0, 0, 0])
    for name in ("ROOT", "VENV"):
        monkeypatch.setattr(course, name, tmp_path)
    monkeypatch.setattr(course, "working_venv", lambda: tmp_path)
    monkeypatch.setattr(
        subprocess, "call", lambda command, cwd: installs.append(command[-1]) or next(statuses)
    )
    (tmp_path / "pyproject.toml").write_text("first")
    with pytest.raises(SystemExit, match="pip failed"):
        course.prepare("")
    for extra in ("", "", "test", "test", ""):
        course.prepare(extra)
    (tmp_path / "pyproject.toml").write_text("second")
    course.prepare("")
    assert installs == [".", ".", ".[test]", "."]


@pytest.mark.parametrize(
    "error, blamed", [(subprocess.CalledProcessError(1, "ensurepip"), True), (OSError(), False)]
)
def test_debian_is_blamed_only_for_a_missing_pip(error, blamed, tmp_path, monkeypatch):
    def fail(*given, **options):
        raise error

    monkeypatch.setattr(course, "PYTHON", tmp_path / "absent")
    monkeypatch.setattr(venv, "create", fail)
    with pytest.raises(SystemExit, match="Could not make") as stop:
        course.working_venv()
    assert ("python3-venv" in str(stop.value)) == blamed


@posix_only
@pytest.mark.parametrize("failing", ["pip", "ensurepip"])
@pytest.mark.parametrize(
    "length, limit, blamed", [(97, 259, False), (98, 259, True), (98, 32767, False)]
)
def test_the_path_is_blamed_only_if_windows_refuses_it(
    failing, length, limit, blamed, tmp_path, monkeypatch
):
    def open_as_on_windows(path, *given, os_open=os.open):
        if len(str(path)) > limit:
            raise FileNotFoundError(path)
        return os_open(path, *given)

    def create(*given, **options):
        raise subprocess.CalledProcessError(1, "ensurepip")

    monkeypatch.chdir(tmp_path)  # whose own path may be longer than that
    (root := Path("c" * length)).mkdir()
    (root / "pyproject.toml").touch()
    for name, path in {"ROOT": root, "VENV": root / ".venv", "PYTHON": root / "absent"}.items():
        monkeypatch.setattr(course, name, path)
    if failing == "pip":
        monkeypatch.setattr(course, "working_venv", lambda: root)
    monkeypatch.setattr(venv, "create", create)
    monkeypatch.setattr(subprocess, "call", lambda command, cwd: 1)
    with monkeypatch.context() as windows, pytest.raises(SystemExit) as stop:
        windows.setattr(os, "open", open_as_on_windows)
        course.prepare("")
    assert ("too long for Windows" in str(stop.value)) == blamed
    assert bool(re.search("network|Debian", str(stop.value))) != blamed
    assert os.listdir(root) == ["pyproject.toml"]


def test_a_folder_that_is_no_venv_is_not_emptied(tmp_path, monkeypatch):
    (notes := tmp_path / "notes.txt").write_text("mine")
    monkeypatch.setattr(course, "PYTHON", tmp_path / course.PYTHON.relative_to(course.VENV))
    monkeypatch.setattr(course, "VENV", tmp_path)
    monkeypatch.setattr(venv.EnvBuilder, "_setup_pip", lambda *given: None)  # it is slow
    assert course.working_venv().is_dir() and notes.read_text() == "mine"


def prepare(folder):
    """Set up for real, but with a borrowed build tool and no dependencies, so with no network."""
    offline = {"PIP_NO_INDEX": "1", "PIP_NO_DEPS": "1", "PIP_NO_BUILD_ISOLATION": "0"}
    environment = os.environ | offline | {"PYTHONPATH": sysconfig.get_path("purelib")}
    command = [sys.executable, "-c", PREPARE]
    result = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result.stdout


def assert_imports(folder, **environment):
    """As a kernel does, in another folder and without the help of course.py."""
    python = folder / course.PYTHON.relative_to(ROOT)
    command = [python, "-c", "from dtbc_lib.part import __file__ as file; print(file)"]
    environment = os.environ | {"PYTHONPATH": "", "PYTHONUTF8": "1"} | environment
    said = subprocess.check_output(command, cwd=folder.parent, env=environment, encoding="utf-8")
    assert Path(said.strip()).samefile(folder / "dtbc_lib/part.py")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A course with an empty library, set up in an awkward place."""
    folder = tmp_path_factory.mktemp("Users") / "José Álvarez" / "山田's course"
    (folder / "dtbc_lib").mkdir(parents=True)
    for name in ("__init__.py", "part.py"):
        (folder / "dtbc_lib" / name).touch()
    for name in ("course.py", "pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, folder)
    prepare(folder)
    return folder


@pytest.mark.slow
def test_the_library_imports_whatever_the_code_page(folder):
    assert_imports(folder, **CODE_PAGE)
    assert prepare(folder) == ""


@pytest.mark.slow
def test_the_library_imports_though_python_skips_every_pth_file(folder):
    for hidden in folder.rglob("*.pth"):
        hidden.unlink()
    assert_imports(folder)


@pytest.mark.slow
def test_a_course_that_was_moved_is_set_up_where_it_is(folder, tmp_path):
    moved = shutil.copytree(folder, tmp_path / "moved", symlinks=True)
    prepare(moved)
    assert_imports(moved)


@pytest.mark.slow
@posix_only
def test_the_commands_of_a_venv_follow_it_through_every_move(folder, tmp_path):
    def said(*command):
        environment = os.environ | {"PYTHONPATH": "", "PYTHONUTF8": "1"}
        return subprocess.check_output(command, env=environment, encoding="utf-8").strip()

    here = Path(shutil.copytree(folder, tmp_path / "copy", symlinks=True))
    # As pip writes a package's command, where the path is short and plain.
    (jupyter := here / ".venv/bin/jupyter").write_text(
        "#!/old/course/.venv/bin/python3.11\nimport sys\nprint(sys.prefix)\n"
    )
    jupyter.chmod(0o755)
    (here / ".venv/bin/mine").write_text(mine := "#!/usr/bin/python3\nprint(1)\n")
    for name in ("plain", "Zoë's new course", "plain again"):
        here = here.rename(tmp_path / name)
        prepare(here)
        home = here.resolve() / ".venv"
        assert f"from {home}" in said(home / "bin/pip", "--version")
        assert said(home / "bin/jupyter") == str(home)
        activated = said(needs.bash(), "-c", '. "$0"; command -v python', home / "bin/activate")
        assert activated == str(home / "bin/python")
    assert (home / "bin/mine").read_text() == mine


def remove_its_python(home):
    for link in home.glob("bin/python*"):
        link.unlink()
        link.symlink_to(home / "removed")


def upgrade_its_python(home):
    """The link now leads to a Python that looks for its packages under another version."""
    next(home.glob("lib/python3*")).rename(home / "lib/python3.1")


def leave_an_unreadable_pth_file(home):
    """As an earlier release did on Windows."""
    (next(home.glob("lib/*/site-packages")) / "_dtbc_course.pth").write_bytes(b"\x81")


@pytest.mark.slow
@posix_only
@pytest.mark.parametrize(
    "damage", [remove_its_python, upgrade_its_python, leave_an_unreadable_pth_file]
)
def test_a_venv_that_no_longer_works_is_made_again(damage, folder):
    damage(folder / ".venv")
    assert "again" in prepare(folder)
    assert_imports(folder)


@posix_only
def test_a_bash_that_belongs_to_another_system_is_passed_over(tmp_path, monkeypatch):
    working, launcher = needs.bash(), tmp_path / "bash"
    launcher.write_text("#!/bin/sh\nexit 127\n")
    launcher.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    assert shutil.which("bash") == str(launcher) and needs.bash() == working
