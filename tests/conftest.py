import os
from datetime import datetime

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


@pytest.fixture(autouse=True)
def fixed_today(monkeypatch):
    """The reader questions a plan that is dated years from today, and the tests' dates stay in 2027."""
    monkeypatch.setattr("vtmodel.inputs.moments.today", lambda: datetime(2027, 1, 1), raising=False)
