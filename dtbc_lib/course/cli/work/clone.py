"""Bring a clone to a new commit: `python -m work.clone CLONE COMMIT`, from that commit's files.

Git never merges a notebook here. The files are renewed one by one, and the branch moves last,
so that an interrupted upgrade is simply run again.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from . import blanks, files
from .releases import file_digest
from .upgrading import Upgrade

RELEASE = Path(__file__).resolve().parents[4]
UNFINISHED = {
    "MERGE_HEAD": "merge",
    "rebase-merge": "rebase",
    "rebase-apply": "rebase",
    "CHERRY_PICK_HEAD": "cherry-pick",
}
Entries = dict[str, tuple[str, str]]


class Git:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def output(self, *arguments: str, given: bytes = b"", **environment: str) -> bytes:
        return subprocess.run(
            ["git", *arguments],
            cwd=self.folder,
            env={**os.environ, **environment},
            input=given,
            capture_output=True,
            check=True,
        ).stdout

    def line(self, *arguments: str, **environment: str) -> str:
        return os.fsdecode(self.output(*arguments, given=b"", **environment)).strip()

    def tree(self, commit: str) -> Entries:
        """The mode and the object of each file in a commit."""
        rows = (row.split(None, 3) for row in self._rows("ls-tree", "-r", "-z", commit))
        return {name: (mode, blob) for mode, kind, blob, name in rows if kind == "blob"}

    def index(self) -> Entries:
        rows = (row.split(None, 3) for row in self._rows("ls-files", "--stage", "-z"))
        return {name: (mode, blob) for mode, blob, _, name in rows}

    def stage(self, entries: Entries, removed: list[str], **environment: str) -> None:
        rows = [f"{mode} {blob}\t{name}\0" for name, (mode, blob) in entries.items()]
        given = os.fsencode("".join(rows))
        self.output("update-index", "--force-remove", "--", *removed, given=b"", **environment)
        self.output("update-index", "-z", "--index-info", given=given, **environment)

    def _rows(self, *arguments: str) -> list[str]:
        return os.fsdecode(self.output(*arguments)).split("\0")[:-1]


def upgrade_clone(folder: Path, commit: str) -> Upgrade:
    git, upgrade = Git(folder), Upgrade(folder, blanks.of_course(RELEASE))
    _refuse_if_unfinished(git)
    head, base = git.line("rev-parse", "HEAD"), git.line("merge-base", "HEAD", commit)
    old, new, committed = git.tree(base), git.tree(commit), git.tree(head)
    changed = {name: entry for name, entry in new.items() if entry != old.get(name)}
    removed = [name for name in old if name not in new]

    def issued(name: str) -> str | None:
        if name not in old:
            return None
        return file_digest(name, git.output("cat-file", "blob", old[name][1]))

    for name, entry in git.index().items():
        if name in (*changed, *removed) and entry not in (committed.get(name), new.get(name)):
            _back_up_staged(upgrade, name, git.output("cat-file", "blob", entry[1]))
    for name in removed:
        upgrade.withdraw(name, issued(name))
    for name in changed:
        upgrade.renew(name, (RELEASE / name).read_bytes(), issued(name))
        if name not in old or old[name][0] != new[name][0]:
            shutil.copymode(RELEASE / name, folder / name)

    if head != base:
        for name in (*upgrade.carried, *upgrade.stuck):
            if name in committed and committed[name] != old.get(name):
                changed[name] = (new[name][0], git.line("hash-object", "-w", "--", name))
        commit = _merge_commit(git, head, commit, changed, removed)
    git.stage(changed, removed)
    git.output("update-ref", "-m", "course.py update", "HEAD", commit, head)
    return upgrade


def _refuse_if_unfinished(git: Git) -> None:
    for sign, command in UNFINISHED.items():
        if (git.folder / git.line("rev-parse", "--git-path", sign)).exists():
            sys.exit(f"A {command} is unfinished. Run `git {command} --abort`, then this again.")


def _back_up_staged(upgrade: Upgrade, name: str, staged: bytes) -> None:
    """A version that was staged and then changed again exists nowhere but in git's index."""
    path = upgrade.folder / name
    if not path.is_file() or file_digest(name, path.read_bytes()) != file_digest(name, staged):
        upgrade.news.append(f"The {name} that you staged is {files.back_up(path, staged).name}.")


def _merge_commit(git: Git, head: str, commit: str, changed: Entries, removed: list[str]) -> str:
    """A commit that joins the student's history to the release's."""
    with tempfile.TemporaryDirectory() as scratch:
        index = os.path.join(scratch, "index")
        git.line("read-tree", head, GIT_INDEX_FILE=index)
        git.stage(changed, removed, GIT_INDEX_FILE=index)
        tree = git.line("write-tree", GIT_INDEX_FILE=index)
    # Git may have no name set for the student, but their last commit has one.
    name, email = git.line("log", "-1", "--format=%cn%n%ce", head).split("\n")
    identity = ["-c", f"user.name={name}", "-c", f"user.email={email}"]
    message = "Bring in the new release of the course"
    return git.line(*identity, "commit-tree", tree, "-p", head, "-p", commit, "-m", message)


def main(folder: str, commit: str) -> int:
    again = "Nothing is lost. Run this again to finish."
    try:
        upgrade = upgrade_clone(Path(folder), commit)
    except subprocess.CalledProcessError as error:
        said = os.fsdecode(error.stderr).strip() or "the release shares no history with this clone"
        sys.exit(f"git failed: {said}\n{again}")
    except OSError as error:
        sys.exit(f"Cannot update the course: {error}\n{again}")
    except KeyboardInterrupt:
        sys.exit(f"Interrupted. {again}")
    print(f"Added {len(upgrade.added)} files, and replaced {len(upgrade.replaced)} unedited ones.")
    for line in upgrade.news:
        print(line)
    if upgrade.stuck:
        print("Mend what was kept, then run `dtbc-course update exercises`.")
    return 1 if upgrade.stuck else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
