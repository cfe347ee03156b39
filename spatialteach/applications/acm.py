"""Artuç, Chaudhuri and McLaren: a liberalisation in two sectors, and ν from a panel of workers."""

from __future__ import annotations

import time
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from spatialteach import acm
from spatialteach.applications.study import Finding, Study
from spatialteach.datasets import bundled
from spatialteach.errors import InputError
from spatialteach.model import Economy, Result, Source, Summary, Trajectory, Welfare

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["estimates", "liberalisation", "recorded_moves", "run", "six_sectors", "young_men"]

BETA = 0.97
PUBLISHED_NU = 1.88
"""ACM's yearly estimate, with utility linear in the wage over its mean."""


def liberalisation(*, nu: float = 0.31, cost: float = 1.0, delay: int = 0) -> acm.Transition:
    """Two sectors make √(K·L), utility is the wage over √p, and p falls from 1 to 0.7."""
    economy = acm.SpecificFactors([1, 1])
    model = acm.Model(
        economy,
        costs=cost,
        beta=BETA,
        nu=nu,
        risk_aversion=0,
        workers=2,
        markets=["Import-competing", "Export"],
    )
    return acm.solve(model, economy.at([0.7, 1]), delay=delay)


def young_men() -> acm.Flows:
    """The bundled panel's flows between six sectors, with wages over the year's mean wage."""
    flows = acm.Flows.from_workers(bundled.read("nls_young_men"), period="year", market="sector")
    mean = np.average(flows.wages, weights=flows.counts.sum(axis=1), axis=1, keepdims=True)
    return replace(flows, wages=flows.wages / mean)


def recorded_moves() -> pd.DataFrame:
    """By year, the share of young women whose recorded sector differs from last year's.

    The second column is for those whose job is older than their last interview, with half a year
    to spare. They have not moved, so their changes are errors of coding.
    """
    women = bundled.read("nls_young_women").dropna(subset="tenure")
    before = women.groupby("worker").shift()
    yearly = women["year"] - before["year"] == 1
    same_job = (women["tenure"] > 1.5) & (women["tenure"] > before["tenure"])
    changed = women["sector"] != before["sector"]
    groups = {"All women": yearly, "Same job as last year": yearly & same_job}
    return pd.DataFrame({n: changed[g].groupby(women["year"]).mean() for n, g in groups.items()})


def six_sectors(
    *, nu: float = PUBLISHED_NU, spending: float = 0.35, moves: float = 1.0
) -> acm.Transition:
    """Manufactures become 30% cheaper, in an economy with the panel's flows and log utility.

    Production is stylised: capital's share is a half, and every sector starts with a wage of one.

    Args:
        nu: ν. Moving costs are set so that the flows are the same whatever it is.
        spending: The share of spending on manufactures. The rest is in proportion to output.
        moves: The fraction of the panel's moves that are taken to be real.
    """
    flows = young_men()
    counts = flows.counts.sum(axis=0)
    counts = moves * counts + (1 - moves) * np.diag(counts.sum(axis=1))
    size = (counts + counts.T).sum(axis=1) / 2
    exposed = np.array(flows.markets) == "Manufacturing"
    shares = np.where(exposed, spending, (1 - spending) * size / size[~exposed].sum())
    economy = acm.SpecificFactors(np.ones(len(size)), capital=size, productivity=2, spending=shares)
    table = pd.DataFrame(counts, list(flows.markets), list(flows.markets))
    model = acm.calibrate(table, economy, beta=BETA, nu=nu)
    return acm.solve(model, economy.at(np.where(exposed, 0.7, 1)))


def estimates(flows: acm.Flows) -> dict[str, acm.Estimate]:
    """Every estimator under ACM's assumptions: β = 0.97, linear utility and no amenities."""
    found = [
        acm.estimate_static(flows, risk_aversion=0),
        acm.estimate_euler(flows, beta=BETA, risk_aversion=0, method="ols"),
        acm.estimate_euler(flows, beta=BETA, risk_aversion=0, method="iv"),
        acm.estimate_euler(flows, beta=BETA, risk_aversion=0, method="gmm"),
        acm.estimate_ppml(flows, beta=BETA, risk_aversion=0),
    ]
    return {estimate.method: estimate for estimate in found}


def run(data: str | None = None) -> Study:
    """Solve the liberalisation, and estimate ν on the bundled panel and on simulated data."""
    if data not in (None, "bundled", "downloaded"):
        raise InputError(f"data is 'bundled' or 'downloaded', not {data!r}")
    start = time.perf_counter()
    path = liberalisation()
    result = _result(path, time.perf_counter() - start)
    flows = young_men()
    real = estimates(flows)
    simulated = estimates(acm.simulate(path.model, 500, seed=0))
    gmm, turnover = real["Euler GMM"], flows.turnover.mean()
    low, high = gmm.elasticity_interval()
    gain = path.welfare.iloc[0]
    findings = {
        "import_sector_labor": Finding(path.after.workers[0], None, "long run, from 1"),
        "import_sector_real_wage": Finding(path.after.real_wage[0], None, "long run, from 0.5"),
        "import_sector_welfare": Finding(100 * gain, None, "% of consumption"),
        "nu": Finding(gmm.nu, PUBLISHED_NU, "mean yearly wages; GMM on the real panel"),
        "nu_lower_bound": Finding(gmm.interval()[0], None, "lower end of its 95% interval"),
        "nu_simulated": Finding(
            simulated["Euler GMM"].nu, None, f"GMM on data simulated with {path.model.nu}"
        ),
        "gross_flow": Finding(100 * turnover["gross"], None, "% of the panel a year"),
        "net_flow": Finding(100 * turnover["net"], None, "% of the panel a year"),
    }
    notes = [
        "The two-sector economy is stylised. The panel is observed: 545 young US men, 1980-87.",
        f"The panel is too small to pin ν down. The 95% interval for 1/ν runs from {low:.2f} to "
        f"{high:.2f}: it holds the published {1 / PUBLISHED_NU:.2f}, and also zero. The published "
        "estimate uses 26 years of the Current Population Survey, so this is no replication.",
        "Miscoded industries inflate the gross flow.",
    ]
    if data == "downloaded":
        notes.append("This application has nothing to download, so it used the bundled panel.")
    return Study(
        title="Why workers stay",
        data="bundled",
        result=result,
        findings={name: replace(f, value=float(f.value)) for name, f in findings.items()},
        notes=notes,
        figures={"The two sectors after the surprise": lambda: _figure(path)},
        tables={
            "Estimates on the real panel": acm.table(real),
            "Estimates on 500 simulated years of the two-sector economy": acm.table(simulated),
        },
    )


def _figure(path: acm.Transition) -> Figure:
    from spatialteach.teaching import acm_figures  # Matplotlib is slow to import

    return acm_figures.two_sectors(path)


def _result(path: acm.Transition, seconds: float) -> Result:
    """The transition in the form that every method returns, against staying at rest."""
    model, before = path.model, path.before
    capital_share = 0.5
    economy = Economy.from_arrays(
        regions=["Home"],
        sectors=model.markets,
        trade=(before.real_wage * before.workers / (1 - capital_share))[None, None],
        structures_share=capital_share,
        workers=before.workers,
        real_income=before.real_wage,
        migration=before.workers[:, None] * before.shares,
        beta=model.beta,
        nu=model.nu,
        theta=1,  # an Economy needs one; with given world prices it plays no part
        risk_aversion=model.risk_aversion,
        name="Two sectors with specific factors",
        sources=dict.fromkeys(("trade", "employment", "migration"), Source("stylised", "Made up.")),
        data="bundled",
    )
    reform = Trajectory(
        workers=path.workers.to_numpy(),
        real_wage=path.real_wage.to_numpy() / before.real_wage,
        value=path.value.to_numpy() - before.value,
    )
    ones = np.ones_like(reform.workers)
    rest = Trajectory(workers=ones * before.workers, real_wage=ones, value=0 * ones)
    last = reform.workers[-1] / reform.workers[-2] - 1
    return Result(
        economy=economy,
        trajectories={"baseline": rest, "counterfactual": reform},
        gains={
            "counterfactual": Welfare(
                **{str(n): c.to_numpy() for n, c in path.welfare_parts.items()}
            )
        },
        summary=Summary(
            method="exact, in levels",
            seconds=seconds,
            residual=path.residual,
            iterations=path.iterations,
            terminal_gap=float(np.abs(last).max()),
        ),
    )
