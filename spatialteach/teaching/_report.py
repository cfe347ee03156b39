"""``report.html``: one self-contained page of figures and tables about a result."""

import base64
import io
import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from importlib.resources import files

import jinja2
import matplotlib
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from spatialteach._types import Array
from spatialteach.model import Result
from spatialteach.model.arrays import ratio
from spatialteach.model.display import economy_facts, number, result_facts, welfare_by_region
from spatialteach.teaching._chart import chart
from spatialteach.teaching._labels import label_lines
from spatialteach.teaching._style import COLOURS


def report(
    result: Result,
    *,
    title: str = "",
    findings: pd.DataFrame | None = None,
    notes: Sequence[str] = (),
    tables: Mapping[str, pd.DataFrame] | None = None,
    figures: Mapping[str, Callable[[], Figure]] | None = None,
) -> str:
    """The page. Everything that a user named is escaped, so that it stays text."""
    drawings = {**(figures or {}), **_figures(result)}
    frames = dict(tables or {})
    if result.gains:
        frames["Welfare by region (% of consumption)"] = welfare_by_region(result)
    sources = dict(result.economy.sources)
    if result.shock.source.status != "unstated":
        sources["shock"] = result.shock.source
    template = files("spatialteach.teaching").joinpath("_report.html.jinja").read_text("utf-8")
    page: jinja2.Template = jinja2.Template(template, autoescape=True, trim_blocks=True)
    return page.render(
        title=title or result.economy.name or "Results",
        warnings=result.summary.warnings,
        findings=None if findings is None else _table(findings),
        notes=notes,
        facts=result_facts(result),
        economy=economy_facts(result.economy),
        figures={caption: _image(draw(), caption) for caption, draw in drawings.items()},
        tables={caption: _table(frame) for caption, frame in frames.items()},
        sources=sources,
    )


def _figures(result: Result) -> dict[str, Callable[[], Figure]]:
    figures: dict[str, Callable[[], Figure]] = {}
    economy = result.economy
    if result.gains:
        figures["Who gains and who loses"] = lambda: _welfare(result)
    if result.periods > 1 or not result.gains:
        figures["Real wages"] = partial(_paths, result, "real_wage", _finest(result))
    for axis, kind in enumerate(("region", "sector")):
        if len({market[axis] for market in economy.markets}) > 1:
            figures[f"Workers by {kind}"] = partial(_paths, result, "workers", kind)
    return figures


def _finest(result: Result) -> str:
    return "region" if len(result.economy.regions) > 1 else "sector"


def _welfare(result: Result) -> Figure:
    kind, gains = _finest(result), welfare_by_region(result)["welfare"]
    if kind == "sector":
        gains = 100 * result.welfare.isel(path=0, region=0).to_series()
    gains = gains[np.isfinite(gains)].sort_values()
    shown = gains if len(gains) <= 20 else pd.concat([gains.head(10), gains.tail(10)])
    figure, ax = chart(
        x="Consumption equivalent (%)",
        title="" if shown is gains else f"The ten highest and lowest of {len(gains)} {kind}s",
        alt=f"Bars of each {kind}'s change in welfare. The file welfare.csv has the numbers.",
        height=1.2 + 0.22 * len(shown),
    )
    colours = [COLOURS["blue" if gain > 0 else "orange"] for gain in shown]
    ax.barh(range(len(shown)), shown, color=colours, tick_label=[_text(x) for x in shown.index])
    ax.grid(axis="x", visible=True)
    ax.grid(axis="y", visible=False)
    return figure


def _paths(result: Result, variable: str, kind: str) -> Figure:
    """The groups that change most: against the baseline or, without a shock, against period 0."""
    economy, (first, *others) = result.economy, result.trajectories.values()
    markets = economy.all_markets if variable == "real_wage" else economy.markets
    codes, names = pd.factorize(pd.Series([market[kind == "sector"] for market in markets]))
    weights = np.eye(len(names))[codes]
    if variable == "real_wage":
        weights[: len(economy.markets)] *= economy.workers[:, None]
    before: Array = getattr(first, variable) @ weights
    chances = result.probabilities or {list(result.trajectories)[bool(others)]: 1.0}
    after = sum(p * getattr(result.trajectories[x], variable) for x, p in chances.items()) @ weights
    change = 100 * (ratio(after, before if others else before[:1], 1.0) - 1)
    order = np.argsort(change[-1])
    named = order if len(order) <= 6 else np.concatenate([order[:3], order[-3:]])
    start = "the actual path" if "baseline" not in result.trajectories else "the baseline"
    figure, ax = chart(
        x="Period",
        y=f"Change from {start if others else 'period 0'} (%)",
        title="The mean over scenarios" if len(chances) > 1 else "",
        alt=f"One line for each {kind}; those that end highest and lowest are named.",
    )
    for column in np.setdiff1d(order, named):
        ax.plot(change[:, column], color="#cccccc", linewidth=0.7)
    for column in named[::-1]:
        ax.plot(change[:, column], label=_text(names[column]))
    ax.locator_params(axis="x", integer=True)
    label_lines(ax)
    return figure


def _text(label: str) -> str:
    """Matplotlib reads $…$ as mathematics, and hides a label that starts with an underscore."""
    short = label if len(label) <= 32 else label[:31] + "…"
    return " " + short.replace("$", r"\$")


def _image(figure: Figure, caption: str) -> dict[str, str]:
    """SVG whose text stays text, so that the browser's fonts draw any script."""
    file = io.BytesIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        figure.savefig(file, format="svg", metadata={"Date": None, "Creator": None, "Type": None})
    data = base64.b64encode(file.getvalue()).decode("ascii")
    return {"source": f"data:image/svg+xml;base64,{data}", "alt": getattr(figure, "alt", caption)}


def _table(frame: pd.DataFrame) -> str:
    return frame.to_html(border=0, na_rep="", float_format=number, index_names=False, escape=True)
