from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
LESSONS = sorted(ROOT.glob("notebooks/[0-9][0-9]-*.ipynb"))
SOLUTIONS = sorted(ROOT.glob("solutions/[0-9][0-9]-*.ipynb"))


def number(path):
    return path.name[:2]
