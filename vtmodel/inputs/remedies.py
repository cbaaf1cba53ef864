"""The edits behind the findings' buttons. Each function here returns the `edit` of a Remedy."""

from collections.abc import Callable
from functools import partial

from vtmodel.inputs import edits
from vtmodel.inputs.tables import Inputs

Edit = Callable[..., Inputs]


def use_setting(key: str, value: str) -> Edit:
    return partial(edits.set_setting, key=key, value=value)
