"""The figures of the chapter on solving for the path."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from spatialteach.teaching import COLOURS, Chart, Slider, chart, label_lines, slider
from spatialteach.teaching.hat.shooting import Problem
from spatialteach.teaching.hat.speed import Gap


def race(errors: Mapping[str, list[float]]) -> Chart:
    """Each method's error, round by round."""
    fig, ax = chart(
        x="Round",
        y="Largest error in the Bellman equation",
        alt="Undamped shooting never converges. Damped shooting is slow, Anderson's method is "
        "quicker, and with the modes it needs only a few rounds.",
        height=3.4,
    )
    for name, each in errors.items():
        (line,) = ax.semilogy(each)
        end = {"xytext": (0, -13), "ha": "center"} if each[-1] < 1e-6 else {"xytext": (5, -3)}
        text = name.replace(", ", ",\n")
        ax.annotate(
            text,
            (len(each) - 1, each[-1]),
            textcoords="offset points",
            color=line.get_color(),
            size=10,
            va="top" if each[-1] < 1e-6 else "center",
            **end,
        )
    ax.set_ylim(1e-13, 100)
    return fig


def saddle(gap: Gap, shock: float = -0.1) -> Chart:
    """Running the equations forwards from a first value that is a little wrong."""
    fig, ax = chart(
        x="Period",
        y="Gap in workers (%)",
        alt="The path from the right first value levels off. Those from values one part in a "
        "thousand off follow it for a while, and then explode.",
        height=3.2,
    )
    right, periods = gap.first_value(shock), np.arange(1, 61)
    for name, error in {"Right": 0, "0.1% too gloomy": 1e-3, "0.1% too hopeful": -1e-3}.items():
        workers = 100 * gap.forward(right * (1 + error), shock, len(periods))
        ax.plot(periods, np.where(np.abs(workers + 25) < 40, workers, np.nan), label=name)
    ax.set_ylim(-70, 20)
    label_lines(ax)
    return fig


def cobweb(problem: Problem) -> Chart:
    """The first guesses of undamped shooting, around the answer."""
    fig, ax = chart(
        x="Period",
        y="Gap in values (utility)",
        alt="Successive guesses fall on alternate sides of the answer, each further off.",
        height=3.2,
    )
    answer, _ = problem.iterate(problem.preconditioned())
    guess, periods = np.zeros_like(answer), np.arange(1, 41)
    for turn in range(1, 4):
        guess = guess + problem.shoot(guess)
        ax.plot(periods, (guess[:, 0] - guess[:, 1])[:40], label=f"Round {turn}")
    ax.plot(periods, (answer[:, 0] - answer[:, 1])[:40], color=COLOURS["black"], label="Answer")
    label_lines(ax)
    return fig


def mobility_slider(gap: Gap) -> Slider:
    """As ν falls the economy adjusts faster, and shooting converges more slowly."""

    def draw(nu: float = 2.88) -> Chart:
        here, periods = replace(gap, nu=nu), np.arange(41)
        fig, (economy, solver) = chart(
            panels=2,
            x=["Periods after the shock", "Rounds"],
            y=["Adjustment still to come (%)", "Error left"],
            title=[f"Economy: half-life {here.half_life:.1f}", f"Shooting: G = {here.gain:.1f}"],
            alt=f"With ν = {nu} the half-life is {here.half_life:.1f} periods, and the best "
            f"damping leaves {here.gain / (2 + here.gain):.0%} of the error after each round.",
            height=3.1,
        )
        economy.plot(periods, 100 * here.root**periods)
        rounds = np.arange(101)
        solver.semilogy(rounds, (here.gain / (2 + here.gain)) ** rounds, color=COLOURS["orange"])
        economy.set_ylim(0, 102)
        solver.set_ylim(1e-9, 2)
        return fig

    return slider(draw, nu=[0.1, 0.25, 0.5, 1, 2.88, 10], labels={"nu": "Dispersion of tastes ν"})
