"""Build the web book from the stored outputs. Any warning is an error."""

from .building import build, run

if __name__ == "__main__":
    print(f"Open {run('book', __doc__, build) / 'index.html'}")
