"""Klein's (2000) solution of a linear model with rational expectations, by ordered QZ."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from spatialteach.numerics.roots import SaddlePathError, check_roots, checked_model, equation_sizes
from spatialteach.numerics.saddle_path import SaddlePath

_RANK_TOLERANCE = 1e-11


def solab(lead: ArrayLike, current: ArrayLike, states: int, *, boundary: float = 1.0) -> SaddlePath:
    """Solve Γ·x[t+1] = Θ·x[t] for the one path on which nothing explodes.

    QZ gives Γ = Q·A·Zᵀ and Θ = Q·B·Zᵀ, with A and B (block) triangular and the stable roots
    B[i, i] / A[i, i] first. In y = Zᵀ·x the unstable entries must be zero, which leaves::

        U = Z₂₁·Z₁₁⁻¹,        H = Z₁₁·A₁₁⁻¹·B₁₁·Z₁₁⁻¹.

    Args:
        lead: Γ. It may be singular: an equation with no future in it gives an infinite root.
        current: Θ.
        states: How many variables, which come first in x, are inherited from the past.
        boundary: A root is stable if its modulus is below this.

    Raises:
        SaddlePathError: If there are more or fewer stable roots than states, or Z₁₁ is singular.

    A dividend halves each period, and an asset's price is p[t] = d[t] + 0.8·p[t+1]:

    >>> path = solab([[1, 0], [0, 0.8]], [[0.5, 0], [-1, 1]], states=1)
    >>> path.policy.round(4)
    array([[1.6667]])
    """
    lead, current = checked_model(lead, current, states, boundary)
    sizes = equation_sizes(lead, current)
    try:
        b, a, above, below, _, z = linalg.ordqz(
            current / sizes, lead / sizes, sort=lambda x, y: np.abs(x) < boundary * np.abs(y)
        )
    except ValueError as error:  # LAPACK could not swap two roots
        above, below = linalg.eigvals(current / sizes, lead / sizes, homogeneous_eigvals=True)
        check_roots(above, below, states, boundary)
        problem = "The stable roots are too close to the unstable ones to be sorted"
        raise SaddlePathError(problem, np.inf, "Rescale the variables.") from error
    check_roots(above, below, states, boundary)

    z11, z21 = z[:states, :states], z[states:, :states]
    rank = int(np.sum(np.linalg.svd(z11, compute_uv=False) > _RANK_TOLERANCE))
    if rank < states:
        raise SaddlePathError(
            f"The rank condition fails: there are as many stable roots as states ({states}), but "
            f"the stable paths span only {rank} of the states' directions",
            states - rank,
            "Some state explodes whatever the jumps do, while a stable root belongs to a jump. "
            "Check that the states come first, and that each jump can reach the state it steers.",
        )
    from_states = np.linalg.inv(z11)
    motion = np.linalg.solve(a[:states, :states], b[:states, :states])
    return SaddlePath(lead, current, z11 @ motion @ from_states, z21 @ from_states)
