import warnings

import pytest

from dtbc_lib import AccuracyWarning


@pytest.fixture(autouse=True)
def no_false_alarms():
    """A warning that a test does not expect is a fault."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        warnings.simplefilter("error", RuntimeWarning)
        yield


@pytest.fixture
def algebra_only(no_false_alarms):
    """For a test of an identity of the scheme, on data that no mesh is meant to resolve."""
    warnings.simplefilter("ignore", AccuracyWarning)
