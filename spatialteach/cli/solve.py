"""``spatialteach solve``."""

import importlib
from pathlib import Path
from typing import Any

import click

from spatialteach.cli._output import PATH, noted_warnings, out_option, save, show
from spatialteach.errors import InputError
from spatialteach.files.atomic import check_writable
from spatialteach.files.expectations import load_beliefs, load_future, load_groups
from spatialteach.files.folders import load_either, load_shock
from spatialteach.model import History, Scenarios
from spatialteach.model.display import result_facts

_PACKAGES = {
    "exact": "hat",
    "linear": "linear",
    "first-order": "perturbation",
    "second-order": "perturbation",
}


@click.command("solve")
@click.argument("economy", type=PATH)
@click.option("--baseline", type=PATH, metavar="FILE", help="Changes that were always known.")
@click.option("--shock", type=PATH, metavar="FILE", help="News in period 1, or its scenarios.")
@click.option("--beliefs", type=PATH, metavar="FILE", help="What workers expect, if not the shock.")
@click.option("--groups", type=PATH, metavar="FILE", help="Where the holders of each belief live.")
@click.option(
    "--assumption",
    type=click.Choice(["1", "2", "3a", "3b"]),
    default="1",
    show_default=True,
    help="What groups think of each other's future beliefs.",
)
@click.option("--periods", type=int, metavar="T", help="By default, until the paths come to rest.")
@click.option("--method", type=click.Choice(list(_PACKAGES)), default="exact", show_default=True)
@out_option
def command(
    economy: Path,
    baseline: Path | None,
    shock: Path | None,
    beliefs: Path | None,
    groups: Path | None,
    assumption: str,
    periods: int | None,
    method: str,
    out: Path,
) -> None:
    """Solve the economy in the folder ECONOMY, with and without a shock.

    If its tables cover several periods, the baseline is that observed history. The method "linear"
    expands around the steady state; "first-order" and "second-order" expand around the path on
    which the shock, or its mean, is foreseen.
    """
    check_writable(out)
    with noted_warnings() as notes:
        data = load_either(economy)
        first = data.economies[0] if isinstance(data, History) else data
        known = load_shock(baseline, first) if baseline else None
        news = load_future(shock, first) if shock else None
        package, options = _PACKAGES[method], dict[str, Any]()
        if package == "perturbation" or beliefs or groups or isinstance(news, Scenarios):
            if method == "linear":
                raise InputError(
                    "the method linear is for perfect foresight. With scenarios, beliefs or "
                    "groups, use exact, first-order or second-order"
                )
            package, options = "perturbation", {"method": method, "assumption": assumption}
            options["beliefs"] = load_beliefs(beliefs, first) if beliefs else None
            options["groups"] = load_groups(groups, first) if groups else None
        solve = importlib.import_module(f"spatialteach.{package}").solve
        result = solve(data, news, baseline=known, periods=periods, **options)
    show(result_facts(result))
    save(result, out, notes, {})
