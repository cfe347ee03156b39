"""Put one question to every method of the book, on any economy, and compare error and time."""

from spatialteach.teaching.comparison.made_up import coast, country
from spatialteach.teaching.comparison.measuring import Comparison, gaps, orders, run, stack
from spatialteach.teaching.comparison.methods import Answer
from spatialteach.teaching.comparison.question import Question, verdict

__all__ = [
    "Answer",
    "Comparison",
    "Question",
    "coast",
    "country",
    "gaps",
    "orders",
    "run",
    "stack",
    "verdict",
]
