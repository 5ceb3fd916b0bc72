"""Sphinx settings for the web book; `python course.py book` stages the pages and builds it."""

from docutils import nodes
from sphinx.application import Sphinx

project = "Discrete transparent boundary conditions"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
default_role = "literal"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_attr_annotations = False

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
nb_execution_mode = "off"
nb_merge_streams = True
nb_code_prompt_show = "Show the code that draws this"
nb_code_prompt_hide = "Hide the code"
# A widget needs a kernel; the picture stored beside it is shown in its place.
nb_mime_priority_overrides = [("html", "application/vnd.jupyter.widget-view+json", None)]
mathjax_path = "https://cdn.jsdelivr.net/npm/mathjax@3/es5/tex-mml-chtml.js"

html_theme = "sphinx_book_theme"
html_static_path = ["book.css", "book.js"]
html_css_files = ["book.css"]
html_js_files = [("book.js", {"defer": "defer"})]
html_title = project
html_show_copyright = False
html_theme_options = {
    "footer_content_items": [],
    "navbar_persistent": [],  # the sidebar has a search box already
    "navigation_with_keys": False,  # the arrow keys belong to the sliders
}


def keep_formulas_as_written(_app: Sphinx, page: nodes.document) -> None:
    """Sphinx would wrap a formula of several lines in `split`, where a tag is an error."""
    for formula in page.findall(nodes.math_block):
        if not (formula.get("no-wrap") or formula.get("nowrap")):
            formula["no-wrap"] = formula["nowrap"] = True
            formula[:] = [nodes.Text(rf"\[{formula.astext()}\]")]


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", keep_formulas_as_written)
