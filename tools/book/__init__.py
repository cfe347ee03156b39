"""Build the book and the slides: `python -m tools.book --help`, from the project's top folder."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
STATIC = Path(__file__).parent / "static"
PDF = "dynamic-spatial-models.pdf"  # its name in the site's top folder
VIEWS = ("laptop-light", "laptop-dark", "phone-light", "phone-dark")
