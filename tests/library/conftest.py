import warnings

import pytest


@pytest.fixture(autouse=True)
def no_false_alarms():
    """A warning that a test does not expect is a fault."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        warnings.simplefilter("error", RuntimeWarning)
        yield
