"""The figures of the chapter and the lecture on Northeast China.

``cities`` is the table ``datasets.load_table("china-cities", "cities")``, indexed by city.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

from spatialteach.linear import Solver, Spectrum
from spatialteach.model import Result
from spatialteach.teaching import Chart, Slider, chart, label_lines, maps
from spatialteach.teaching._style import INK, MUTED


def response(result: Result) -> pd.DataFrame:
    """l[t] by region, from period 1: the log of workers with the shock over workers without it."""
    workers = result.workers.sum("sector").sel(period=slice(1, None))
    change = workers.sel(path="counterfactual") / workers.sel(path="baseline")
    return pd.DataFrame(change.to_pandas()).apply(np.log)


def growth_map(cities: pd.DataFrame) -> Chart | Slider:
    """Each city's growth in the 1990s, less the nation's."""
    growth = cities["growth"] - np.average(cities["growth"], weights=cities["population"])
    return maps.china(
        100 * growth,
        coordinates=cities,
        sizes=cities["population"],
        limits=(-1, 1),
        title="Who was gaining people in the 1990s",
        label="Growth less the nation's (% a year)",
        alt="Map of 318 Chinese cities. Guangdong, Beijing, Shanghai and the far west grow faster "
        "than the nation. Every city of the Northeast grows more slowly.",
    )


def large_shocks(exact: Mapping[float, Result], near: Mapping[float, Result]) -> Chart:
    """The Northeast's exact and linear paths, after falls in productivity of 10% and 50%."""
    figure, axes = chart(
        panels=2,
        x="Years",
        y="Northeast's workers (log change)",
        alt="After a 10% fall the exact and linear paths almost coincide. After a 50% fall the "
        "exact path drops faster at first and then levels off, while the linear one keeps falling.",
    )
    for ax, size in zip(axes, (0.1, 0.5), strict=True):
        line = response(near[size])["Northeast"]
        ax.plot(response(exact[size])["Northeast"][line.index], label="Exact")
        ax.plot(line, "--", label="Linear")
        ax.set_title(f"Productivity falls by {size:.0%}")
        label_lines(ax)
    return figure


def decline(exact: pd.DataFrame, near: pd.DataFrame, census: pd.Series[float]) -> Chart:
    """The tables of `northeast.paths`, exact and linear, beside `northeast.census`."""
    figure, ax = chart(
        x="Year",
        y="Northeast's share of people (%)",
        title="Exact (solid), linear (dashed) and the census (dots)",
        alt="The Northeast's share falls on all four paths, least with neither reform and most "
        "with both. Each linear path lies just above its exact one.",
    )
    for name, path in exact.loc[near.index].items():
        (line,) = ax.plot(path, label="both reforms" if name == "both" else name)
        ax.plot(near[name], "--", color=line.get_color(), linewidth=1)
    ax.scatter(census.index, census.to_numpy(), color=INK, zorder=3)
    label_lines(ax)
    return figure


def reform_map(result: Result, cities: pd.DataFrame) -> Chart | Slider:
    """The effect of the two reforms on each city's people in 2019."""
    return maps.china(
        100 * response(result).T[19],
        coordinates=cities,
        sizes=cities["population"],
        limits=(-8, 8),
        title="What the two reforms do to each city by 2019",
        label="Change in people (log points)",
        alt="The reforms move people from the remote north-east and west towards the dense east "
        "and the south coast.",
    )


def mode_map(spectrum: Spectrum, cities: pd.DataFrame, mode: int = 0) -> Chart | Slider:
    """One eigenvector of H."""
    shape: xr.DataArray = spectrum.modes.sel(mode=mode, drop=True).real.sum("sector")
    half_lives = spectrum.half_lives
    return maps.china(
        shape,
        coordinates=cities,
        sizes=cities["population"],
        title=f"Mode {mode}: a half-life of {half_lives[mode]:.0f} years",
        label="Change in people (root mean square of 1)",
    )


def splits(tables: Mapping[str, pd.DataFrame]) -> Chart:
    """The tables of `Spectrum.split`, added up from the fastest mode to the slowest."""
    figure, ax = chart(
        x="Half-life (years)",
        y="Part in modes at least this fast (%)",
        title="The long-run effect of a slump, split among the modes",
        alt="Most of a shock to one city lies in modes with half-lives under 60 years. Most of a "
        "shock to the whole Northeast lies in the slowest mode.",
    )
    for name, table in tables.items():
        half_lives, total = table["half_life"][::-1], 100 * table["share"][::-1].cumsum()
        (line,) = ax.step(half_lives, total, where="post")
        height = float(np.interp(75, half_lives, total.shift(fill_value=0))) + 3
        ax.text(75, height, name, color=line.get_color(), ha="right")
    return figure


def slump_around(system: Solver, cities: pd.DataFrame, count: int) -> pd.Series[float]:
    """Fushun's log change in people, when it and its nearest cities lose 1% of productivity."""
    north, east = (cities[x] - cities[x]["Fushun"] for x in ("latitude", "longitude"))
    apart = north**2 + (east * np.cos(np.radians(cities["latitude"]["Fushun"]))) ** 2
    impact = system.matrix("R")["a"][apart.nsmallest(count).index].to_numpy().sum(axis=1)
    moves = [np.zeros_like(impact), impact * np.log(0.99)]
    while len(moves) < 400:
        moves.append(system.transition @ moves[-1])
    return pd.Series(np.cumsum(moves, axis=0)[:, system.economy.regions.index("Fushun")])


def half_way(path: pd.Series[float]) -> int:
    """The first year in which a path has gone half of the way to its last value."""
    return int(np.argmax(path / path.iloc[-1] >= 0.5))


def wider_slump(system: Solver, cities: pd.DataFrame, count: int) -> Chart:
    """`slump_around` for ``count`` cities, against a slump in Fushun alone."""
    alone, path = (100 * slump_around(system, cities, x) for x in (1, count))
    title = f"Half of the way in {half_way(path)} years"
    alt = f"Fushun's people fall towards a new level when {count} cities slump. {title}."
    figure, ax = chart(x="Years", y="Fushun's people (log points)", title=title, alt=alt)
    ax.plot(path[:251], label="Your choice")
    ax.plot(alone[:251], ":", color=MUTED, label="Fushun alone")
    ax.set_ylim(-18, 0.3)
    label_lines(ax)
    return figure
