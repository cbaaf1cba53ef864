import pytest

from vtgui import theme
from vtgui.selection import Selection


@pytest.fixture
def selection(qapp):
    theme.apply(theme.LIGHT)
    yield Selection()
    theme.apply(theme.LIGHT)
