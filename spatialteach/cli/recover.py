"""``spatialteach recover``."""

from pathlib import Path
from typing import get_args

import click

from spatialteach.beliefs import recover
from spatialteach.cli._output import PATH, noted_warnings, out_option, save, show
from spatialteach.errors import InputError
from spatialteach.files.atomic import check_writable
from spatialteach.files.expectations import load_beliefs, load_future, load_groups
from spatialteach.files.folders import load_history
from spatialteach.model import Shock
from spatialteach.model.display import result_facts
from spatialteach.perturbation.question import Assumption, Method


@click.command("recover")
@click.argument("history", type=PATH)
@click.option("--shock", required=True, type=PATH, metavar="FILE", help="What really happened.")
@click.option("--beliefs", required=True, type=PATH, metavar="FILE", help="What workers expected.")
@click.option("--groups", type=PATH, metavar="FILE", help="Where the holders of each belief lived.")
@click.option(
    "--cross-section", default=1, show_default=True, metavar="T", help="The period of --groups."
)
@click.option(
    "--assumption",
    type=click.Choice(get_args(Assumption)),
    default="1",
    show_default=True,
    help="What groups think of each other's future beliefs.",
)
@click.option("--periods", type=int, metavar="T", help="By default, until the paths come to rest.")
@click.option("--method", type=click.Choice(get_args(Method)), default="exact", show_default=True)
@out_option
def command(
    history: Path,
    shock: Path,
    beliefs: Path,
    groups: Path | None,
    cross_section: int,
    assumption: Assumption,
    periods: int | None,
    method: Method,
    out: Path,
) -> None:
    """Recover the paths that workers expected from the history in the folder HISTORY.

    The results also hold the path that they would have taken had they foreseen the shock. Welfare
    is measured against the value that they really enjoyed.
    """
    check_writable(out)
    with noted_warnings() as notes:
        data = load_history(history)
        first = data.economies[0]
        happened, held = load_future(shock, first), load_beliefs(beliefs, first)
        if not isinstance(happened, Shock):
            raise InputError(f"{shock}: what happened is one path, so it can have no scenarios")
        if isinstance(held, dict) and not groups:
            raise InputError(f"{beliefs} names groups, so --groups must say where they lived")
        result = recover(
            data,
            happened,
            held,
            periods=periods,
            method=method,
            groups=load_groups(groups, first) if groups else None,
            cross_section=cross_section,
            assumption=assumption,
        ).result
    show(result_facts(result))
    save(result, out, notes, {})
