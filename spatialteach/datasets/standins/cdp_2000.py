"""A stand-in for Caliendo, Dvorkin and Parro's (CDP) economy of 2000: 87 regions, 22 sectors."""

import numpy as np
import pandas as pd

from spatialteach._types import Array
from spatialteach.datasets.impute import combine_moves
from spatialteach.datasets.names import ABROAD_2000
from spatialteach.datasets.standins import _builder
from spatialteach.datasets.standins._builder import tables
from spatialteach.model import Economy, Shock, Source
from spatialteach.model.arrays import shares

_YEAR = 2000
# Each sector's OECD activities, and CDP's trade elasticity, after Caliendo and Parro (2015).
_MANUFACTURING = {
    "Food, Beverage, Tobacco": ("C10T12", 2.55),
    "Textile, Apparel, Leather": ("C13T15", 5.56),
    "Wood, Paper, Printing": ("C16 C17_18", 9.27),
    "Petroleum and Coal": ("C19", 51.08),
    "Chemical": ("C20 C21", 4.75),
    "Plastics and Rubber": ("C22", 1.66),
    "Nonmetallic Mineral Products": ("C23", 2.76),
    "Primary Metal and Fabricated Metal": ("C24 C25", 6.78),
    "Machinery": ("C28", 1.52),
    "Computer, Electronic, Electrical": ("C26 C27", 11.7),
    "Transportation Equipment": ("C29 C30", 1.01),
    "Furniture and Miscellaneous Manufacturing": ("C31T33", 5.0),
}
MANUFACTURING_ACTIVITIES = {name: codes for name, (codes, _) in _MANUFACTURING.items()}
# As in CDP, farming, mining, utilities and public administration are in no sector.
_SERVICES = {
    "Wholesale and Retail Trade": "G",
    "Construction": "F",
    "Transport Services": "H",
    "Information Services": "J58T60 J61",
    "Finance and Insurance": "K",
    "Real Estate": "L",
    "Education": "P",
    "Health Care": "Q",
    "Accommodation and Food Services": "I",
    "Other Services": "J62_63 M N R S T",
}
_SERVICES_THETA = 4.55
_NONEMPLOYED = 0.25  # stylised

# CDP's quarterly rates in the median labour market. The 0.04% who change both state and sector
# are counted with the 0.42% who change only state, which keeps the matrix sparse.
_CHANGE_SECTOR = 0.0577
_CHANGE_STATE = 0.0042 + 0.0004

_QUARTERS = 28
_CHINA_GAIN = 2.0


def theta_of(sectors: tables.Sectors) -> Array:
    """The trade elasticities of other ``sectors``: those of the activities that they hold."""
    factories = tables.concordance(MANUFACTURING_ACTIVITIES)
    by_activity = factories @ [theta for _, theta in _MANUFACTURING.values()]
    by_activity[~factories.any(axis=1)] = _SERVICES_THETA
    return by_activity @ shares(tables.concordance(sectors), axis=0)


def build() -> Economy:
    """50 states with 23 labour markets each, and 37 foreign regions; quarterly, and at rest."""
    sectors = MANUFACTURING_ACTIVITIES | _SERVICES
    countries = _builder.world(
        _YEAR,
        ["United States", *ABROAD_2000],
        sectors,
        non_traded=["Construction"],
        structures=True,
        theta=[theta for _, theta in _MANUFACTURING.values()] + [_SERVICES_THETA] * len(_SERVICES),
        beta=0.99,
        nu=5.34,
        periods_per_year=4,
        imbalances="portfolio",
        name="cdp-2000",
    )
    economy = _builder.with_states(countries, _YEAR, sectors, _NONEMPLOYED)
    moves = quarterly_moves(_builder.employment_of(economy), _builder.state_moves(economy))
    note = (
        "the median quarterly rates of moving in Caliendo, Dvorkin and Parro, spread by size and "
        "distance so that the population is at rest"
    )
    return _builder.with_moves(economy, moves, Source("imputed", note))


def quarterly_moves(employment: pd.DataFrame, state_moves: pd.DataFrame) -> pd.DataFrame:
    """A migration table that keeps ``employment`` at rest and has CDP's median rates of moving.

    Only the pattern of movers in ``state_moves`` matters. See `combine_moves` for the columns.
    """

    def combined(state_rate: float, sector_rate: float) -> pd.DataFrame:
        return combine_moves(
            employment,
            state_moves,
            region_rate=state_rate,
            sector_rate=sector_rate,
            both=False,
            at_rest=True,
        )

    # Those rates are means over workers. Flows are proportional to them, so one trial is enough.
    trial = combined(_CHANGE_STATE, _CHANGE_SECTOR)
    kinds = pd.DataFrame(
        {
            "state": trial["origin"] != trial["destination"],
            "sector": trial["origin_sector"] != trial["destination_sector"],
            "all": True,
        }
    )
    totals = (
        kinds.mul(trial["workers"], axis=0).groupby([trial["origin"], trial["origin_sector"]]).sum()
    )
    median = totals.div(totals["all"], axis=0).median()
    return combined(_CHANGE_STATE**2 / median["state"], _CHANGE_SECTOR**2 / median["sector"])


def china_shock() -> Shock:
    """China's manufacturing productivity grows steadily for seven years, by 2^(1/θ) in all.

    At unchanged wages and input prices, that doubles China's sales relative to every rival's in
    every market. The factor echoes CDP's remark that US imports from China almost doubled from
    2000 to 2007; it is not calibrated.
    """
    quarters = np.arange(1, _QUARTERS + 1)
    rows = [
        (quarter, "productivity", "China", sector, _CHINA_GAIN ** (quarter / _QUARTERS / theta))
        for sector, (_, theta) in _MANUFACTURING.items()
        for quarter in quarters
    ]
    frame = pd.DataFrame(rows, columns=["period", "variable", "region", "sector", "value"])
    note = "China's Fréchet scale doubles in each manufacturing sector over 28 quarters"
    return Shock.from_frame(frame, Source("stylised", note))


SHOCKS = {"china-shock": china_shock}
