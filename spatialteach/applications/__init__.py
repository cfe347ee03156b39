"""The papers' experiments: data and methods in, results beside the published ones out.

Each has a module with ``run(data=None) -> Study``, which ``spatialteach run`` calls.
"""

from spatialteach.applications.study import Finding, Study

__all__ = ["NAMES", "Finding", "Study"]

NAMES = ("acm", "cdp", "northeast", "climate", "china", "france")
"""The applications, in the order of the book."""
