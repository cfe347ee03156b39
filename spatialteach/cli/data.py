"""``spatialteach data``: see which data sets are there, and fetch the researchers' own."""

import click


@click.group("data")
def command() -> None:
    """List the data sets, or download the researchers' own data."""


@command.command("list")
def list_() -> None:
    """Show each data set, and whether it is downloaded or has a bundled stand-in."""
    from spatialteach.datasets.listing import listing

    click.echo(listing())


@command.command("fetch")
@click.argument("names", nargs=-1, metavar="[NAME]...")
@click.option(
    "--mirror",
    metavar="FOLDER_OR_URL",
    help="Take the files from here, not from their own addresses. The folder 'originals' that an "
    "earlier fetch left among the downloads is such a mirror.",
)
def fetch(names: tuple[str, ...], mirror: str | None) -> None:
    """Download, check and convert the named data sets, or all of them.

    They go to the folder that SPATIALTEACH_DATA names, or else to your cache folder. A data set
    that fails does not stop the others; the exit status is then 2.
    """
    from spatialteach.datasets import fetching

    fetching.fetch(*names, mirror=mirror)
