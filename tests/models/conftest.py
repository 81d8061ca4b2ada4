import pytest

from tests.released.archives import unpack


@pytest.fixture(scope="session")
def recorded(shared):
    """The recorded study, in which no mart is empty. The tests of the release share its build."""
    return shared("recorded", lambda study: unpack("recorded_study", study.root))
