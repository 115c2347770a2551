import pytest


@pytest.fixture(autouse=True)
def only_reading(without_cures):
    """The pipe of these tests is too narrow, and no test here looks at the cure."""
