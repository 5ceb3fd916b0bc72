"""Each block of docs/recipes.md runs, without a warning, and checks its own result."""

import re

import pytest

from tests.paths import ROOT

PAGE = (ROOT / "docs" / "recipes.md").read_text(encoding="utf-8")
IMPORTS, *RECIPES = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
TITLES = re.findall(r"^## (.*)", PAGE, re.MULTILINE)


@pytest.mark.parametrize("recipe", RECIPES, ids=TITLES)
def test_recipe(recipe):
    assert "\nassert " in recipe
    exec(IMPORTS + recipe, {})
