import warnings

import numpy as np
import pytest


@pytest.fixture(autouse=True)
def _short_horizons():
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the horizon may be too short")
        yield


@pytest.fixture(scope="session")
def error():
    """How far a recovered result is from the truth, in log workers and in their welfare."""

    def between(found, truth, foreseen=None):
        true = {**truth.trajectories, "actual": truth.trajectories["counterfactual"]}
        lived = true["actual"].value[1]
        if foreseen:
            true["perfect_foresight"] = foreseen.trajectories["counterfactual"]
        shared = [name for name in found.trajectories if name in true]
        assert len(shared) > 1
        workers = [np.log(found.trajectories[x].workers / true[x].workers) for x in shared]
        values = [
            found.gains[x].value_change - (true[x].value[1] - lived)
            for x in shared
            if x in found.gains
        ]
        return np.array(
            [np.abs(workers).max(), np.abs(values)[:, : len(found.economy.markets)].max()]
        )

    return between
