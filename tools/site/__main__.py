"""Build the web book, with a JupyterLite in which every lesson and sheet runs."""

import sys

from ..book.building import ROOT, parse
from ..book.frames import BookError
from . import build

if __name__ == "__main__":
    folder, with_sliders = parse("site", __doc__)
    try:
        build(ROOT, folder, with_sliders)
    except BookError as error:
        sys.exit(str(error))
    print(f'Serve it with: python -m http.server --bind 127.0.0.1 --directory "{folder}"')
