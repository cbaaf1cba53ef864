import pytest

from tests.gui.tables.desk import Desk, week
from vtmodel.workbook.inputs import Inputs


@pytest.fixture
def desk(qtbot):
    return Desk(qtbot, week())


@pytest.fixture
def empty_desk(qtbot):
    return Desk(qtbot, Inputs())
