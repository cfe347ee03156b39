"""Newton's step for the whole path of values, for shocks too large for `Modes`.

Around any path, with B and R from `Choice.motion`,

    dl[t+1] = B[t]·dl[t] + R[t]·dv[t+1]
    dv[t]   = error[t] + G[t]·dl[t] + β·μ[t]·dv[t+1],          G = du/dl.

Going backwards, dv[t] = P[t]·dl[t] + g[t]. Each period costs a few dense products and keeps two
matrices, so this is for hundreds of markets and not for thousands.
"""

from collections.abc import Callable

import numpy as np

from spatialteach._types import Array
from spatialteach.equilibrium.mobility import Choice
from spatialteach.model.arrays import ratio


def affordable(markets: int, periods: int) -> bool:
    """Whether the matrices fit in about 500 MB, in single precision."""
    return markets**2 * periods <= 60_000_000


def corrector(
    choices: list[Choice], workers: Array, feedback: Callable[[int], Array], *, surprise: bool
) -> Callable[[Array], Array]:
    """The map from errors in periods 1 to T to the change in values that would remove them.

    ``choices`` and ``workers`` start at period 0, and ``feedback(t)`` is G[t].
    """
    periods, identity = len(choices) - 1, np.eye(workers.shape[1])
    beta = choices[0].mobility.beta
    # dv[t+1] = gain[t]·g[t+1] + response[t]·B[t]·dl[t]
    precision = float if affordable(len(identity), 4 * periods) else np.float32
    gain, response = np.empty((2, periods, *identity.shape), precision)
    forever = lasting = np.linalg.inv(identity - beta * choices[-1].shares)
    slope = forever @ feedback(periods)  # P[T]
    for t in reversed(range(periods)):
        moves, (origins, pull) = choices[t].shares, choices[t].motion(workers[t])
        if surprise and t == 0:
            pull[:] = 0
        gain[t] = np.linalg.inv(identity - slope @ pull)
        response[t] = gain[t] @ slope
        if t:
            slope = feedback(t) + beta * moves @ response[t] @ origins
        if not surprise:  # `lasting` is the effect on g[t] of an error that is in every period
            lasting = identity + beta * moves @ gain[t] @ lasting
    # On the baseline −β·μ[0]·dv[1] is such an error, through period 0's continuation value.
    anchor = None if surprise else np.linalg.solve(lasting, beta * choices[0].shares @ gain[0])

    def backwards(error: Array) -> Array:
        offset = np.array(error)
        offset[-1] = forever @ error[-1]
        for t in range(periods - 1, 0, -1):
            offset[t - 1] += beta * choices[t].expect(gain[t] @ offset[t])
        return offset

    def correct(error: Array) -> Array:
        offset = backwards(error)
        if anchor is not None:
            offset = backwards(error - anchor @ offset[0])
        change, labour = np.empty_like(error), np.zeros(len(identity))
        for t, choice in enumerate(choices[:-1]):
            arrivals = choice.move(workers[t])
            labour = ratio(choice.move(workers[t] * labour), arrivals)
            change[t] = gain[t] @ offset[t] + response[t] @ labour
            if t or not surprise:
                labour += ratio(choice.redirect(workers[t], change[t]), arrivals)
        return change

    return correct
