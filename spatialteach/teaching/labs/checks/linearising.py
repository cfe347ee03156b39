"""Luo's matrices, half-lives and a city's decline. Each check invents a lopsided economy."""

from collections.abc import Sequence
from itertools import product

import numpy as np
from numpy.random import Generator

from spatialteach import linear
from spatialteach._types import Array
from spatialteach.model import Economy
from spatialteach.model.arrays import shares
from spatialteach.teaching.labs import Lab, Student, compare, require, unpack
from spatialteach.teaching.labs._feedback import Mistakes

lab = Lab("Linearising by hand")

_SHOCKS = ("a", "κ_in", "κ_out", "τ_in", "τ_out")


def _system(rng: Generator) -> linear.LuoSystem:
    """Trade is balanced in total but not by pairs, and migration is not at rest."""
    size = int(rng.integers(3, 6))
    pairs, circle = rng.uniform(0.5, 2, (size, size)), np.roll(np.eye(size), 1, axis=1)
    trade = pairs + pairs.T + rng.uniform(2, 4) * circle + np.diag(rng.uniform(5, 30, size))
    moves = rng.uniform(0.2, 2, (size, size)) + 4 * circle + np.diag(rng.uniform(50, 150, size))
    economy = Economy.from_arrays(
        regions=[f"Region {n}" for n in range(size)],
        trade=trade,
        value_added_share=rng.uniform(0.3, 0.8, size),
        workers=moves.sum(axis=0),
        migration=moves,
        beta=rng.uniform(0.85, 0.97),
        nu=rng.uniform(1.5, 3),
        theta=rng.uniform(3, 6),
    )
    return linear.LuoSystem(economy)


def _shares(system: linear.LuoSystem) -> tuple[Array, Array, Array, Array]:
    s, t = system.expenditure_shares, system.income_shares
    return s, t, system.out_migration, system.in_migration


def _shock(system: linear.LuoSystem, rng: Generator) -> Array:
    size = len(system.economy.regions)
    a, kappa, tau = rng.normal(0, 0.02, size), *rng.normal(0, 0.02, (2, size, size))
    return system.fundamentals(productivity=a, trade_cost=kappa, migration_cost=tau)


def _compare_equations(
    answer: object,
    right: dict[str, tuple[Array, Sequence[str]]],
    rows: dict[str, str],
    hints: dict[tuple[str, str, str], Mistakes],
) -> None:
    """Name the first block that is off. A block of equations may be multiplied by any number.

    ``rows`` maps each block of equations to the matrix whose diagonal fixes that number, and
    ``hints`` holds usual mistakes by matrix, column and equation.
    """
    given = dict(zip(right, unpack(answer, *right), strict=True))
    for name, (matrix, _) in right.items():
        require(
            isinstance(given[name], np.ndarray) and given[name].shape == matrix.shape,
            f"{name} should be an array of shape {matrix.shape}: {len(rows)} blocks of equations, "
            f"by the blocks {', '.join(right[name][1])}.",
        )
    by_block = np.empty((len(rows), len(next(iter(given.values()))) // len(rows)))
    for i, name in enumerate(rows.values()):
        by_block[i] = np.split(right[name][0].diagonal() / given[name].diagonal(), len(rows))[i]
        require(
            np.isfinite(by_block[i]).all(),
            f"{name} has a zero on its diagonal. Are the equations in the order {', '.join(rows)}?",
        )
    # A scale that differs within a block is a slip on the diagonal, and must not spread.
    scale = np.where(np.ptp(by_block, axis=1, keepdims=True) < 1e-9, by_block, 1).ravel()
    for name, (matrix, columns) in right.items():
        size = len(matrix) // len(rows)
        yours = scale[:, None] * given[name]
        for (i, row), (j, column) in product(enumerate(rows), enumerate(columns)):
            block = np.s_[i * size : (i + 1) * size, j * size : (j + 1) * size]
            what, mistakes = (
                f"{name}'s block of {column} in the {row}",
                hints.get((name, column, row)),
            )
            compare(yours[block], matrix[block], what, mistakes=mistakes)


@lab.task(points=2)
def share_matrices(student: Student, rng: Generator) -> None:
    system = _system(rng)
    data, (s, t, d, e) = system.economy, _shares(system)
    answer = unpack(student(data.trade[..., 0], data.migration, data.workers), *"STDE")
    compare(answer[0], s, "S", adds_to_one=1)
    mistakes = {
        "Your T is S. Row n of T divides what n SELLS to each region, a column of trade.": s,
        "T is not the transpose of S: divide each flow by the seller's sales.": s.T,
        "For T, transpose the flows, not the shares.": shares(s.T, axis=1),
    }
    compare(answer[1], t, "T", mistakes=mistakes, adds_to_one=1)
    compare(answer[2], d, "D", adds_to_one=1)
    mistakes = {
        "Your E describes last year's moves. Apply D to this year's workers.": (
            shares(data.migration.T, axis=1)
        ),
        "For E, weight each origin by its workers.": shares(d.T, axis=1),
    }
    compare(answer[3], e, "E", mistakes=mistakes, adds_to_one=1)


@lab.task(points=2)
def stack_shocks(student: Student, rng: Generator) -> None:
    system = _system(rng)
    s, t, d, e = _shares(system)
    a, kappa, tau = rng.normal(size=len(s)), *rng.normal(size=(2, *s.shape)) * (1 - np.eye(len(s)))
    gamma = system.economy.value_added_share[:, 0]
    right = system.fundamentals(productivity=gamma * a, trade_cost=kappa, migration_cost=tau)
    mistakes = {}
    for block, weighted, advice in (
        (2, t * kappa, "κ_out averages what n SELLS, the column kappa[:, n]: transpose kappa."),
        (3, e * tau, "τ_in averages the moves INTO n, the column tau[:, n]: transpose tau."),
    ):
        wrong = right.reshape(5, -1).copy()
        wrong[block] = weighted.sum(axis=1)
        mistakes[advice] = wrong.ravel()
    swapped = right.reshape(5, -1)[[0, 2, 1, 4, 3]].ravel()
    mistakes["In each pair of blocks, 'in' comes before 'out'."] = swapped
    answer = student(s, t, d, e, a, kappa, tau)
    if isinstance(answer, np.ndarray) and answer.shape == right.shape:
        for block, name in enumerate(_SHOCKS):
            part = np.s_[block * len(s) : (block + 1) * len(s)]
            known = {advice: wrong[part] for advice, wrong in mistakes.items()}
            compare(answer[part], right[part], name, mistakes=known)
    compare(answer, right, "f")


@lab.task(points=4)
def static_matrices(student: Student, rng: Generator) -> None:
    system = _system(rng)
    data = system.economy
    answer = student(*_shares(system)[:2], data.value_added_share[:, 0], float(data.theta[0]))
    right: dict[str, tuple[Array, Sequence[str]]] = {
        "Omega": (system.static, "cpxw"),
        "Lambda": (system.static_workers, "l"),
        "Xi": (system.static_shocks, _SHOCKS),
    }
    rows = dict.fromkeys(("input cost", "price index", "goods market", "wage bill"), "Omega")
    advice = "In the price index, a is weighted by the seller's labour share: S @ G, not G @ S."
    buyers = {advice: -data.value_added_share * system.expenditure_shares}
    _compare_equations(answer, right, rows, {("Xi", "a", "price index"): buyers})


@lab.task(points=3)
def real_wage_matrices(student: Student, rng: Generator) -> None:
    system = _system(rng)
    given = system.static, system.static_workers, system.static_shocks
    b, c = unpack(student(*given, system.economy.sales[:, 0]), "B", "C")
    wages = np.split(system.static_solution[:, : len(system.static) // 4], 4)[3]
    mistakes = {}
    if isinstance(b, np.ndarray) and b.shape == wages.shape:
        # Another numeraire adds the same row to every region's wage.
        mistakes["That is the nominal wage. Subtract the price index."] = wages - wages[0] + b[0]
    compare(b, system.real_wage_workers, "B", mistakes=mistakes)
    right = system.real_wage_shocks
    require(np.shape(c) == right.shape, f"C should have the shape {right.shape}: N by 5N.")
    # Mean costs that no trade costs could give break Walras's law, and have no one right answer.
    shock = _shock(system, rng)
    compare(np.asarray(c) @ shock, right @ shock, "C @ f, for a random shock")


@lab.task(points=4)
def dynamic_matrices(student: Student, rng: Generator) -> None:
    system = _system(rng)
    wages, data = (system.real_wage_workers, system.real_wage_shocks), system.economy
    right: dict[str, tuple[Array, Sequence[str]]] = {
        "Gamma": (system.lead, "lv"),
        "Theta": (system.current, "lv"),
        "Psi": (system.loading, _SHOCKS),
    }
    answer = student(*_shares(system)[2:], *wages, data.beta, data.nu)
    d, e = _shares(system)[2:]
    advice = "In the law of motion, E averages over origins what each expects, D @ v: it is E @ D."
    order = {advice: -data.beta / data.nu * (np.eye(len(d)) - d @ e)}
    rows = {"law of motion": "Gamma", "Bellman equation": "Theta"}
    _compare_equations(answer, right, rows, {("Gamma", "v", "law of motion"): order})


@lab.task(points=2)
def without_unit_root(student: Student, rng: Generator) -> None:
    system = _system(rng)
    workers, without = system.economy.workers, system.without_unit_root
    answer = student(system.lead, system.current, system.loading, workers)
    lead, current, loading = unpack(answer, "Gamma", "Theta", "Psi")
    size = len(workers)

    def less(weights: Array) -> Array:
        top, bottom = np.split(system.current, 2)
        return np.vstack([(np.eye(size) - weights) @ top, bottom])

    mistakes = {
        "Theta has not changed, so its unit root is still there.": system.current,
        "You subtracted the plain mean. Weight the regions by their workers.": less(
            np.full(size, 1 / size)
        ),
        "s holds shares: divide the workers by their total.": less(workers),
        "Every row of 1sᵀ is s. You have its transpose.": less(workers[:, None] / workers.sum()),
    }
    compare(current, without(system.current), "Theta", mistakes=mistakes)
    mistakes = {
        "Gamma's block of v in the law of motion belongs to the right side too.": system.lead,
        "Leave the I that multiplies l[t+1] alone, or nothing fixes the mean.": without(
            system.lead
        ),
    }
    compare(lead, system.saddle_path.lead, "Gamma", mistakes=mistakes)
    compare(loading, without(system.loading), "Psi")


@lab.task(points=1)
def population_path(student: Student, rng: Generator) -> None:
    system, years = _system(rng), int(rng.integers(8, 20))
    shock = _shock(system, rng)
    forcing = system.without_unit_root(system.loading) @ shock
    path, _ = system.saddle_path.simulate(forcing, years + 1)
    mistakes = {
        "Row 0 is the year of the news, when nobody has moved yet.": path[1:],
        "The shock is lasting: add R @ f in every year, not only the first.": (
            np.diff(path[:-1], axis=0, prepend=0)
        ),
    }
    answer = student(system.transition, system.impact, shock, years)
    compare(answer, path[:-1], "the path", mistakes=mistakes)


@lab.task(points=2)
def half_lives(student: Student, rng: Generator) -> None:
    transition = _system(rng).transition
    roots = np.linalg.eigvals(transition)
    roots = roots[np.argsort(-np.abs(roots))][:-1]
    right = np.log(0.5) / np.log(np.abs(roots))
    mistakes = {
        "Put the slowest first.": right[::-1],
        "Some roots are complex. Use the modulus, not the real part.": (
            np.sort(np.log(0.5) / np.log(roots.real))[::-1]
        ),
        "Those are the moduli. After how many years is |λ|^t one half?": np.abs(roots),
    }
    answer = student(transition)
    require(np.shape(answer) != (len(transition),), "Leave out the root of zero: it is no mode.")
    compare(answer, right, "the half-lives", mistakes=mistakes)


@lab.task(points=3)
def decline(student: Student, rng: Generator) -> None:
    system = _system(rng)
    size = len(system.transition)
    city = int(rng.integers(size))
    shock = system.fundamentals(productivity=-rng.uniform(0.01, 0.05) * np.eye(size)[city])
    forcing = system.without_unit_root(system.loading) @ shock
    path = system.saddle_path.simulate(forcing, 1500)[0][:, city]
    answer = student(system.transition, system.impact, shock, city)
    long_run, year = unpack(answer, "long_run", "year")
    mistakes = {"That is the first year's change. Solve l = H @ l + R @ f.": path[1]}
    compare(long_run, path[-1], "the long-run change", mistakes=mistakes)
    right = int(np.argmax(path / path[-1] >= 0.5))
    mistakes = {
        "In that year the city is not yet half of the way. The news comes in year 0.": right - 1,
        "The city shrinks, so an inequality turns round. Compare l / long_run with one half.": 0,
        "You are a year late. The news comes in year 0.": right + 1,
    }
    compare(year, right, "the year", mistakes=mistakes)


@lab.task(points=3)
def influences(student: Student, rng: Generator) -> None:
    system, years = _system(rng), int(rng.integers(8, 20))
    h, r = system.transition, system.impact
    one, city = np.eye(len(h)), int(rng.integers(len(h)))
    power = np.linalg.matrix_power(h, years)
    total = np.linalg.solve(one - h, one - power)
    mistakes = {
        "You have one year too many: the last power of H is years − 1.": (total + power)[city] @ r,
        "Your powers of H run from 1 to years. They should start at 0.": (total @ h)[city] @ r,
        "Multiply from the left, row @ H. H @ row follows a shock forwards.": total[:, city] @ r,
    }
    compare(student(h, r, city, years), total[city] @ r, "the effects", mistakes=mistakes)
