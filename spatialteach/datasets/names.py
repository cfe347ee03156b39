"""Labels, settings and notes that downloads share with their stand-ins, in the same order."""

from typing import Any

from spatialteach.model import Source

# fmt: off
STATES = (
    "Alabama", "Alaska", "Arizona", "Arkansas", "California", "Colorado", "Connecticut",
    "Delaware", "Florida", "Georgia", "Hawaii", "Idaho", "Illinois", "Indiana", "Iowa", "Kansas",
    "Kentucky", "Louisiana", "Maine", "Maryland", "Massachusetts", "Michigan", "Minnesota",
    "Mississippi", "Missouri", "Montana", "Nebraska", "Nevada", "New Hampshire", "New Jersey",
    "New Mexico", "New York", "North Carolina", "North Dakota", "Ohio", "Oklahoma", "Oregon",
    "Pennsylvania", "Rhode Island", "South Carolina", "South Dakota", "Tennessee", "Texas", "Utah",
    "Vermont", "Virginia", "Washington", "West Virginia", "Wisconsin", "Wyoming",
)
# fmt: on

MANUFACTURING = (
    "Food, Beverage, Tobacco",
    "Textile, Apparel, Leather",
    "Wood, Paper, Printing",
    "Petroleum and Coal",
    "Chemical",
    "Plastics and Rubber",
    "Nonmetallic Mineral Products",
    "Primary Metal and Fabricated Metal",
    "Machinery",
    "Computer, Electronic, Electrical",
    "Transportation Equipment",
    "Furniture and Miscellaneous Manufacturing",
)

# The labels of us-2000-2007, in their order, and the names that cdp-2000 has for the same regions.
# fmt: off
HISTORY_REGIONS = {state.replace(" ", ""): state for state in STATES} | {
    "AUS": "Australia", "AUT": "Austria", "BEL": "Belgium", "BGR": "Bulgaria", "BRA": "Brazil",
    "CAN": "Canada", "CHN": "China", "CYP": "Cyprus", "CZE": "Czech Republic", "DEU": "Germany",
    "DNK": "Denmark", "ESP": "Spain", "EST": "Estonia", "FIN": "Finland", "FRA": "France",
    "GBR": "United Kingdom", "GRC": "Greece", "HUN": "Hungary", "IDN": "Indonesia", "IND": "India",
    "IRL": "Ireland", "ITA": "Italy", "JPN": "Japan", "KOR": "South Korea", "LTU": "Lithuania",
    "MEX": "Mexico", "NLD": "Netherlands", "POL": "Poland", "PRT": "Portugal", "ROU": "Romania",
    "RoW": "Rest of World", "RUS": "Russia", "SVK": "Slovak Republic", "SVN": "Slovenia",
    "SWE": "Sweden", "TUR": "Turkey", "TWN": "Taiwan",
}
# fmt: on

ABROAD_2000 = tuple(HISTORY_REGIONS.values())[len(STATES) :]

OWN_INPUTS = Source("stylised", "each sector's only input is its own good")
LEFT_TO_CONSUME = Source("imputed", "what spending leaves after inputs")

# The file of us-2014 has no labels. This is the order of Fan, Hong and Parro's Appendix B.2.1.
# fmt: off
ABROAD_2014 = (
    "Australia", "Austria", "Balkans", "Baltic States", "Benelux", "Brazil", "Canada",
    "Switzerland", "China", "Central Europe", "Germany", "Spain", "France", "United Kingdom",
    "Indonesia", "India", "Ireland", "Italy", "Japan", "South Korea", "Mexico", "Nordic Countries",
    "Portugal", "Romania", "Russia", "Turkey", "Taiwan", "Rest of World",
)
# fmt: on

BLOCS_2014 = {
    "Balkans": ["Bulgaria", "Croatia", "Greece"],
    "Baltic States": ["Estonia", "Latvia", "Lithuania"],
    "Benelux": ["Belgium", "Netherlands", "Luxembourg"],
    "Central Europe": ["Poland", "Czech Republic", "Slovak Republic", "Slovenia", "Hungary"],
    "Nordic Countries": ["Denmark", "Finland", "Norway", "Sweden"],
}

SETTINGS_2014: dict[str, Any] = {
    "beta": 0.92,
    "nu": 5.3476,
    "theta": 4.55,
    "risk_aversion": 3,
    "imbalances": "none",
    "name": "us-2014",
    "periods_per_year": 0.5,
}
"""The parameters of Fan, Hong and Parro's climate model."""
