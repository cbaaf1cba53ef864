import pytest
from PySide6.QtCore import QLocale

from tests.gui.tables.desk import Desk, week
from vtmodel.inputs.tables import Inputs


@pytest.fixture(autouse=True)
def english_computer(monkeypatch):
    monkeypatch.setattr(QLocale, "system", lambda: QLocale("en_GB"))


@pytest.fixture
def desk(qtbot):
    return Desk(qtbot, week())


@pytest.fixture
def empty_desk(qtbot):
    return Desk(qtbot, Inputs())
