"""``spatialteach run``."""

import importlib
import textwrap
from dataclasses import asdict
from pathlib import Path

import click

from spatialteach.applications import NAMES, Study
from spatialteach.cli._output import PATH, noted_warnings, save, show
from spatialteach.files.atomic import check_writable
from spatialteach.model.display import data_facts, number


@click.command("run")
@click.argument("name", type=click.Choice(NAMES))
@click.option(
    "--data",
    type=click.Choice(["bundled", "downloaded"]),
    help="By default, downloaded data if they are there. Nothing is ever downloaded here.",
)
@click.option(
    "--out", type=PATH, metavar="DIR", help="The folder for the results.  [default: results/NAME]"
)
def command(name: str, data: str | None, out: Path | None) -> None:
    """Run a paper's experiment, and set the results beside the published ones."""
    out = out or Path("results", name)
    check_writable(out)
    with noted_warnings() as notes:
        study: Study = importlib.import_module(f"spatialteach.applications.{name}").run(data)
    findings = study.to_frame()
    click.echo(f"\n{study.title}, on {study.data} data\n")
    click.echo(findings.to_string(na_rep="", float_format=number) + "\n")
    for note in study.notes:
        click.echo(textwrap.fill(note, 100))
    if facts := data_facts(study.result.economy):
        show(facts)
    results = {key: asdict(finding) for key, finding in study.findings.items()}
    save(
        study.result,
        out,
        notes,
        {"data": study.data, "results": results, "notes": list(study.notes)},
        title=f"{study.title}, on {study.data} data",
        findings=findings,
        notes=study.notes,
        tables=study.tables,
        figures=study.figures,
    )
