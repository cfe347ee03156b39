"""The experiments of the chapter on trade in changes."""

import numpy as np
import pandas as pd

from spatialteach import hat
from spatialteach._types import Array
from spatialteach.model import Economy, Result, Shock

US = "United States"
GOODS = ("Agriculture", "Mining", "Manufacturing")
MEMBERS = ("Mexico", "Canada", "USA")

PUBLISHED = pd.DataFrame(
    {
        "Real wage": [1.72, 0.32, 0.11],
        "Imports from members": [118, 11, 41],
        "Welfare, first order": [1.31, -0.06, 0.08],
    },
    index=MEMBERS,
)
"""NAFTA's effects in per cent: Caliendo and Parro (2015), Table 2 and the abstract."""


def tariff_war(world: Economy, rate: float, *, retaliation: bool = True) -> Shock:
    """The United States taxes all imported goods at ``rate``; the others may answer in kind."""
    others = [region for region in world.regions if region != US]
    shock = Shock.tariff(others, US, GOODS, ratio=1 + rate)
    return shock * Shock.tariff(US, others, GOODS, ratio=1 + rate) if retaliation else shock


def both_worlds(result: Result) -> tuple[Economy, Economy]:
    """The tables of a static result without the shock and with it."""
    return hat.economy_at(result, 1, "baseline"), hat.economy_at(result, 1, "counterfactual")


def income(economy: Economy) -> Array:
    """I[n]: value added, tariff revenue and the deficit."""
    revenue = (economy.trade * economy.tariff).sum(axis=(1, 2))
    return np.asarray(economy.value_added.sum(axis=1) + revenue + economy.deficits)


def effects(result: Result) -> pd.DataFrame:
    """By region, in per cent: the real wage, real income, and Caliendo and Parro's measure of it.

    Their measure is the terms of trade plus the volume of trade, with M[n,i,j] for imports:

        terms  = Σij (M[i,n,j]·(Ĉ[n,j] − 1) − M[n,i,j]·(Ĉ[i,j] − 1)) / I[n]
        volume = Σij t[n,i,j]·(M'[n,i,j] − M[n,i,j]·Ĉ[i,j]) / I[n]

    It is meant for changes in tariffs, with balanced trade and labour as the only factor.
    """
    before, after = both_worlds(result)
    old, new = (result.trajectories[path].prices for path in ("baseline", "counterfactual"))
    assert old is not None and new is not None
    prices = np.log(new[1] / old[1])
    wage = after.value_added.sum(axis=1) / before.value_added.sum(axis=1)
    living = np.exp((before.consumption_shares * prices).sum(axis=1))
    cost = wage[:, None] ** before.value_added_share
    cost *= np.exp(np.einsum("njk,nk->nj", before.input_shares, prices))
    dearer = before.trade * (cost - 1)
    terms = dearer.sum(axis=(0, 2)) - dearer.sum(axis=(1, 2))
    volume = (before.tariff * (after.trade - before.trade * cost)).sum(axis=(1, 2))
    changes = {
        "Real wage": wage / living - 1,
        "Real income": income(after) / income(before) / living - 1,
        "Welfare, first order": (terms + volume) / income(before),
    }
    return 100 * pd.DataFrame(changes, index=list(before.regions))


def nafta_table(result: Result) -> pd.DataFrame:
    """The members' effects in per cent, each beside the published figure where there is one."""
    members = [result.economy.regions.index(member) for member in MEMBERS]
    before, after = (
        (economy.trade[np.ix_(members, members)].sum(axis=2) * (1 - np.eye(3))).sum(axis=1)
        for economy in both_worlds(result)
    )
    ours = effects(result).loc[list(MEMBERS)]
    ours["Imports from members"] = 100 * (after / before - 1)
    columns = {
        (member, source): table.loc[member]
        for member in MEMBERS
        for source, table in (("here", ours), ("paper", PUBLISHED))
    }
    return pd.DataFrame(columns).loc[[*PUBLISHED, "Real income"]]


def as_printed(table: pd.DataFrame) -> pd.DataFrame:
    """`nafta_table` as text, with as many digits as the paper gives."""
    digits = {row: 0 if row == "Imports from members" else 2 for row in table.index}
    rows = [[f"{x:.{n}f}" for x in table.loc[row]] for row, n in digits.items()]
    return pd.DataFrame(rows, table.index, table.columns).replace("nan", "")


def real_wage_from_own_shares(economy: Economy, own_share: Array) -> Array:
    """Ŵ/P̂ [n] from π̂[n,n,j], with productivity unchanged: exp(−α·(I − Γ)⁻¹·(log π̂)/θ)."""
    leontief = np.linalg.inv(np.eye(len(economy.sectors)) - economy.input_shares)
    direct = -np.log(own_share) / economy.theta
    return np.asarray(
        np.exp(np.einsum("nk,nkj,nj->n", economy.consumption_shares, leontief, direct))
    )


def cost_of_autarky(world: Economy) -> pd.DataFrame:
    """The fall in each region's real wage, in per cent, in three models of the same table."""
    merged = world.aggregate(sectors=dict.fromkeys(world.sectors, "everything"))
    own, by_sector = (np.einsum("nnj->nj", economy.trade_shares) for economy in (merged, world))
    left = {
        "Labour only": own[:, 0] ** (1 / merged.theta[0]),
        "With materials": real_wage_from_own_shares(merged, 1 / own),
        "With sectors and their links": real_wage_from_own_shares(world, 1 / by_sector),
    }
    return 100 * (1 - pd.DataFrame(left, index=list(world.regions)))


def tariff_sweep(world: Economy, thetas: list[float], rates: list[float]) -> pd.DataFrame:
    """US real income in per cent, with a row for each rate and columns (θ, retaliation)."""
    shocks = {
        answer: [tariff_war(world, rate, retaliation=answer) for rate in rates]
        for answer in (False, True)
    }
    columns = {}
    for theta in thetas:
        solver = hat.Solver(world.replace(theta=theta))
        for answer, rising in shocks.items():
            columns[theta, answer] = [effects(solver.solve(x))["Real income"][US] for x in rising]
    return pd.DataFrame(columns, index=rates)
