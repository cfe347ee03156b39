"""``spatialteach check``."""

from pathlib import Path

import click

from spatialteach import hat
from spatialteach.cli._output import PATH, noted_warnings, show
from spatialteach.files.folders import load_either
from spatialteach.hat.balancing import trade_moved
from spatialteach.model import History
from spatialteach.model.display import economy_facts
from spatialteach.model.remarks import remarks


@click.command("check")
@click.argument("economy", type=PATH)
def command(economy: Path) -> None:
    """Say what is in the folder ECONOMY, and what is wrong with it."""
    with noted_warnings():
        data = load_either(economy)
    periods = data.economies if isinstance(data, History) else (data,)
    dates = (
        {"Periods": f"0 to {len(periods) - 1}; what follows is period 0"}
        if len(periods) > 1
        else {}
    )
    show(dates | economy_facts(periods[0]))
    click.echo()
    for remark in remarks(periods[0]):
        click.echo(f"Note: {remark}")
    moved = max(trade_moved(each, hat.balance(each)) for each in periods)
    if moved > 1e-8:
        click.echo(
            "The tables are not an equilibrium, which is usual. Solving balances them first, and "
            f"that moves {'up to ' if dates else ''}{100 * moved:.3g}% of trade."
        )
    else:
        click.echo("The tables are an equilibrium as they stand.")
    click.echo("No errors.")
