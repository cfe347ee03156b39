"""The columns of every table that users write."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Schema:
    """The columns of one kind of table.

    ``labels`` are read as text and ``numbers`` as floats; those in ``required`` must be there.
    ``matrix`` names the (row, column, value) of a table that may also come as a square matrix.
    """

    name: str
    labels: tuple[str, ...]
    numbers: tuple[str, ...]
    required: tuple[str, ...]
    matrix: tuple[str, str, str] | None = None


ECONOMY_TABLES = {
    schema.name: schema
    for schema in (
        Schema(
            "trade",
            labels=("origin", "destination", "sector"),
            numbers=("period", "value", "tariff"),
            required=("origin", "destination", "value"),
            matrix=("origin", "destination", "value"),
        ),
        Schema(
            "production",
            labels=("region", "sector"),
            numbers=("period", "value_added_share", "structures_share"),
            required=("region", "value_added_share"),
        ),
        Schema(
            "inputs",
            labels=("region", "sector", "input"),
            numbers=("period", "share"),
            required=("region", "share"),
        ),
        Schema(
            "consumption",
            labels=("region", "sector"),
            numbers=("period", "share"),
            required=("region", "share"),
        ),
        Schema(
            "employment",
            labels=("region", "sector"),
            numbers=("period", "workers", "real_income"),
            required=("region", "workers"),
        ),
        Schema(
            "migration",
            labels=("origin", "origin_sector", "destination", "destination_sector"),
            numbers=("period", "workers"),
            required=("origin", "destination", "workers"),
            matrix=("origin", "destination", "workers"),
        ),
    )
}

SHOCK_TABLE = Schema(
    "shock",
    labels=("variable", "region", "sector", "partner", "partner_sector"),
    numbers=("period", "value"),
    required=("period", "variable", "region", "value"),
)
