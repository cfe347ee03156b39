"""Graded labs: the checks that students call, the tools to write them, and the grader.

In a lab's notebook::

    lab = labs.load("trade_in_changes")
    lab.check("unit_cost", unit_cost)
"""

from spatialteach.teaching.labs._feedback import CheckFailed, compare, refusal, require, unpack
from spatialteach.teaching.labs._grading import Grade, grade
from spatialteach.teaching.labs._lab import Lab, Mark, Student, load, names

__all__ = [
    "CheckFailed",
    "Grade",
    "Lab",
    "Mark",
    "Student",
    "compare",
    "grade",
    "load",
    "names",
    "refusal",
    "require",
    "unpack",
]
