"""Keep a student's work safe through three jobs. The second and third build on the first.

One sheet, for `dtbc-course update`. The modules of this folder, in the order of use:
    reading         a file's bytes as `notebooks`, whose cells' `sources` are never run
    blanks          the fresh sheets; a cell of one is called a slot
    recognition     which sheet a notebook is
    matching        whether one cell is the course's text, or an answer
    placing         which cell goes into which slot
    carrying        the work on the fresh sheet, in a `running_order` that earns its marks
    mending         the same for files on disk, with backups

A class, for `dtbc-course collect`. In `classroom/`:
    downloads       whose each file of a download is, with `blackboard` for its logins
    students        who they are, by their number, and their attempts in order
    submissions     which copy counts in one attempt, the course's `solutions` aside
    companions      where its other files go, so that the sheet can import them
    folders         which folder is a student's, and where a class must not go
    replacing       whether a later sheet is surely that student's, by the `names` it came under
    collecting      what a submission changes in that folder, by the folder's `records`
    roll            who is in a folder given to `update` or `check`, and who has no sheet

A release, for `dtbc-course start` and `course.py update`. In `upgrade/`:
    renewing        one file of the course, replaced or carried over
    conflicts       a file that git failed to merge; `repository` talks to git
The whole upgrade of a clone is `clone`, which stays here because old releases run it by name.

All three may use `files` (safe writing), `archives` (zips), `labels` (what a file's name says) and
`releases` (what the course once issued).

This package imports only itself and the standard library, because `python course.py update`
runs it from a release that is not installed yet.
"""
