"""Copy the course out of the installed package, overwriting nothing."""

import shutil
from pathlib import Path

FOLDERS = ("notebooks", "exercises", "solutions", "docs")


def material() -> Path:
    """The folder that holds the lessons: inside the wheel, or else the checkout."""
    here = Path(__file__).resolve().parents[1]
    return here / "material" if (here / "material").is_dir() else here.parents[1]


def copy_course(target: Path) -> tuple[list[Path], list[Path]]:
    """Copy the files that `target` lacks; return them, and those kept because they differ."""
    copied, kept, source = [], [], material()
    for original in sorted(path for name in FOLDERS for path in (source / name).glob("*.*")):
        if original.suffix not in (".ipynb", ".md", ".png"):
            continue
        name = original.relative_to(source)
        copy = target / name
        if not copy.exists() and not copy.is_symlink():
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(original, copy)
            copied.append(name)
        elif not copy.is_file() or copy.read_bytes() != original.read_bytes():
            kept.append(name)
    return copied, kept
