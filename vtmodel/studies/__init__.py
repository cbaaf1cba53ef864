"""Random fleets, the paper's experiments, and the same questions asked of the user's own fleet.

`run_study` is the public API; see docs/studies.md. The modules behind it may change.
"""

from vtmodel.studies.api import run_study

__all__ = ["run_study"]
