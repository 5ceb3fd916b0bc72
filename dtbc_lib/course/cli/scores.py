"""The results of `dtbc-course check`, for a terminal and for a spreadsheet."""

import csv
import io
import re
import textwrap
from dataclasses import dataclass
from pathlib import Path

from ..checks import PASSED
from .marking import Report
from .work import files

# A spreadsheet runs what starts like a formula, and rewrites a number, a date or a truth value.
NOT_TAKEN_AS_TEXT = re.compile(
    r"""[\s=+\-@'"#]
    | [\W\d_]+(e[+-]?\d+|\s*[ap]m?)?$
    | [\W\d]*(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[\W\d]*\d$
    | \d+\W*(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*$
    | (true|false)$""",
    re.IGNORECASE | re.VERBOSE,
)


@dataclass(frozen=True)
class Score:
    """One file's report. A file that is no sheet has no verdicts, and a `refusal`."""

    path: Path
    report: Report
    refusal: str = ""

    @property
    def passed(self) -> int:
        return sum(verdict.status == PASSED for verdict in self.report.verdicts.values())

    @property
    def out_of(self) -> int:
        return len(self.report.verdicts)


def described(score: Score) -> str:
    lines = [str(score.path)]
    for name, verdict in score.report.verdicts.items():
        first, _, rest = verdict.advice.partition("\n")
        lines.append(f"  {name}  {verdict.status:13}  {first}".rstrip())
        lines += textwrap.indent(rest, " " * 8).splitlines()
    lines += [f"  Error in {problem}" for problem in score.report.problems]
    lines += [f"  Note: {note}" for note in score.report.notes]
    return "\n".join([*lines, f"  Score: {score.passed}/{score.out_of}"])


def total(scores: list[Score]) -> str:
    marked = [score for score in scores if not score.refusal]
    passed, out_of = sum(s.passed for s in marked), sum(s.out_of for s in marked)
    line = f"Total: {passed}/{out_of} in {len(marked)} sheet{'' if len(marked) == 1 else 's'}"
    refused = len(scores) - len(marked)
    return f"{line}; {refused} more could not be checked" if refused else line


def write_csv(scores: list[Score], path: Path) -> None:
    names = {name for score in scores for name in score.report.verdicts}
    exercises = sorted(names, key=lambda name: (name[:2], len(name), name))
    text = io.StringIO()
    table = csv.writer(text)
    table.writerow(["file", "passed", "out of", *(f"exercise {n}" for n in exercises), "problems"])
    for score in scores:
        verdicts = score.report.verdicts
        marks = ["", ""] if score.refusal else [score.passed, score.out_of]
        statuses = [verdicts[name].status if name in verdicts else "" for name in exercises]
        problems = filter(None, [score.refusal, *score.report.problems, *score.report.notes])
        table.writerow([as_text(str(score.path)), *marks, *statuses, as_text(" | ".join(problems))])
    # Without the byte-order mark, Excel misreads accented names.
    files.write(path, text.getvalue().encode("utf-8-sig", errors="backslashreplace"))


def as_text(value: str) -> str:
    return f"'{value}" if NOT_TAKEN_AS_TEXT.match(value) else value
