"""The figures of the chapter on saddle paths."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from spatialteach._types import Array
from spatialteach.teaching import COLOURS, Chart, Slider, chart, label_lines, slider
from spatialteach.teaching.linear.saddle import TwoRegions

_WORKERS, _VALUE = "Gap in workers, $100\\,l$", "Gap in values, $100\\,v$"


def three_futures(model: TwoRegions, shock: float) -> Chart:
    """Paths from the right first value, and from values one per cent away."""
    figure, ax = chart(
        x="Years since the news",
        y="Gap in workers (log points)",
        alt="Three paths of North's population agree for fifteen years. Then one levels off, one "
        "collapses, and one turns into a boom.",
    )
    guesses = {"A new\nsteady state": 1, "Collapse": 1.01, "Revival": 0.99}
    for name, factor in guesses.items():
        ax.plot(100 * model.shoot(factor * model.jump(shock), shock, 55)[:, 0], label=name)
    label_lines(ax)
    return figure


def phase_diagram(model: TwoRegions, shock: float, value: float | None = None) -> Chart:
    """The flow and its lines of rest, with the saddle path or the path from a first ``value``."""
    figure, ax = chart(
        x=_WORKERS,
        y=_VALUE,
        alt="A phase diagram. The lines on which workers and values are at rest cross at the new "
        "steady state. One downward-sloping line leads to it, and all other paths turn away.",
        height=4,
    )
    _flow(ax, model, shock, (-0.36, 0.04), (-0.7, 0.05))
    rest, jump = model.rest(shock), model.jump(shock)
    change = np.linalg.solve(model.lead, model.current) - np.eye(2)
    lines = {
        "Workers at rest": (-change[0, 0] / change[0, 1], COLOURS["green"], "--"),
        "Values at rest": (-change[1, 0] / change[1, 1], COLOURS["purple"], "--"),
        "Saddle path": (model.saddle_path.policy[0, 0], COLOURS["blue"], "-"),
    }
    if value is not None:
        del lines["Saddle path"]  # it is for the reader to find
    for name, (slope, colour, style) in lines.items():
        ends = np.linspace(-0.36, 0.04, 200)
        heights = rest[1] + slope * (ends - rest[0])
        shown = heights < 0.05
        ax.plot(100 * ends[shown], 100 * heights[shown], style, color=colour, label=name)
    ax.plot([0, 100 * rest[0]], [0, 100 * rest[1]], "o", color=COLOURS["black"], zorder=4)
    for text, point, offset in (("Before", (0, 0), (4, 4)), ("After", 100 * rest, (-11, 11))):
        ax.annotate(text, (point[0], point[1]), offset, textcoords="offset points")
    path = 100 * model.shoot(jump if value is None else value, shock, 80)
    arrow = {"arrowstyle": "->", "color": COLOURS["orange"], "linewidth": 1.5}
    ax.annotate("", (0, path[0, 1]), (0, 0), arrowprops=arrow)
    ax.plot(*path.T, "o", color=COLOURS["orange"], markersize=3.5)
    label_lines(ax)
    return figure


def aiming(model: TwoRegions, shock: float) -> Slider:
    """The `phase_diagram`, under a slider for the first value."""

    def draw(value: float = -30) -> Chart:
        return phase_diagram(model, shock, value / 100)

    values = [-56, -52, -50, -49.5, -49.4, -49, -48, -44, -30]
    return slider(draw, value=values, labels={"value": "First value, 100 v₀"})


def losing_the_saddle() -> Slider:
    """The flow and the two roots, under a slider for congestion."""

    def draw(congestion: float = 0.13) -> Chart:
        model = TwoRegions(congestion=congestion)
        stable = int(np.sum(np.abs(model.roots) < 1))
        figure, (left, right) = chart(
            panels=2,
            x=[_WORKERS, "Real part"],
            y=[_VALUE, "Imaginary part"],
            title=["The flow", f"{stable} stable root{'s' * (stable != 1)} for 1 state"],
            alt=f"With congestion of {congestion}, {stable} of the two roots are inside the unit "
            f"circle, and the steady state is {'a saddle' if stable else 'unstable'}.",
        )
        _flow(left, model, 0, (-0.2, 0.2), (-0.6, 0.6))
        if stable:
            left.axline((0, 0), slope=model.saddle_path.policy[0, 0], color=COLOURS["blue"])
        left.plot(0, 0, "o", color=COLOURS["black"])
        height = np.linspace(-0.12, 0.12, 50)
        right.fill_betweenx(height, 0.85, np.sqrt(1 - height**2), color=COLOURS["sky"], alpha=0.2)
        right.text(0.86, 0.1, "Inside the\nunit circle", va="top", color=COLOURS["blue"])
        right.plot(model.roots.real, model.roots.imag, "o", color=COLOURS["orange"], markersize=8)
        right.set(xlim=(0.85, 1.2), ylim=(-0.12, 0.12))
        return figure

    values = [-0.4, -0.13, -0.11, -0.06, 0, 0.13, 0.4]
    return slider(draw, congestion=values, labels={"congestion": "Congestion ε"})


def responses(paths: Mapping[str, Array]) -> Chart:
    """`saddle.three_shocks`."""
    figure, axes = chart(
        panels=2,
        x="Years since the news",
        y=[_VALUE, _WORKERS],
        alt="Values jump at once after all three shocks. Workers return after the fading one, and "
        "start to leave long before the announced one arrives.",
    )
    for ax, column in zip(axes, (1, 0), strict=True):
        for name, path in paths.items():
            ax.plot(100 * path[:, column], label=name)
    label_lines(axes[1])
    return figure


def all_roots(roots: NDArray[np.complex128], beta: float) -> Chart:
    """The moduli of a spatial model's roots, in order."""
    figure, ax = chart(
        x="Roots in order of modulus",
        y="Modulus",
        alt="Half of the roots lie just below one, with the last of them exactly one. After a gap, "
        "the other half start at one over beta.",
        height=3.4,
    )
    moduli, half = np.abs(roots), len(roots) // 2
    rank = np.arange(1, len(roots) + 1)
    groups = {
        f"{half - 1} stable": (slice(half - 1), half * 0.4, -16),
        f"{half} unstable": (slice(half, None), half * 1.4, 10),
    }
    for name, (part, middle, lift) in groups.items():
        (line,) = ax.plot(rank[part], moduli[part], ".", markersize=3)
        place = (middle, moduli[int(middle)])
        ax.annotate(name, place, (0, lift), textcoords="offset points", color=line.get_color())
    ax.plot(half, moduli[half - 1], "o", color=COLOURS["black"])
    ax.annotate("The unit root", (half, 1), (8, 4), textcoords="offset points")
    ax.axhline(1 / beta, color=COLOURS["grey"], linewidth=0.8, linestyle="--")
    ax.annotate("1/β", (0, 1 / beta), (0, 4), textcoords="offset points")
    return figure


def _flow(
    ax: Axes, model: TwoRegions, shock: float, across: tuple[float, float], up: tuple[float, float]
) -> None:
    """Grey lines that follow the yearly change in (l, v)."""
    grid = np.array(np.meshgrid(np.linspace(*across, 15), np.linspace(*up, 15)))
    change = np.linalg.solve(model.lead, model.current) - np.eye(2)
    step = np.tensordot(change, grid - model.rest(shock)[:, None, None], axes=1)
    (x, y), (dx, dy) = 100 * grid, step
    ax.streamplot(x, y, dx, dy, density=0.55, color="#BBBBBB", linewidth=0.7, arrowsize=0.9)
    ax.set(xlim=100 * np.array(across), ylim=100 * np.array(up))
    ax.grid(visible=False)
