"""Build the web book, with a JupyterLite in which every lesson and sheet runs."""

from ..book.building import run
from . import build

if __name__ == "__main__":
    folder = run("site", __doc__, build)
    print(f'Serve it with: python -m http.server --bind 127.0.0.1 --directory "{folder}"')
