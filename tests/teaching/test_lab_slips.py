"""A slip of an index, a period or a β, put into a lab's solution, is named by the check."""

import ast
from pathlib import Path

import nbformat
import numpy as np
import pytest
from scipy import linalg, special

from spatialteach.teaching import labs

SOLUTIONS = Path(__file__).parents[2] / "labs" / "solutions"
# The task, a piece of its solution, what a student writes instead, and a piece of the feedback.
SLIPS = {
    "moving_costs": [
        ("choose", "return best + nu", "return nu", "add it back"),
        ("transition", "np.log(wages[t])", "np.log(wages[t + 1])", "the wage of t"),
        ("transition", "[1].T @", "[1] @", "column"),
        ("euler_data", "counts / counts.sum(axis=2, keepdims=True)", "counts", "into shares"),
        ("instrumented_slope", "sum(axis=1)", "sum(axis=0)", "clustered by pair"),
        ("instrumented_slope", "/ abs(", "/ (", "absolute value"),
    ],
    "trade_in_changes": [
        ("solve_prices", "/ productivity", "* productivity", "divide by it"),
        ("solve_prices", "cost * trade_cost", "cost[:, None] * trade_cost", "buyer's unit cost"),
        ("solve_trade", "wage * workers", "wage", "change in workers"),
        ("solve_trade", "supply + deficit", "supply", "left the deficits out"),
        ("solve_trade", "spending - sales", "sales - spending", "spending less sales"),
        ("solve_trade", "(wage * workers * bill).sum()", "wage @ bill", "world value added"),
        ("sector_prices", "njk,nk", "nkj,nk", "j and k reversed"),
        ("sector_sales", "received * tariff", "shares * tariff", "not t."),
        ("sector_sales", "alpha = ", "tariff = economy.tariff; alpha = ", "old tariffs"),
        ("solve_tariffs", " / (1 + economy.tariff)", "", "tariffs before"),
        ("solve_tariffs", "/ before", "/ (bill + deficit)", "revenue from the old"),
    ],
    "dynamic_hat_algebra": [
        ("reweight", "gain / nu", "gain.reshape(shares.shape) / nu", "raised ValueError"),
        ("value_backward", "beta * d_value", "d_value", "discounted"),
        ("real_wages", "@ shares.T", "@ shares", "In row 0"),
        ("solve_transition", "periods + 2", "periods + 1", "`periods` is T"),
        ("solve_counterfactual", "- cost_gap", "+ cost_gap", "subtract cost_gap"),
        ("solve_counterfactual", "- cost_gap", "- cost_gap.T", "transposed"),
        ("solve_counterfactual", "+ reweight(shares[t]", "+ reweight(new_shares[t]", "baseline's"),
        ("solve_counterfactual", "+ reweight(shares[t]", "+ reweight(shares[t - 1]", "one date"),
        ("sector_real_wages", "(alpha * price).sum(axis=2, keepdims=True)", "price", "basket"),
    ],
    "china_shock": [
        ("predicted_growth", "np.log(other), np.log(us)", "np.log(us), np.log(other)", "x first"),
        ("value_changes", "shares[t] @", "shares[t].T @", "no transpose"),
        ("value_changes", "bellman(t, delta[t + 1])", "bellman(t, delta[t + 1] / beta)", "β"),
        ("counterfactual_workers", "beta * delta", "delta", "where is β"),
        ("counterfactual_workers", "shares[t]", "shares[t + 1]", "a period late"),
    ],
    "linearising": [
        ("stack_shocks", "E * tau.T, D * tau", "D * tau, E * tau.T", "'in' comes before"),
        ("static_matrices", "S @ G", "G @ S", "seller's labour share"),
        ("dynamic_matrices", "E @ D", "D @ E", "it is E @ D"),
        ("dynamic_matrices", "beta * D", "D", "Gamma's block of v in the Bellman"),
        ("without_unit_root", " / workers.sum()", "", "holds shares"),
        ("influences", "total + row", "total + row @ H", "start at 0"),
    ],
    "saddle_paths": [
        ("residual", "today @ H", "today", "next year's k"),
        ("solab", "np.linalg.inv(Z_k)", "Z_k.T", "do not transpose"),
        ("solab", "not stable == rank == states", "False", "too few stable roots"),
        ("solab", "not stable == rank == states", "rank < states", "too many stable roots"),
        ("solab", "not stable == rank == states", "stable != states", "singular Z_k"),
        ("solab", "raise ValueError", "raise RuntimeError", "raise a ValueError"),
        ("solab", "{stable} stable", "some stable", "two numbers that differ"),
        ("announced", "+ r[t]", "+ r[t + 1]", "a year late"),
    ],
    "around_a_path": [
        ("mobility", "beta / nu", "1 / nu", "where is β"),
        ("riccati", " @ K[t] @", " @", "Crowding damps"),
        ("riccati", "+= path.beta *", "+=", "where is β"),
        ("intercepts", " + P[t + 1] @ K[t] @ path.B[t] @ q[t + 1]", "", "left out the crowd"),
        ("forecasts", " ** 2", "", "variances"),
        ("evolve", "range(1, path.last)", "range(path.last)", "period 0"),
        ("evolve", "q[t + 1]", "q[t]", "not q[t]"),
        ("evolve", "beliefs[t]", "beliefs[t + 1]", "not on beliefs[t + 1]"),
        ("enjoyed", "range(1, path.last)", "range(path.last)", "Stop at period 1"),
    ],
    "uncertainty_and_disagreement": [
        ("utility_terms", "(1 + path.theta) ** 2", "(1 + path.theta)", "needs that factor"),
        ("mobility_terms", "path.beta / path.nu", "1 / path.nu", "where is β"),
        ("mean_path", "np.vstack([value[1:], value[-1:]])", "value.copy()", "not v[t]"),
        ("mean_path", "path.slope * (a", "(a", "path.slope times"),
        ("move_groups", "P[t + 1] @ total + ", "", "left out the crowd"),
        ("move_groups", "range(1, path.last)", "range(path.last)", "precede the news"),
        ("best_reply", "other[t + 1]", "other[t]", "not other[t]"),
    ],
    "climate_change": [
        ("values", "beta * value", "value", "where is β"),
        ("values", "shares @", "shares.T @", "no transpose"),
        ("population", "moves(ahead,", "moves(ahead / beta,", "where is β"),
        ("loadings", "rho**2", "rho", "ρ²"),
        ("cost_of_risk", "moves(value[t + 1], shares, beta, nu)", "shares", "old shares"),
        ("cost_of_risk", "value[t + 1]", "value[t]", "not of t."),
        ("cost_of_risk", "t >= revealed", "True", "drops out"),
    ],
    "recovering_beliefs": [
        ("revise", "beta * delta", "delta", "where is β"),
        ("revise", "eta * np.log(guess / workers)", "0", "crowding"),
        ("revise", "moved[t] @ new_shares[t]", "new_shares[t] @ moved[t]", "column"),
        ("revise", "guess, new_shares =", "shares[0]; guess, new_shares =", "IndexError"),
        ("recover", "beliefs[s] - beliefs[s + 1]", "beliefs[s + 1] - beliefs[s]", "back in time"),
        ("recover", "return paths", "return paths[::-1]", "runs backwards"),
        ("foresight", "*paths[0]", "shares, workers", "You revised the data"),
        ("disappointment", "beta * shares", "shares", "where is β"),
    ],
    "mean_field_games": [
        ("tauchen", " / np.sqrt(1 - persistence**2)", "", "the innovation has"),
        ("decide", "beta * expected", "expected", "where is β"),
        ("decide", "workers @ softmax(payoff, axis=1)", "softmax(payoff, 1) @ workers", "origins"),
        ("two_point", "pair[::-1]", "pair", "nearer point"),
        ("solve_grid", "return expected", "return value", "today's values"),
        ("second_opinion", "transitions[state]", "np.eye(2)[state]", "tomorrow's states"),
        ("log_linear", "logs[1:] - logs[0]", "logs[1:]", "Something is off"),
        ("with_ages", "(1 - dying) * expected", "expected", "The old may die"),
        ("with_ages", "decide(ahead", "decide(expected[0]", "may be old"),
        ("with_ages", "born + ", "", "newborn are missing"),
    ],
    "which_method": [
        ("residuals", ":revealed]", ": revealed - 1]", "do not know their branch yet"),
        ("residuals", ":revealed]", ": revealed + 1]", "already know"),
        (
            "solve_tree",
            "a, chances, revealed, start, model)\n",
            "a, chances, 0, start, model)\n",
            "from the start",
        ),
        ("replan", "workers[0, revealed]", "start", "Start again"),
        ("replan", 'np.einsum("b,btn->tn", chances, a)', "a.mean(axis=0)", "by their chances"),
        ("taylor", "size**2 / 2", "size**2", "with a half"),
        ("taylor", "(up - down) / (2 * h)", "(up - level) / h", "both ways"),
        ("power_law", "np.exp(intercept)", "intercept", "logarithm"),
    ],
}


def feedback(lab, task, right, wrong):
    """What the check says if `right` is replaced by `wrong` in the task's own function."""
    namespace = {
        "np": np,
        "linalg": linalg,
    }
    namespace |= {name: getattr(special, name) for name in ("logsumexp", "ndtr", "softmax")}
    for cell in nbformat.read(SOLUTIONS / f"{lab}.ipynb", 4).cells:
        for node in (
            ast.parse(cell.source).body if cell.source.startswith(("def ", "Model")) else []
        ):
            if isinstance(node, ast.FunctionDef) and not node.args.defaults:
                code = ast.get_source_segment(cell.source, node)
                assert node.name != task or right in code
                exec(code.replace(right, wrong) if node.name == task else code, namespace)
    return labs.load(lab).mark(task, namespace[task], seed=0).feedback


@pytest.mark.parametrize(
    ("lab", "task", "right", "wrong", "advice"),
    [(lab, *slip) for lab, slips in SLIPS.items() for slip in slips],
)
def test_the_check_names_the_slip(lab, task, right, wrong, advice):
    assert advice in feedback(lab, task, right, wrong)


@pytest.mark.parametrize(
    "accident", ["np.linalg.inv(0 * Gamma)", "np.ones(stable) @ np.ones(states + 9)"]
)
def test_numpys_own_value_errors_are_no_refusal(accident):
    said = feedback("saddle_paths", "solab", "raise ValueError(", f"{accident}; (")
    assert "raise a ValueError of your own" in said


@pytest.mark.parametrize(
    ("rows", "hint"),
    [
        ([2, 3], "Everything before row 2 is right."),
        ([0, 1], "Everything after row 1 is right."),
        ([1], "Everything before row 1 and after row 1 is right."),
    ],
)
def test_an_unknown_slip_is_placed_by_its_rows(rows, hint):
    right = np.arange(1.0, 13).reshape(4, 3)
    given = right.copy()
    given[rows, 0] += 0.5
    with pytest.raises(labs.CheckFailed) as failure:
        labs.compare(given, right, "the path")
    assert str(failure.value).endswith(hint)
