"""``spatialteach bench``."""

import importlib
import os
import pkgutil
import platform
import warnings

import click

from spatialteach.applications import benchmarks
from spatialteach.errors import SpatialteachWarning

_PARTS = [x.name for x in pkgutil.iter_modules(benchmarks.__path__) if not x.name.startswith("_")]


@click.command("bench")
@click.argument("parts", nargs=-1, type=click.Choice(_PARTS))
@click.option("--quick", is_flag=True, help="Tiny sizes, only to see that it runs.")
def command(parts: tuple[str, ...], quick: bool) -> None:
    """Time the solvers on this computer: all of them, or the named PARTS."""
    click.echo(f"{os.cpu_count()} cores, Python {platform.python_version()}, {platform.system()}")
    warnings.simplefilter("ignore", SpatialteachWarning)  # the horizons are fixed on purpose
    for part in parts or _PARTS:
        click.echo(f"\n{part}")
        for timing in importlib.import_module(f"{benchmarks.__name__}.{part}").measure(quick):
            click.echo(f"  {timing.work:<62}{timing.seconds:9.3f} s  {timing.remark}".rstrip())
