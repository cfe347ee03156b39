"""Dynamic hat algebra: fast against textbook, cost against the horizon, and the CDP economy."""

import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from spatialteach import datasets, hat
from spatialteach.applications.benchmarks import Timing, timed
from spatialteach.applications.benchmarks._economy import cities
from spatialteach.model import Shock


def measure(quick: bool) -> Iterator[Timing]:
    """Each solve is a baseline and a counterfactual, from nothing, to the same tolerance."""
    size, periods = (6, 8) if quick else (318, 200)
    economy = cities(size)
    shock = Shock.productivity(economy.regions[: 1 + size // 10], ratio=0.9)
    solve = partial(hat.solve, economy, shock)
    work = f"{size} regions × {periods} periods"

    fast, seconds = timed(partial(solve, periods=periods), repeat=3)
    memory = _peak(partial(solve, periods=periods))
    yield Timing(f"{work}, fast", seconds, f"{fast.summary.iterations} rounds, {memory:.0f} MB")
    plain, slow = timed(partial(solve, periods=periods, solver="textbook"))
    gap = float(np.abs(plain.workers / fast.workers - 1).max())
    remark = f"fast is {slow / seconds:.0f} times faster; the two differ by {gap:.0e}"
    yield Timing(f"{work}, textbook", slow, f"{plain.summary.iterations} rounds; {remark}")

    _, longer = timed(partial(solve, periods=10 * periods), repeat=2)
    more = _peak(partial(solve, periods=10 * periods))
    remark = f"{longer / seconds:.1f} times the time, {more / memory:.1f} times the memory"
    yield Timing(f"{size} regions × {10 * periods:,} periods, fast", longer, remark)

    if not quick:
        cdp = datasets.load("cdp")
        china = datasets.load_shock("cdp", "china-shock", cdp.data)
        result, seconds = timed(partial(hat.solve, cdp, china, periods=periods))
        work = f"CDP economy ({cdp.data}), {len(cdp.markets):,} markets × {periods} quarters"
        yield Timing(work, seconds, f"{result.summary.iterations} rounds")


def _peak(work: Callable[[], object]) -> float:
    """The most megabytes that ``work`` holds at once."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()
