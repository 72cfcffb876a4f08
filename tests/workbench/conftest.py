import pytest

from served import serving


@pytest.fixture(scope="session")
def address():
    """The page's tests share one server, whose workers are slow to start."""
    with serving() as served:
        yield served
