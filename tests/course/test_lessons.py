"""What nbval cannot see in a lesson, and proof that nbval can fail."""

import ast
import os
import re
import shutil
import statistics
import subprocess
import sys

import nbformat
import pytest

from tests.paths import LESSONS, ROOT, SOLUTIONS, number
from tools import refresh, sheets

DRIVE_SLIDERS = """
from dtbc_lib.course import sliders
assert sliders.made, "the lesson has no slider"
for control, image in sliders.made:
    start, first, pictures = control.index, bytes(image.value), set()
    for control.index in (0, len(control.options) - 1):
        pictures.add(bytes(image.value))
    assert len(pictures) == 2, f"{control.description} does not change its picture"
    control.index = start
    assert bytes(image.value) == first, "a later cell changed a name that the slider uses"
# And every corner of a picture with several controls.
from itertools import product
for image in {image for _, image in sliders.made}:
    controls = [control for control, its_image in sliders.made if its_image is image]
    for corner in product(*[(0, len(control.options) - 1) for control in controls]):
        for control, control.index in zip(controls, corner):
            pass
"""
NOTEBOOKS = [*LESSONS, ROOT / "notebooks" / "primer.ipynb"]
COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
FAULTS = [
    ("06", "kernel.py", "R = [-1.0, beta,", "R = [-1.0, -beta,", "convolution_kernel is (6.7)"),
    ("01", "mesh.py", "(0.5 - theta) * left", "(1 - theta) * left", "Mesh.average is C"),
    ("03", "energy.py", "summed(run, damping)", "summed(run, 0)", "the library finds the same"),
]


def test_there_are_sixteen_lessons_each_with_a_sheet():
    assert [number(path) for path in LESSONS] == [f"{n:02}" for n in range(16)]
    assert [path.name for path in SOLUTIONS] == [path.name for path in LESSONS]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=number)
def test_sliders_reach_both_ends_in_any_working_folder(path, tmp_path):
    lesson = sheets.read(path)
    lesson.cells.append(nbformat.v4.new_code_cell(DRIVE_SLIDERS))
    refresh.execute(lesson, tmp_path)
    assert lesson.cells[-1].execution_count and lesson.cells[-1].outputs == []


@pytest.mark.parametrize("path", NOTEBOOKS + SOLUTIONS, ids=lambda p: p.parent.name + number(p))
def test_stored_outputs_are_complete_and_clean(path):
    for cell in sheets.read(path).cells:
        # nbval compares nothing in a cell that has no execution count.
        assert cell.cell_type != "code" or cell.execution_count or not cell.source
        assert not re.search(r"NBVAL|nbval-|sys\.path|\\(newcommand|label|eqref)", str(cell))
        for output in cell.get("outputs", []):
            assert output.output_type != "error" and output.get("name") != "stderr"
            assert not re.search(r"/(home|root|tmp|Users)/|site-packages", output.get("text", ""))
            if "image/png" in output.get("data", {}):
                assert len(output.metadata["image/png"]["alt"]) > 20


def sources(path, kind):
    return [cell.source for cell in sheets.read(path).cells if cell.cell_type == kind]


@pytest.mark.parametrize("path", NOTEBOOKS + SOLUTIONS, ids=lambda p: p.parent.name + number(p))
def test_the_code_is_plain(path):
    cells = sources(path, "code")
    assert statistics.median(len(cell.splitlines()) for cell in cells) <= 8
    for node in ast.walk(ast.parse("\n".join(cells))):
        if isinstance(node, COMPREHENSIONS):
            loops = [part for part in ast.walk(node) if isinstance(part, ast.comprehension)]
            assert len(loops) == 1, ast.unparse(node)


def test_every_cited_equation_exists_and_the_numbers_run_in_order():
    known = set()
    for path in LESSONS:
        tags = re.findall(r"\\tag\{(.*?)\}", " ".join(sources(path, "markdown")))
        assert tags == [f"{int(number(path))}.{n + 1}" for n in range(len(tags))]
        known.update(tags)
    for path in NOTEBOOKS + SOLUTIONS:
        prose = re.sub(
            r"\$\$.*?\$\$|\$.*?\$|`.*?`", "", " ".join(sources(path, "markdown")), flags=re.S
        )
        assert set(re.findall(r"(?<!\w)\((\d+\.\d+)\)", prose)) <= known, path.name


@pytest.mark.parametrize("path", NOTEBOOKS + SOLUTIONS, ids=lambda p: p.parent.name + number(p))
def test_the_maths_renders_in_other_editors(path):
    for cell in sources(path, "markdown"):
        assert not re.search(r"\$(th|st|nd)\b", cell), "VS Code needs a space after a formula"
        assert "$$\n\n$$" not in cell, "use aligned for an equation of two lines"


@pytest.mark.parametrize("lesson, module, right, wrong, claim", FAULTS, ids=[f[0] for f in FAULTS])
def test_a_fault_in_the_library_breaks_its_lesson(lesson, module, right, wrong, claim, tmp_path):
    shutil.copytree(ROOT / "dtbc_lib", tmp_path / "dtbc_lib")
    source = tmp_path / "dtbc_lib" / module
    text = source.read_text(encoding="utf-8")
    assert text.count(right) == 1
    source.write_text(text.replace(right, wrong), encoding="utf-8")
    copy = shutil.copy(LESSONS[int(lesson)], tmp_path)
    result = subprocess.run(
        [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "-x", copy],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(tmp_path), "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )
    assert result.returncode == 1
    assert f"not true: {claim}" in result.stdout
