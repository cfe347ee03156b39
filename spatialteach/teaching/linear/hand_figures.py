"""The figures of the chapter on linearising by hand."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.ticker import NullLocator

from spatialteach._types import Array
from spatialteach.teaching import COLOURS, Chart, Slider, chart, label_lines, maps, slider
from spatialteach.teaching.linear import hand


def rivals_map(influences: pd.DataFrame, city: str, cities: pd.DataFrame) -> Chart:
    """Whose productivity draws people to ``city``, and whose draws them away."""
    others = influences.loc[[city]].iloc[0].drop(city)
    figure, ax = chart(
        alt=f"Map of China. Growth in a few cities next to {city} adds to its population. Growth "
        "anywhere else takes from it, most of all in large or nearby cities.",
        height=4.6,
    )
    maps.china(
        others,
        coordinates=cities,
        sizes=cities["population"],
        label=f"Change in {city}'s population (%)",
        limits=(-0.05, 0.05),
        ax=ax,
    )
    dots = ax.collections[-1].get_offsets()
    by_size = cities["population"].drop(city).sort_values(ascending=False, kind="stable").index
    labels = [
        (others.idxmin(), "The chief rival,\n{}", (-85, 45)),
        (others.idxmax(), f"{city}'s\nneighbour\n{{}}", (30, -62)),
    ]
    for name, label, offset in labels:
        ax.annotate(
            label.format(name),
            dots[by_size.get_loc(name)],
            offset,
            textcoords="offset points",
            arrowprops={"arrowstyle": "-", "linewidth": 0.8},
        )
    return figure


def tangent() -> Chart:
    """A price index of two sellers, and its linear approximation."""
    figure, ax = chart(
        x="Change in one seller's cost (log points)",
        y="Price index (log points)",
        alt="The exact price index is concave in the seller's cost, and lies below its tangent.",
        height=3.3,
    )
    cost, share, theta = np.linspace(-0.4, 0.4, 81), 0.3, 4
    exact = -np.log(1 - share + share * np.exp(-theta * cost)) / theta
    ax.plot(100 * cost, 100 * exact, label="Exact: buyers\nchange sellers")
    ax.plot(100 * cost, 100 * share * cost, "--", label="Linear: shares\nstay at 30%")
    ax.plot(0, 0, "o", color=COLOURS["black"])
    label_lines(ax)
    return figure


def blocks(matrix: Array) -> Chart:
    """Ω as a picture."""
    figure, ax = chart(
        alt="The matrix Omega in four by four blocks. Only the three blocks that hold trade shares "
        "are full; the others are diagonal or empty.",
        height=4.2,
    )
    size = len(matrix) // 4
    ax.imshow(matrix, cmap="RdBu", vmin=-3, vmax=3, aspect=0.62)
    for (row, column), value in np.ndenumerate(matrix):
        if value:
            colour, text = "white" if abs(value) > 1.8 else "black", f"{value:.2g}"
            text = text.replace("-", "−")
            ax.text(column, row, text, ha="center", va="center", size=8, color=colour)
    middles = size * np.arange(4) + (size - 1) / 2
    ax.set_xticks(middles, ["Costs $c$", "Prices $p$", "Spending $x$", "Wages $w$"])
    ax.set_yticks(middles, ["Unit cost", "Price index", "Goods market", "Labour market"])
    ax.tick_params(length=0, labeltop=True, labelbottom=False)
    ax.grid(visible=False)
    ax.spines[:].set_visible(False)
    for edge in size * np.arange(1, 4) - 0.5:
        ax.axhline(edge, color=COLOURS["grey"], linewidth=0.8)
        ax.axvline(edge, color=COLOURS["grey"], linewidth=0.8)
    return figure


def paths(regions: Sequence[str], exact: Sequence[Array], linear: Sequence[Array]) -> Chart:
    """Log workers and log real wages, each [year, region], by both methods."""
    figure, axes = chart(
        panels=2,
        x="Years since the news",
        y="Log points",
        title=["Workers", "Real wage"],
        alt="North's real wage drops at once and recovers in part as its workers leave. The dots "
        "of the linear solution lie on the lines of the exact one.",
    )
    for ax, lines, dots in zip(axes, exact, linear, strict=True):
        years = np.arange(len(lines))
        for region, line, dotted in zip(regions, lines.T, dots[years].T, strict=True):
            (drawn,) = ax.plot(years, 100 * line, label=region, linewidth=1.4)
            ax.plot(years[::5], 100 * dotted[::5], "o", color=drawn.get_color(), markersize=4)
        label_lines(ax)
    return figure


def order_of_error(errors: pd.DataFrame) -> Chart:
    """`hand.errors` on logarithmic axes."""
    figure, ax = chart(
        x="Size of the shock (log points)",
        y="Largest error in workers (log points)",
        alt="On logarithmic axes the error of the right matrices has a slope of two. With a slip "
        "in one matrix it flattens to a slope of one for small shocks.",
    )
    sizes = 100 * errors.index.to_numpy()
    for name, error in errors.items():
        ax.loglog(sizes, 100 * error, marker="o", label=name)
    ax.set_xticks(sizes, [f"{size:.3g}" for size in sizes])
    ax.xaxis.set_minor_locator(NullLocator())
    label_lines(ax)
    return figure


def curvature() -> Slider:
    """`hand.trade_cost_curve`, under a slider for the trade elasticity."""

    def draw(theta: float = 4) -> Chart:
        figure, ax = chart(
            x="Change in the costs of trade (log points)",
            y="North's real wage (log points)",
            alt=f"With a trade elasticity of {theta}, the exact real wage lies above its tangent. "
            "The gap grows with the elasticity and with the change in costs.",
            height=3.4,
        )
        curve = 100 * hand.trade_cost_curve(theta)
        ax.plot(100 * curve.index, curve["Exact"], label="Exact")
        ax.plot(100 * curve.index, curve["Linear"], "--", label="Linear")
        ax.set_ylim(-38, 72)
        label_lines(ax)
        return figure

    return slider(draw, theta=[0.1, 1, 2, 4, 8, 12], labels={"theta": "Trade elasticity θ"})


def against_exact(exact: "pd.Series[float]", linear: "pd.Series[float]") -> Chart:
    """Changes in log workers, with a dot for each city."""
    figure, ax = chart(
        x="Exact change in workers (log points)",
        y="Linear (log points)",
        alt="The linear against the exact change in each city's workers. The dots lie close to "
        "the 45-degree line.",
        height=3.5,
    )
    ax.axline((0, 0), slope=1, color=COLOURS["grey"], linewidth=0.8)
    ax.scatter(100 * exact, 100 * linear, 18, alpha=0.7, zorder=3)
    for name in map(str, [*exact.nsmallest(2).index, exact.idxmax()]):
        place = (100 * exact[name], 100 * linear[name])
        ax.annotate(name, place, (5, -11), textcoords="offset points")
    ax.margins(0.12)
    return figure
