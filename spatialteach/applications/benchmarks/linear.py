"""The linear method: the first shock, each further one, all pairs, QZ, and the CDP economy."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from spatialteach import datasets, hat, linear
from spatialteach.applications.benchmarks import Timing, timed
from spatialteach.applications.benchmarks._economy import cities
from spatialteach.model import Economy, Shock


def measure(quick: bool) -> Iterator[Timing]:
    """The first solve starts from the data, and gives a baseline and a counterfactual."""
    size, periods = (6, 8) if quick else (318, 200)
    economy = cities(size)
    group = economy.regions[: 1 + size // 10]
    shock = Shock.productivity(group, ratio=0.99)

    def first(economy: Economy, shock: Shock) -> linear.Solver:
        system = linear.Solver(economy)
        system.solve(shock, periods=periods)
        return system

    system, seconds = timed(partial(first, economy, shock), repeat=3)
    yield Timing(f"{size} regions × {periods} periods, linear", seconds, "by cyclic reduction")

    other = Shock.productivity(economy.regions[-1], ratio=0.9)
    _, further = timed(partial(system.solve, other, periods=periods), repeat=10)
    _, slow = timed(partial(hat.solve, economy, other, periods=periods, solver="textbook"))
    remark = f"{slow / further:.0f} times faster than textbook shooting"
    yield Timing(f"{size} regions, linear, each further shock", further, remark)

    pairs, seconds = timed(partial(system.pair_effects, "workers", group, period=20), repeat=3)
    work = f"{size} regions, all {size * (size - 1):,} pairs ranked"
    yield Timing(work, seconds, f"{len(pairs):,} trade and migration costs")

    path = system.saddle_path
    by_qz, seconds = timed(partial(linear.solab, path.lead, path.current, size))
    gap = np.abs(by_qz.transition - path.transition).max()
    yield Timing(f"{size} regions, saddle path by QZ", seconds, f"H differs by {gap:.0e}")

    if not quick:
        cdp = hat.balance(datasets.load("cdp"))
        china = datasets.load_shock("cdp", "china-shock", cdp.data)
        system, seconds = timed(partial(first, cdp, china))
        work = (
            f"CDP economy ({cdp.data}), {len(cdp.markets):,} markets × {periods} quarters, linear"
        )
        yield Timing(work, seconds, "after balancing")
        _, further = timed(partial(system.solve, china**0.5, periods=periods), repeat=3)
        yield Timing("CDP economy, linear, each further shock", further)
