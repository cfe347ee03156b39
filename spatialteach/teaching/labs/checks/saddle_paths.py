"""Write solab. Each check plants a solution in a random model, and shows only the model."""

import re
from functools import partial

import numpy as np
from numpy.random import Generator
from scipy import linalg

from spatialteach._types import Array
from spatialteach.linear import SaddlePath
from spatialteach.teaching.labs import Lab, Student, compare, refusal, require, unpack
from spatialteach.teaching.linear.saddle import TwoRegions

lab = Lab("Saddle paths")


def _orthogonal(rng: Generator, size: int) -> Array:
    return np.asarray(np.linalg.qr(rng.normal(size=(size, size)))[0])


def _planted(rng: Generator, *, repeated: bool = False) -> SaddlePath:
    """A model with complex roots and a singular Γ; if ``repeated``, with too few eigenvectors."""
    states, jumps = int(rng.integers(3, 6)), int(rng.integers(2, 5))
    angle, radius = rng.uniform(0.4, 1.2), rng.uniform(0.5, 0.9)
    turn = radius * np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    core = linalg.block_diag(turn, np.diag(rng.uniform(-0.9, 0.9, states - 2)))
    if repeated:
        core = np.eye(states, k=1)  # news that moves down a queue
    basis = _orthogonal(rng, states) * rng.uniform(0.7, 1.4, states)
    transition, policy = basis @ core @ np.linalg.inv(basis), rng.normal(size=(jumps, states))

    # In the states and the jumps' distance from their rule, the model is block triangular.
    discount = rng.uniform(0.5, 0.9) * _orthogonal(rng, jumps)
    discount[0] = 0
    lead = linalg.block_diag(np.eye(states), discount)
    current = linalg.block_diag(transition, np.eye(jumps))
    current[:states, states:] = rng.normal(0, 0.3, (states, jumps))
    change, mix = np.eye(states + jumps), _orthogonal(rng, states + jumps)
    change[states:, :states] = -policy
    return SaddlePath(mix @ lead @ change, mix @ current @ change, transition, policy)


def _spoilt(rng: Generator, missing: int, extra: int) -> tuple[Array, Array, int]:
    """Γ, Θ and the number of states, with states that explode and jumps that die away added."""
    model = _planted(rng)
    lead = linalg.block_diag(np.eye(missing), model.lead, np.eye(extra))
    current = linalg.block_diag(1.5 * np.eye(missing), model.current, 0.3 * np.eye(extra))
    mix = _orthogonal(rng, len(lead))
    return mix @ lead, mix @ current, len(model.transition) + missing


def _rules(model: SaddlePath) -> Array:
    """(I; Hᵤ), which gives x from k."""
    return np.vstack([np.eye(len(model.transition)), model.policy])


@lab.task(points=2)
def two_regions(student: Student, rng: Generator) -> None:
    moving, congestion, beta, nu = rng.uniform([0.01, 0.05, 0.85, 1], [0.1, 0.5, 0.98, 3])
    model = TwoRegions(1 - 2 * moving, congestion, beta, nu)
    root, slope = unpack(student(moving, congestion, beta, nu), "root", "slope")
    mistakes = {
        "That is the unstable root. Take the one below 1.": model.roots[1].real,
        "A gap shrinks by d = 1 − 2m, since people move both ways.": (
            TwoRegions(1 - moving, congestion, beta, nu).roots[0].real
        ),
    }
    compare(root, model.saddle_path.transition.item(), "the root", mistakes=mistakes)
    compare(slope, model.saddle_path.policy.item(), "the slope")


@lab.task(points=1)
def residual(student: Student, rng: Generator) -> None:
    model = _planted(rng)
    guess = rng.normal(size=model.transition.shape)
    today = _rules(model)
    # With the right Hᵤ, all that is left is the error in H.
    right = model.lead @ today @ (guess - model.transition)
    advice = "The left side is next year's x, which is (I; H_u) times next year's k = H @ k."
    mistakes = {advice: (model.lead - model.current) @ today}
    answer = student(model.lead, model.current, guess, model.policy)
    compare(answer, right, "the residual", mistakes=mistakes)


@lab.task(points=3)
def backward_induction(student: Student, rng: Generator) -> None:
    model, rounds = _planted(rng), int(rng.integers(2, 5))
    jumps, states = model.policy.shape

    def first_year(years: int) -> Array:
        """(Hᵤ; H), from all the years' equations at once, with k[0] = I and the last jumps zero."""
        size = states + jumps
        stacked = np.kron(np.eye(years, years + 1, k=1), model.lead)
        stacked -= np.kron(np.eye(years, years + 1), model.current)
        return np.asarray(-np.linalg.solve(stacked[:, states:-jumps], stacked[:, :states])[:size])

    answer = student(model.lead, model.current, states, rounds)
    transition, policy = unpack(answer, "H", "H_u")
    mistakes = {
        "That is one round too few.": first_year(rounds - 1)[:jumps],
        "That is one round too many.": first_year(rounds + 1)[:jumps],
    }
    compare(policy, first_year(rounds)[:jumps], "H_u", mistakes=mistakes)
    compare(transition, first_year(rounds)[jumps:], "H")


@lab.task(points=2)
def stable_basis(student: Student, rng: Generator) -> None:
    model = _planted(rng)
    right, basis = linalg.orth(_rules(model)), student(model.lead, model.current)
    require(
        isinstance(basis, np.ndarray) and basis.shape == right.shape,
        f"This model has {right.shape[1]} stable roots, so the basis is an array of shape "
        f"{right.shape}; yours is {np.shape(basis)}. Did you give ordqz Theta first, and count the "
        "complex roots by their modulus?",
    )
    require(
        np.allclose(basis.conj().T @ basis, np.eye(right.shape[1])),
        "The columns should be orthonormal. Take them from Z, not from eigenvectors.",
    )
    require(
        np.allclose(basis @ basis.conj().T, right @ right.T, atol=1e-7),
        "A path that starts in your space explodes. Did you sort the stable roots first, and take "
        "the first columns of Z? Q and the rows of Z will not do.",
    )


@lab.task(points=2)
def blanchard_kahn(student: Student, rng: Generator) -> None:
    for missing, extra in ((0, 0), (1, 0), (0, 1), (1, 1)):
        lead, current, states = _spoilt(rng, missing, extra)
        stable, rank = unpack(student(lead, current, states), "stable", "rank")
        sound = states - missing
        compare(stable, sound + extra, "the number of stable roots")
        advice = "Your rank is too high. Use only the states' rows, and a tolerance of 1e-9."
        compare(rank, sound, "the rank", mistakes={advice: sound + 1})


@lab.task(points=5)
def solab(student: Student, rng: Generator) -> None:
    for repeated in (False, True):
        model = _planted(rng, repeated=repeated)
        states = len(model.transition)
        transition, policy = unpack(student(model.lead, model.current, states), "H", "H_u")
        case = ", in a model with a repeated root" * repeated
        basis = linalg.orth(_rules(model))
        advice = "Z is orthogonal, but its block Z_k is not: invert it, do not transpose it."
        mistakes = {advice: basis[states:] @ basis[:states].T}
        compare(policy, model.policy, f"H_u{case}", mistakes=mistakes, atol=1e-7)
        if np.shape(transition) == model.transition.shape and np.isfinite(transition).all():
            require(
                np.allclose(transition, model.transition, atol=1e-7)
                or not np.allclose(np.poly(transition), np.poly(model.transition), atol=1e-7),
                "Your H has the right roots, but does not act on k. Go from k to z, take the step, "
                "and come back: Z_k @ step @ inv(Z_k).",
            )
        compare(transition, model.transition, f"H{case}", atol=1e-7)

    for case, (missing, extra) in {
        "a model with too few stable roots": (1, 0),
        "a model with too many stable roots": (0, 1),
        "a model with as many stable roots as states, but a singular Z_k": (1, 1),
    }.items():
        lead, current, states = _spoilt(rng, missing, extra)
        message = refusal(partial(student, lead, current, states), ValueError, case)
        found = states - missing if missing else states + extra  # the roots, or else the rank
        require(
            {str(states), str(found)} <= set(re.findall(r"\d+", message)),
            f"Given {case}, you raise a ValueError, as you should. Its message must give the "
            f"two numbers that differ, here {found} and {states}, in digits. It is {message!r}.",
        )


@lab.task(points=3)
def coefficients(student: Student, rng: Generator) -> None:
    model, rho = _planted(rng), rng.uniform(0.3, 0.9)
    loading = rng.normal(size=(len(model.lead), rng.integers(1, 4)))
    answer = student(model.lead, model.current, loading, model.policy, rho)
    for part, (yours, name) in enumerate(
        zip(unpack(answer, "R", "R_u"), ("R", "R_u"), strict=True)
    ):
        mistakes = {
            "That is for a lasting shock. Where is ρ?": model.coefficients(loading, 1)[part],
            "That is for a shock of one year. People expect ρ·f next year.": (
                model.coefficients(loading, 0)[part]
            ),
        }
        compare(yours, model.coefficients(loading, rho)[part], name, mistakes=mistakes)


@lab.task(points=4)
def announced(student: Student, rng: Generator) -> None:
    model, years = _planted(rng), int(rng.integers(6, 12))
    forcing = rng.normal(size=(years, len(model.lead)))
    states, jumps = model.simulate(forcing, years - 1)
    answer = student(model.lead, model.current, model.transition, model.policy, forcing)
    k, u = unpack(answer, "k", "u")
    longer = model.simulate(forcing, years)[0]
    mistakes = {
        "k[t + 1] takes the intercept r[t]. Yours is a year late.": (
            longer[1:]
            - [np.linalg.matrix_power(model.transition, t) @ longer[1] for t in range(years)]
        ),
        "Your shock stops after the last row. It should stay there for ever.": (
            model.simulate(np.vstack([forcing, 0 * forcing[0]]), years - 1)[0]
        ),
        "Row 0 of k is the start, which is zero.": longer[1:],
    }
    compare(k, states, "the states", mistakes=mistakes)
    mistakes = {
        "Those are the intercepts q. Add H_u @ k.": jumps - states @ model.policy.T,
        "That is H_u @ k. Add the intercepts q.": states @ model.policy.T,
    }
    compare(u, jumps, "the jumps", mistakes=mistakes)
