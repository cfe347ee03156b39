"""A usual mistake, put into a lab's solution, gets the feedback that names it."""

from pathlib import Path

import nbformat
import numpy as np
import pytest
from scipy import linalg

from spatialteach.teaching import labs

SOLUTIONS = Path(__file__).parents[3] / "labs" / "solutions"
LINEARISING = [
    ("share_matrices", "rows_to_one(trade.T)", "rows_to_one(trade)", "Your T is S"),
    ("share_matrices", "D.T * workers", "migration.T", "last year's moves"),
    ("stack_shocks", "kappa.T", "kappa", "transpose kappa"),
    ("stack_shocks", "tau.T", "tau", "transpose tau"),
    ("static_matrices", "-theta * T", "-theta * S", "Omega's block of p in the goods market"),
    ("static_matrices", "zero, -one])", "zero, one])", "sign is reversed"),
    ("real_wage_matrices", "(w - p)", "w", "nominal wage"),
    ("without_unit_root", "workers / workers.sum()", "1 / n", "plain mean"),
    ("population_path", "+ push\n    return path", "+ push * (t == 0)\n    return path", "lasting"),
    ("half_lives", "[:0:-1]", "[::-1]", "root of zero"),
    ("decline", "long_run, year\n", "long_run, year + 1\n", "a year late"),
    ("influences", "row @ H", "H @ row", "from the left"),
]
SADDLE_PATHS = [
    ("two_regions", ".min()", ".max()", "unstable root"),
    ("backward_induction", "range(rounds)", "range(rounds + 1)", "too many"),
    ("stable_basis", "return Z[", "return Z.T[", "explodes"),
    ("blanchard_kahn", "basis[:states]", "basis", "rank is too high"),
    ("solab", "Z_k @ step @ from_states", "step", "does not act on k"),
    ("coefficients", "rho * Gamma_u", "Gamma_u", "Where is ρ"),
    ("announced", "forcing[-1], H_u", "0 * forcing[-1], H_u", "for ever"),
]


def feedback(lab, task, right, wrong):
    cells = [cell.source for cell in nbformat.read(SOLUTIONS / f"{lab}.ipynb", 4).cells]
    code = "\n".join(cell for cell in cells if cell.startswith("def "))
    assert right in code
    namespace = {"np": np, "linalg": linalg}
    exec(code.replace(right, wrong), namespace)
    return labs.load(lab).mark(task, namespace[task], seed=0).feedback


@pytest.mark.parametrize(
    ("lab", "task", "right", "wrong", "advice"),
    [("linearising", *x) for x in LINEARISING] + [("saddle_paths", *x) for x in SADDLE_PATHS],
)
def test_the_check_says_what_is_off(lab, task, right, wrong, advice):
    assert advice in feedback(lab, task, right, wrong)


@pytest.mark.parametrize(
    ("task", "right", "other"),
    [
        ("static_matrices", "[one, G - one, zero, -G]", "[-one, one - G, zero, G]"),
        ("real_wage_matrices", "sales / sales.sum()", "np.eye(n)[0]"),
        ("real_wage_matrices", "[2 * n", "[3 * n - 1"),
    ],
)
def test_another_sign_numeraire_or_dropped_market_is_right_too(task, right, other):
    assert feedback("linearising", task, right, other) == ""
