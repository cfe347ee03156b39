import shutil
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import expect

    from tools.book.browser import chromium

    expect.set_options(timeout=60_000)  # a busy machine is no fault of the page
    with chromium() as started:
        yield started


@pytest.fixture(scope="session")
def sample(tmp_path_factory):
    """The sources of a small course that uses every part of the kit."""
    import nbformat

    here = Path(__file__).parent
    folder = shutil.copytree(here / "sample", tmp_path_factory.mktemp("sample") / "course")
    (folder / "labs" / "solutions").mkdir(parents=True)
    for place, text in {"labs": "# A lab", "labs/solutions": "# The secret answer"}.items():
        lab = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(text)])
        nbformat.write(lab, folder / place / "moving.ipynb")
    return folder


@pytest.fixture(scope="session")
def sample_site(sample):
    from tools.book.site import build_site

    assert build_site(sample, sample / "_build")
    return sample / "_build" / "html"
