"""Groups that disagree, to first order. Each is the same share of every region's workers.

Beliefs are dogmatic: group g expects the flow e[g, t, n], whatever it sees.
"""

import numpy as np

from spatialteach._types import Array
from spatialteach.teaching.perturbation.first import Linear, times


def wishful(linear: Linear, flows: Array) -> Array:
    """q[g, t, n] under Assumption 1, where each group expects to convince everyone."""
    return np.stack([linear.intercepts(flow) for flow in flows])


def reply(linear: Linear, flows: Array, sizes: Array, others: Array) -> Array:
    """q[g, t, n], if each group thinks that the rest will go on acting on ``others`` [g, t, n]."""
    path, (slopes, damping), q = linear.path, linear.matrices, wishful(linear, flows)
    for g, size in enumerate(sizes):
        rest = np.tensordot(sizes, others, axes=1) - size * others[g]
        for t in reversed(range(path.last)):
            moved = damping[t] @ path.B[t] @ (size * q[g, t + 1] + rest[t + 1])
            q[g, t] = flows[g, t] + path.beta * path.D[t] @ (q[g, t + 1] + slopes[t + 1] @ moved)
    return q


def levels(linear: Linear, flows: Array, sizes: Array, depth: int) -> list[Array]:
    """q under Assumption 1, under Assumption 2, and so on up to ``depth`` steps of reasoning."""
    found = [wishful(linear, flows)]
    while len(found) < depth:
        found.append(reply(linear, flows, sizes, found[-1]))
    return found


def forward(linear: Linear, q: Array, sizes: Array) -> Array:
    """l[g, t, n]: each group's log deviation, if it acts on its own q[g, t, n]."""
    path, workers = linear.path, np.zeros_like(q)
    crowding = times(linear.matrices[0], linear.forward(np.tensordot(sizes, q, axes=1)))
    for t in range(1, path.last):
        plan = q[:, t + 1] + crowding[t + 1]
        workers[:, t + 1] = workers[:, t] @ path.E[t].T + plan @ path.B[t].T
    return workers
