"""Each group's flows and welfare, under both of the paper's data requirements."""

import made_up
import numpy as np
import pytest

from spatialteach import Beliefs, Groups, History, InputError, Shock, beliefs, hat, perturbation

T, K = 12, 3
ECONOMY = hat.balance(made_up.economy())
SHOCK = Shock.productivity("R0", ratio=[1, 1.1, 1.2, 1.3])
UNSEEN = Shock.migration_cost("R1", "R0", ratio=[2, 0.7])
HELD = {"keen": Beliefs({1: SHOCK**1.5, 2: SHOCK}), "slow": Beliefs({1: Shock(), 4: SHOCK})}
SHARES = {"keen": {"R0": 0.7, "R1": 0.4, "R2": 0.2}, "slow": {"R0": 0.3, "R1": 0.6, "R2": 0.8}}


def simulated(groups, assumption="1"):
    given = {"baseline": UNSEEN, "groups": groups, "assumption": assumption, "periods": T}
    return beliefs.simulate(ECONOMY, SHOCK, HELD, observed=K, **given)


@pytest.fixture(scope="module")
def made():
    with pytest.warns(match="horizon"):
        return simulated(Groups.of(SHARES))


@pytest.fixture(scope="module")
def solver(made):
    return beliefs.Solver(made.history, SHOCK, periods=T)


def check(recovery, made, groups, error):
    known = dict.fromkeys(HELD, SHOCK)
    foreseen = perturbation.solve(
        ECONOMY, SHOCK, beliefs=known, groups=groups, baseline=UNSEEN, periods=T
    )
    for name in HELD:
        found = recovery.result.groups[name]
        assert error(found, made.result.groups[name], foreseen.groups[name]).max() < 1e-7
        pairs = zip(recovery.by_group[name].economies, made.by_group[name].economies, strict=True)
        for a, b in list(pairs)[1:]:
            np.testing.assert_allclose(a.migration, b.migration, rtol=1e-7)


def test_flows_by_group(made, solver, error):
    check(solver.recover(HELD, flows=made.by_group), made, Groups.of(SHARES), error)


def test_total_flows_and_the_last_cross_section(made, solver, error):
    total = made.history.economies[K].workers
    census = {name: own.economies[K].workers / total for name, own in made.by_group.items()}
    check(solver.recover(HELD, groups=census, cross_section=K), made, Groups.of(SHARES), error)


@pytest.mark.parametrize("assumption", ["2", pytest.param("3b", marks=pytest.mark.slow)])
def test_the_first_cross_section_with_switching(assumption, error):
    groups = Groups.of(SHARES, switching={("slow", "keen"): 0.1})
    held = HELD | {"consensus": SHOCK**0.5} if assumption == "3b" else HELD
    given = {"groups": groups, "assumption": assumption}
    made = beliefs.simulate(ECONOMY, SHOCK, held, observed=K, baseline=UNSEEN, periods=T, **given)
    check(
        beliefs.Solver(made.history, SHOCK, periods=T).recover(held, **given), made, groups, error
    )


def test_groups_may_have_costs_of_their_own():
    """Two groups at rest, one three times as mobile. If nothing happens, each stays at rest."""
    workers = ECONOMY.workers / 2
    movers = np.minimum.outer(workers, workers) * (1 - np.eye(len(workers))) / 100
    moves = {
        k: x * movers + np.diag(workers - x * movers.sum(axis=1)) for k, x in (("a", 1), ("b", 3))
    }
    flows = {
        k: History((ECONOMY.replace(workers=workers, migration=x),) * 3) for k, x in moves.items()
    }
    history = History((ECONOMY.replace(migration=sum(moves.values())),) * 3)
    nothing = dict.fromkeys(flows, Shock())
    recovery = beliefs.Solver(history, Shock(), periods=T).recover(nothing, flows=flows)
    np.testing.assert_allclose(
        recovery.result.groups["b"].trajectories["actual"].workers[-1], workers
    )
    # After a shock, each group's path solves the mobility block with its own shares.
    for name, group in recovery.counterfactual(SHOCK).groups.items():
        path = group.trajectories["counterfactual"]
        value, wage = path.value[:, :9], path.real_wage[:, :9]
        odds = moves[name] / workers[:, None] * np.exp(ECONOMY.beta * value[2:, None] / ECONOMY.nu)
        total = odds.sum(axis=2)
        worth = np.log(wage[1:-1]) + ECONOMY.nu * np.log(total)
        np.testing.assert_allclose(value[1:-1], worth, atol=1e-7)
        arrivals = np.einsum("tm,tmn->tn", path.workers[1:-1] / total, odds)
        np.testing.assert_allclose(path.workers[2:], arrivals)


def test_refusals(made, solver):
    keen, half = made.by_group["keen"], np.full(9, 0.5)
    lopsided = np.arange(9) < 3
    for options, cause in [
        ({}, "either each group's flows"),
        ({"flows": made.by_group, "groups": Groups.of(SHARES)}, "either each group's flows"),
        ({"flows": made.by_group, "method": "first-order"}, '"exact"'),
        ({"flows": {"keen": keen, "slow": keen}}, "workers in period 0 do not add up"),
        ({"flows": {"keen": keen, "slow": History(keen.economies[:2])}}, "periods 0 to 3"),
        ({"groups": Groups.of(SHARES), "cross_section": 4}, "from 1 to 3"),
        ({"groups": {"keen": half, "slow": half / 2}}, "do not add up to 1"),
        ({"groups": {"keen": half, "slow": 0.5}}, "each of 9 markets"),
        ({"groups": {"keen": lopsided, "slow": ~lopsided}, "cross_section": 2}, "negative number"),
    ]:
        with pytest.raises(InputError, match=cause):
            solver.recover(HELD, **options)
