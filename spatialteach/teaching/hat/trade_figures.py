"""The figures of the chapter and the lecture on trade in changes."""

from dataclasses import replace

import numpy as np
import pandas as pd

from spatialteach import hat
from spatialteach._types import Array
from spatialteach.model import Shock
from spatialteach.teaching import COLOURS, Chart, Slider, chart, label_lines, maps, slider
from spatialteach.teaching.hat import levels


def war_map(effects: pd.DataFrame) -> Chart | Slider:
    """Real incomes after a tariff war."""
    return maps.countries(
        effects["Real income"].drop("Rest of World"),
        label="Change in real income (%)",
        alt="A world map of real income after a tariff war. Canada and Mexico lose most.",
    )


def winning_prices(delivered: Array, theta: float, goods: int = 100_000) -> tuple[Array, Array]:
    """Draw every seller's efficiency in every good. Returns each good's price and its seller."""
    efficiency = np.random.default_rng(0).exponential(size=(goods, len(delivered))) ** (-1 / theta)
    offers = delivered / efficiency
    return offers.min(axis=1), offers.argmin(axis=1)


def lottery(prices: Array, sellers: Array, names: list[str]) -> Chart:
    """A cheaper seller wins more goods, and what it wins is no cheaper."""
    fig, (counts, shapes) = chart(
        panels=2,
        x="Price paid",
        y=["Goods (% of all, per bin)", "Goods (% of the seller's, per bin)"],
        title=["A cheap seller wins more goods", "but sells them at the same prices"],
        alt="Prices paid, by seller. The three curves differ in height, and coincide once each is "
        "scaled by the seller's number of goods.",
    )
    edges = np.linspace(0, np.quantile(prices, 0.9995), 25)
    middle = (edges[1:] + edges[:-1]) / 2
    for i, name in enumerate(names):
        won = np.histogram(prices[sellers == i], edges)[0]
        height = 100 * won / len(prices)
        (line,) = counts.plot(middle, height)
        peak = (middle[won.argmax()], height.max() + 0.15)
        counts.annotate(name, peak, ha="center", color=line.get_color(), size=10)
        shapes.plot(middle, 100 * won / won.sum(), linestyle=["-", "--", ":"][i % 3])
    counts.margins(y=0.1)
    return fig


def missing_link(cuts: Array) -> pd.DataFrame:
    """South's gain, in per cent, from a road to North, with which it hardly trades.

    The columns are the truth, and hat algebra when that small flow is recorded rightly or wrongly.
    """
    world = levels.unequal()
    link = np.array([[0, 0, 1], [0, 0, 0], [1, 0, 0]])
    world = replace(world, trade_cost=np.where(link, 4.0, world.trade_cost))
    roads = [replace(world, trade_cost=world.trade_cost * (1 - cut * link)) for cut in cuts]
    before, data, ends = world.trade().real_wage[2], world.observed(), ["North", "South"]
    gains = {"Truth": [road.trade().real_wage[2] / before - 1 for road in roads]}
    for name, factor in {
        "Recorded rightly": 1,
        "Recorded as double": 2,
        "Recorded as zero": 0,
    }.items():
        solver = hat.Solver(data.replace(trade=data.trade * np.where(link, factor, 1)[..., None]))
        results = [solver.solve(Shock.trade_cost(ends, ends, ratio=1 - cut)) for cut in cuts]
        gains[name] = [result.gains["counterfactual"].real_wages[2] for result in results]
    return 100 * pd.DataFrame(gains, index=cuts)


def missing_link_lines(gains: pd.DataFrame) -> Chart:
    """The gains of `missing_link`."""
    fig, ax = chart(
        x="Fall in the cost of trade between North and South (%)",
        y="South's real wage (%)",
        alt="With the small flow recorded rightly, hat algebra lies on the true curve. Recorded as "
        "double, the gain is nearly double; recorded as zero, there is none.",
        height=3.3,
    )
    cuts = 100 * gains.index.to_numpy()
    for name in gains.columns[1:]:
        ax.plot(cuts, gains[name], label=name)
    ax.plot(cuts, gains["Truth"], "o", color=COLOURS["black"], label="Truth, from levels")
    label_lines(ax)
    return fig


def autarky_dots(costs: pd.DataFrame) -> Chart:
    """The cost of autarky by country, in each model."""
    costs = costs.drop("Rest of World").sort_values(costs.columns[-1])
    fig, ax = chart(
        x="Fall in the real wage under autarky (%)",
        alt="For every country, materials raise the cost of autarky, and sectors raise it further. "
        "It is smallest for the United States, Brazil and China.",
        height=4.4,
    )
    ax.hlines(costs.index, 0, costs.max(axis=1), color="#DDDDDD", linewidth=1, zorder=0)
    for name, marker in zip(costs, "osD", strict=True):
        ax.plot(costs[name], costs.index, marker, label=name)
    ax.grid(visible=False)
    ax.set_xlim(0)
    ax.tick_params(axis="y", labelsize=9)
    ax.legend(loc="lower right")
    return fig


def tariff_slider(sweep: pd.DataFrame) -> Slider:
    """US real income against its tariff, for each trade elasticity of `tariff_sweep`."""
    thetas = [float(theta) for theta in sweep.columns.unique(0)]
    low, high = sweep.to_numpy().min(), sweep.to_numpy().max()

    def draw(theta: float = thetas[1]) -> Chart:
        fig, ax = chart(
            x="US tariff on goods (%)",
            y="US real income (%)",
            alt=f"With θ = {theta:g}, the United States gains from a moderate tariff if nobody "
            "retaliates. Retaliation removes most of the gain, or turns it into a loss.",
            height=3.3,
        )
        ax.axhline(0, color=COLOURS["black"], linewidth=0.8)
        for answer, name in {False: "Nobody retaliates", True: "Everybody does"}.items():
            ax.plot(100 * sweep.index.to_numpy(), sweep[theta, answer], marker="o", label=name)
        ax.set_ylim(1.1 * low, 1.1 * high)
        label_lines(ax)
        return fig

    return slider(draw, theta=thetas, labels={"theta": "Trade elasticity θ"})
