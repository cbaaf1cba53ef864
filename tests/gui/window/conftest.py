import pytest

from tests.gui.window.driving import Driver
from vtgui import theme
from vtgui.shell.main_window import MainWindow
from vtmodel.solver import warm_up


@pytest.fixture(scope="session", autouse=True)
def kernels():
    warm_up()


@pytest.fixture
def new_user(qtbot, tmp_path):
    """Opens a window, with someone at it."""
    drivers = []

    def start(window=None):
        drivers.append(Driver(qtbot, window or MainWindow(), tmp_path))
        return drivers[-1]

    yield start
    for driver in drivers:
        driver.leave()
    theme.apply(theme.LIGHT)


@pytest.fixture
def user(new_user):
    return new_user()
