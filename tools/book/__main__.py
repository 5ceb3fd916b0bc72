"""Build the web book from the stored outputs. Any warning is an error."""

import sys

from .building import ROOT, build, parse
from .frames import BookError

if __name__ == "__main__":
    folder, with_sliders = parse("book", __doc__)
    try:
        build(ROOT, folder, with_sliders)
    except BookError as error:
        sys.exit(str(error))
    print(f"Open {folder / 'index.html'}")
