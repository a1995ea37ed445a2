import pytest

from tests.blinding.shared_set_up import shared_set_up


@pytest.fixture(autouse=True)
def _walking():
    with shared_set_up():
        yield
