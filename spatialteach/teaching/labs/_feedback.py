"""Say what is off in a student's answer."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Mistakes = Mapping[str, ArrayLike | Callable[[], ArrayLike]]


class CheckFailed(AssertionError):
    """An answer is not right yet. The message is the feedback for the student."""

    def _render_traceback_(self) -> list[str]:
        # IPython shows this in place of a traceback through the checks' own code.
        return str(self).splitlines()


class Raised(CheckFailed):
    """The student's function raised `error`; `deliberate` if by a `raise` of their own."""

    def __init__(self, feedback: str, error: BaseException, *, deliberate: bool) -> None:
        super().__init__(feedback)
        self.error, self.deliberate = error, deliberate


def refusal(call: Callable[[], object], kind: type[Exception], case: str) -> str:
    """Fail the check unless `call` raises `kind` on purpose, and return the error's message.

    An error from inside NumPy does not count, although many of those are ValueErrors too.

    Args:
        call: Calls the student's function on inputs that it should refuse.
        kind: The error that the task asks for.
        case: The inputs in words, such as "a model with too few stable roots".
    """
    wanted = f"Given {case}, raise a {kind.__name__} of your own."
    try:
        call()
    except Raised as failure:
        require(failure.deliberate and isinstance(failure.error, kind), f"{wanted}\n{failure}")
        return str(failure.error)
    raise CheckFailed(f"{wanted} Your function returned an answer.")


def require(condition: object, feedback: str) -> None:
    """Fail the check with `feedback` unless `condition` holds."""
    if not condition:
        raise CheckFailed(feedback)


def unpack(answer: object, *parts: str) -> tuple[Any, ...]:
    """Return the pieces of an answer that should be a tuple of the named `parts`."""
    if isinstance(answer, tuple | list) and len(answer) == len(parts):
        return tuple(answer)
    found = f"{len(answer)}" if isinstance(answer, tuple | list) else f"one {type(answer).__name__}"
    raise CheckFailed(f"Return {len(parts)} things, ({', '.join(parts)}). You returned {found}.")


def compare(
    answer: object,
    expected: ArrayLike,
    what: str,
    *,
    mistakes: Mistakes | None = None,
    adds_to_one: int | None = None,
    rtol: float = 1e-6,
    atol: float = 1e-9,
) -> None:
    """Fail the check, saying why, unless `answer` equals `expected`.

    A wrong shape, NaN, a transpose, a reciprocal, a sign, a logarithm, per cent and a constant
    factor are recognised without being listed.

    Args:
        answer: What the student's function returned.
        expected: The right number or array.
        what: Its name in the feedback, such as "the trade shares".
        mistakes: Maps feedback to the value that a usual mistake gives, or to a function of no
            arguments that computes it. The first that matches the answer is reported.
        adds_to_one: An axis along which the answer must add up to one.
        rtol: Relative tolerance.
        atol: Absolute tolerance.
    """
    right = np.asarray(expected)
    given = _numbers(answer, what)

    def equals(other: ArrayLike) -> bool:
        other = np.asarray(other)
        if other.shape != given.shape:
            return False
        return bool(np.all(np.abs(given - other) <= atol + rtol * np.abs(other)))

    if equals(right):
        return
    for feedback, wrong in (mistakes or {}).items():
        require(not equals(wrong() if callable(wrong) else wrong), feedback)
    require(not equals(right.T), f"The axes of {what} are in reverse order: transpose your answer.")
    require(
        given.shape == right.shape,
        f"Expected {what} to be {_shape(right)}, but yours is {_shape(given)}.",
    )
    require(
        np.isfinite(given).all(),
        f"There are NaN or infinite values in {what}: look for a division by zero, the logarithm "
        "or a power of a negative number, or an iteration that diverges.",
    )
    if adds_to_one is not None:
        totals = np.ravel(given.sum(axis=adds_to_one))
        worst = totals[np.abs(totals - 1).argmax()]
        require(
            abs(worst - 1) < 1e-6,
            f"Along axis {adds_to_one}, {what} should add up to 1, but yours add up to "
            f"{worst:.6g}: did you normalise, and over that axis?",
        )
    gap = _largest_gap(given, right)
    for feedback, wrong in _slips(given, right):
        require(not equals(wrong), f"Something is off in {what}: {feedback} {gap}")
    require(
        np.abs(given - right).max() > 1e-4 * np.abs(right).max(),
        f"Nearly: {what} should be closer still. If you iterate, do you stop too early? {gap}",
    )
    close = np.abs(given - right) <= atol + rtol * np.abs(right)
    raise CheckFailed(f"Something is off in {what}. {gap}{_first_wrong_row(close)}")


def _numbers(answer: object, what: str) -> NDArray[Any]:
    require(answer is not None, f"Got None for {what}: is a `return` missing?")
    try:
        array = np.asarray(answer)
    except (TypeError, ValueError):
        array = np.asarray(None)
    require(
        array.dtype.kind in "biufc",
        f"Expected {what} to be a number or one array of numbers, not this "
        f"{type(answer).__name__}.",
    )
    return np.asarray(array * 1.0)


def _shape(array: NDArray[Any]) -> str:
    return f"an array of shape {array.shape}" if array.ndim else "a single number"


def _slips(given: NDArray[Any], right: NDArray[Any]) -> Iterator[tuple[str, ArrayLike]]:
    """Mistakes that can be made in any task, each with the answer that it gives."""
    with np.errstate(all="ignore"):
        slips: dict[str, ArrayLike] = {
            "the sign is reversed.": -1.0 * right,
            "you have the reciprocal. Is a ratio upside down, or an exponent's sign?": 1 / right,
            "you have its logarithm.": np.log(right),
            "you have its exponential.": np.exp(1.0 * right),
            "you have subtracted 1, where a ratio is wanted.": right - 1.0,
            "you have a ratio, where the ratio minus 1 is wanted.": right + 1.0,
            "you have per cent, where a fraction is wanted.": 100.0 * right,
        }
        largest = np.abs(right).argmax()
        factor = given.flat[largest] / right.flat[largest]
        if right.size > 1 and abs(factor - 1) > 1e-4:
            slips[f"every entry is {factor:.4g} times what it should be."] = factor * right
    yield from ((text, wrong) for text, wrong in slips.items() if np.isfinite(wrong).all())


def _first_wrong_row(close: NDArray[np.bool_]) -> str:
    """Where a recursion, forwards or backwards, leaves the right path."""
    if close.ndim < 2:
        return ""
    wrong = np.flatnonzero(~close.reshape(len(close), -1).all(axis=1))
    sides = {f"before row {wrong[0]}": wrong[0] > 0, f"after row {wrong[-1]}": close[-1].all()}
    right = [side for side, holds in sides.items() if holds]
    return f" Everything {' and '.join(right)} is right." if right else ""


def _largest_gap(given: NDArray[Any], right: NDArray[Any]) -> str:
    where = np.unravel_index(np.abs(1.0 * given - right).argmax(), right.shape)
    entry = f"Entry [{', '.join(map(str, where))}]" if where else "It"
    return f"{entry} is {given[where]:.8g} and should be {right[where]:.8g}."
