"""Short summaries of economies and results, as tables for a notebook, a terminal or a report."""

from html import escape

import numpy as np
import pandas as pd

from spatialteach.model import labels
from spatialteach.model.economy import Economy
from spatialteach.model.result import Result


def number(value: float) -> str:
    """A number for a reader: three digits, or all of a large one's."""
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"


def economy_facts(economy: Economy) -> dict[str, str]:
    """What is in an economy."""
    foreign = len(economy.all_markets) - len(economy.markets)
    abroad = 1 - np.trace(economy.trade).sum() / economy.trade.sum()
    zeros = np.mean(economy.trade == 0)
    low, high = economy.theta.min(), economy.theta.max()
    theta = f"{low:.4g}" if low == high else f"{low:.4g} to {high:.4g}"
    facts = {
        "Regions": f"{len(economy.regions)}: {labels.listing(economy.regions, 4)}",
        "Sectors": f"{len(economy.sectors)}: {labels.listing(economy.sectors, 2)}",
        "Trade": f"{abroad:.1%} of sales cross a border; {zeros:.0%} of flows are zero",
        "Imbalances": economy.imbalances,
        "Labour markets": "none, so the model is static",
        "Elasticities": f"θ = {theta}",
    }
    if economy.markets:
        moving = 1 - np.average(economy.migration_shares.diagonal(), weights=economy.workers)
        others = f", and {foreign} foreign regions with one wage each" if foreign else ""
        facts["Labour markets"] = f"{len(economy.markets):,}{others}"
        tastes = {"β": economy.beta, "ν": economy.nu, "σ": economy.risk_aversion}
        facts["Elasticities"] += "".join(f", {name} = {x:.4g}" for name, x in tastes.items())
        facts["Workers"] = f"{number(economy.workers.sum())}, of whom {moving:.1%} move in a period"
    return facts | data_facts(economy)


def data_facts(economy: Economy) -> dict[str, str]:
    """Which tables are observed, which imputed, and so on."""
    tables: dict[str, list[str]] = {}
    for name, source in economy.sources.items():
        tables.setdefault(source.status, []).append(name)
    return {f"{status.capitalize()} tables": ", ".join(names) for status, names in tables.items()}


def result_facts(result: Result) -> dict[str, str]:
    """What was solved, how well, and with what effect on welfare."""
    summary, economy = result.summary, result.economy
    names = list(result.trajectories)
    paths = " and ".join(names) if len(names) <= 2 else labels.listing(names, 6)
    facts = {"Paths": f"{paths}, periods 0 to {result.periods}"}
    foreign = 0 < len(economy.markets) < len(economy.all_markets)
    if result.gains:
        weights = "workers" if economy.markets else "value added"
        gain = result.mean_gains.consumption_equivalent[: len(economy.markets) or None]
        facts["Welfare"] = f"{100 * result.average_welfare:+.3g}% on average, by {weights}"
        if "perfect_foresight" in result.gains and "baseline" not in names:
            facts["Welfare"] += ", had the shock been foreseen"
        for title, place in (("Highest", gain.argmax()), ("Lowest", gain.argmin())):
            market = ", ".join(economy.all_markets[place]).removesuffix(f", {labels.ALL}")
            facts[f"{title} at home" if foreign else title] = (
                f"{100 * gain[place]:+.3g}% in {market}"
            )
    for name, group in result.groups.items():
        facts[f"Welfare of {name}"] = f"{100 * group.average_welfare:+.3g}% on average"
    if result.shock.source.status != "unstated":
        facts["Shock"] = result.shock.source.status
    facts |= data_facts(economy)
    if summary.trade_moved:
        facts["Balancing"] = f"moved {100 * summary.trade_moved:.3g}% of trade"
    facts["Solution"] = f"{summary.method}, residual {summary.residual:.0e}"
    return facts


def welfare_by_region(result: Result) -> pd.DataFrame:
    """Each region's consumption equivalent and its two parts, in percent, averaged by workers."""
    economy, gains = result.economy, result.mean_gains
    weights = np.ones(len(economy.all_markets))
    weights[: len(economy.markets)] = economy.workers
    parts = {
        "welfare": gains.consumption_equivalent,
        "from real wages": gains.real_wages,
        "from option value": gains.option_value,
    }
    regions, totals = economy.market_regions, np.bincount(economy.market_regions, weights)
    means = {name: 100 * np.bincount(regions, weights * x) / totals for name, x in parts.items()}
    return pd.DataFrame(means, index=pd.Index(economy.regions, name="region"))


def economy_html(economy: Economy) -> str:
    """An economy in a notebook."""
    return _html(economy.name or "Economy", economy_facts(economy))


def result_html(result: Result) -> str:
    """A result in a notebook."""
    facts = result_facts(result)
    if result.summary.warnings:
        facts["Warnings"] = "; ".join(result.summary.warnings)
    return _html(f"Result: {result.economy.name}".removesuffix(": "), facts)


def _html(title: str, facts: dict[str, str]) -> str:
    left = 'style="text-align: left"'
    rows = "".join(
        f"<tr><th {left}>{escape(name)}</th><td {left}>{escape(text)}</td></tr>"
        for name, text in facts.items()
    )
    head = f'<thead><tr><th colspan="2" {left}>{escape(title)}</th></tr></thead>'
    return f'<table class="dataframe">{head}<tbody>{rows}</tbody></table>'
