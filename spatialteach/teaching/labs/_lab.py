"""A lab is a list of tasks, and a task is a function that the student writes."""

import copy
import dis
import importlib
import pkgutil
import traceback
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from spatialteach.errors import InputError
from spatialteach.teaching.labs import checks
from spatialteach.teaching.labs._feedback import CheckFailed, Raised, require
from spatialteach.teaching.labs._guard import call_without_solvers, permitted

Student: TypeAlias = Callable[..., Any]
"""The student's function, as a check sees it."""
Check: TypeAlias = Callable[[Student, np.random.Generator], None]

_LIBRARIES = Path(np.__file__).parents[1]


@dataclass(frozen=True)
class Mark:
    """What one task earned: all of its points or none, and the reason for none."""

    task: str
    points: int
    possible: int
    feedback: str = ""


@dataclass(frozen=True)
class _Task:
    check: Check
    points: int
    draws: int


class Lab:
    """The tasks of one lab, in order.

    Attributes:
        title: The lab's title.
        arguments: The positional arguments of the latest call that a check made to a student's
            function, so that `my_function(*lab.arguments)` repeats a failure.
    """

    def __init__(self, title: str) -> None:
        self.title = title
        self.arguments: tuple[Any, ...] = ()
        self._tasks: dict[str, _Task] = {}

    def __repr__(self) -> str:
        rows = [f"{points:4d}  {task}" for task, points in self.points.items()]
        return "\n".join([f"{self.title}: {sum(self.points.values())} points", *rows])

    @property
    def points(self) -> dict[str, int]:
        """The points of each task, by the name of the function that the student writes."""
        return {name: task.points for name, task in self._tasks.items()}

    def task(self, *, points: int, draws: int = 3) -> Callable[[Check], Check]:
        """Add a task: decorate `check(student, rng)`, named like the student's function.

        The check draws inputs from `rng`, calls `student` on them, and judges the answer with
        `compare` and `require`. It is run `draws` times, and every run must pass.
        """

        def add(check: Check) -> Check:
            self._tasks[check.__name__] = _Task(check, points, draws)
            return check

        return add

    def check(self, task: str, function: object) -> None:
        """Try `function` on fresh inputs. Print the points earned, or raise `CheckFailed`."""
        mark = self.mark(task, function)
        if mark.feedback:
            raise CheckFailed(f"{task}: 0 of {mark.possible} points.\n{mark.feedback}")
        print(f"{task}: correct, {mark.points} of {mark.possible} points.")

    def mark(self, task: str, function: object, *, seed: int | None = None) -> Mark:
        """Try `function` on fresh inputs, or on those of `seed`, and return its mark."""
        if task not in self._tasks:
            raise InputError(f"There is no task {task!r}. The tasks are {', '.join(self._tasks)}.")
        rules, rng = self._tasks[task], np.random.default_rng(seed)
        try:
            if not callable(function):
                raise CheckFailed(
                    f"`{task}` should be a function, not {type(function).__name__}: the check "
                    "calls it on inputs of its own. Did a later cell reuse the name?"
                )
            # nbgrader fails a cell that prints a warning, even if the answer is right.
            with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
                for _ in range(rules.draws):
                    rules.check(partial(self._call, function), rng)
        except CheckFailed as failure:
            return Mark(task, 0, rules.points, str(failure))
        return Mark(task, rules.points, rules.points)

    def _call(self, function: Student, /, *args: Any, **kwargs: Any) -> Any:
        """Call the student's function on copies of the inputs, and turn errors into feedback."""
        self.arguments = args
        lent = [_lend(value) for value in args]
        lent_by_name = {name: _lend(value) for name, value in kwargs.items()}
        try:
            answer = call_without_solvers(function, *lent, **lent_by_name)
        except CheckFailed:
            raise
        except NotImplementedError:
            raise CheckFailed("Not written yet: this function, or one that it calls.") from None
        except (Exception, SystemExit) as error:
            raise Raised(_describe(error, args), error, deliberate=_is_deliberate(error)) from None
        pairs = zip([*args, *kwargs.values()], [*lent, *lent_by_name.values()], strict=True)
        for position, (before, after) in enumerate(pairs, start=1):
            require(
                not isinstance(before, np.ndarray) or before.tobytes() == after.tobytes(),
                f"Your function overwrites its argument number {position}, which would corrupt "
                "the caller's data. `x *= y` and `x[i] = y` change x in place: work on a copy.",
            )
        require(answer is not None, "Your function returns None: is a `return` missing?")
        return partial(self._call, answer) if callable(answer) else answer


def names() -> list[str]:
    """The names of the labs that are installed."""
    modules = pkgutil.iter_modules(checks.__path__)
    return sorted(module.name for module in modules if not module.name.startswith("_"))


def load(name: str) -> Lab:
    """The lab called `name`, which is its notebook's name without `.ipynb`."""
    if name not in names():
        raise InputError(f"There is no lab {name!r}. The labs are {', '.join(names())}.")
    lab: Lab = importlib.import_module(f"{checks.__name__}.{name}").lab
    return lab


def _lend(value: Any) -> Any:
    return permitted(value) if callable(value) else copy.deepcopy(value)


def _is_deliberate(error: BaseException) -> bool:
    """Whether the error comes from a `raise` statement that is not a library's."""
    last = error.__traceback__
    while last and last.tb_next:
        last = last.tb_next
    if last is None:
        return False
    code = last.tb_frame.f_code
    statement = dis.opname[code.co_code[last.tb_lasti]]
    return statement == "RAISE_VARARGS" and not Path(code.co_filename).is_relative_to(_LIBRARIES)


def _describe(error: BaseException, args: tuple[Any, ...]) -> str:
    """The error, the student's line that raised it, and the shapes that went in."""
    lines = [f"Your function raised {type(error).__name__}: {str(error).strip()}"]
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        path = Path(frame.filename)
        if frame.line and not path.is_relative_to(_LIBRARIES) and "spatialteach" not in path.parts:
            lines.append(f"in `{frame.name}`, at: {frame.line}")
            break
    if shapes := [str(value.shape) for value in args if isinstance(value, np.ndarray)]:
        lines.append(f"The check passed arrays of shape {', '.join(shapes)}.")
    return "\n".join(lines)
