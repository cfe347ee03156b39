"""The sample chapter in JupyterLab, with a kernel: its source, and its download without MyST.

Run with -s to see how fast sliders answer.
"""

import json
import os
import re
import secrets
import statistics
import subprocess
import sys
import time
from urllib.parse import urlsplit

import pytest

pytest.importorskip("playwright")

from playwright.sync_api import expect

from tools.book.browser import visit

pytestmark = pytest.mark.browser

OFFLINE = [
    "--no-browser",
    "--allow-root",
    "--ServerApp.ip=127.0.0.1",
    "--ServerApp.port=0",
    "--LabApp.expose_app_in_browser=True",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]
KERNEL = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"


@pytest.fixture(scope="module", params=["source", "download"])
def kind(request):
    return request.param


@pytest.fixture(scope="module")
def lab_address(kind, browser, sample, sample_site, tmp_path_factory):
    home, folder = tmp_path_factory.mktemp("jupyter"), sample / "book" / "part"
    if kind == "download":
        folder = tmp_path_factory.mktemp("anywhere")
        with visit(browser, sample_site / "book/part/01_moving.html") as seen:
            seen.page.get_by_role("button", name="Download").click()
            with seen.page.expect_download() as download:
                seen.page.get_by_role("link", name="This page as a notebook").click()
            download.value.save_as(folder / download.value.suggested_filename)
        (home / "labconfig").mkdir()
        plain = json.dumps({"disabledExtensions": {"jupyterlab-myst": True}})
        (home / "labconfig" / "page_config.json").write_text(plain, encoding="utf-8")
    folders = ["JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR"]
    token = secrets.token_hex()
    environment = {**os.environ, **dict.fromkeys(folders, str(home)), "JUPYTER_TOKEN": token}
    command = [sys.executable, "-m", "jupyterlab", *OFFLINE]
    server = subprocess.Popen(command, cwd=folder, env=environment)
    try:
        deadline = time.monotonic() + 120
        while not list(home.glob("jpserver-*-open.html")):  # written after the JSON file
            assert server.poll() is None, "JupyterLab stopped"
            assert time.monotonic() < deadline, "JupyterLab did not start"
            time.sleep(0.2)
        started = json.loads(next(home.glob("jpserver-*.json")).read_text(encoding="utf-8"))
        yield f"{started['url']}lab/tree/01_moving.ipynb?token={token}"
    finally:
        server.terminate()
        server.wait(60)


@pytest.fixture(scope="module")
def lab(browser, lab_address):
    """The chapter after Run All, in a window tall enough for JupyterLab to draw every cell."""
    with browser.new_context(viewport={"width": 1200, "height": 3000}) as context:
        context.route(lambda url: urlsplit(url).hostname != "127.0.0.1", lambda r: r.abort())
        page = context.new_page()
        page.set_default_timeout(120_000)
        page.goto(lab_address)
        page.wait_for_function(f"{KERNEL}?.status === 'idle'")
        page.evaluate("async () => { await jupyterapp.commands.execute('notebook:run-all-cells') }")
        yield page


@pytest.mark.parametrize(
    ("number", "before", "after"),
    [(0, "at the rate 0.2", "at the rate 0.1"), (1, "Period 2.", "Period 1.")],
    ids=["lines", "map"],
)
def test_a_live_slider_redraws_its_figure(lab, number, before, after):
    widget = lab.locator(".widget-vbox").nth(number)
    widget.get_by_alt_text(before).wait_for()
    handle = widget.locator(".noUi-handle")
    handle.focus()
    seconds = []
    for key, alt in [("ArrowLeft", after), ("ArrowRight", before)] * 5:
        started = time.perf_counter()
        lab.keyboard.press(key)
        lab.wait_for_function(
            "alt => [...document.images].some(i => i.alt.includes(alt) && i.naturalWidth)", arg=alt
        )
        seconds.append(time.perf_counter() - started)
        expect(widget.get_by_alt_text(alt)).to_be_visible()
    print(f"Median seconds from key to picture: {statistics.median(seconds):.2f}")


def test_the_prose_is_rendered_and_solutions_are_folded(lab, kind):
    expect(lab.locator("p", has_text="two years change the gap")).to_contain_text(
        re.compile(r"By \(1\), .* by [-−]43.75%,\s+over 21 dates")
    )
    assert bool(lab.locator(".myst").count()) == (kind == "source")
    expect(lab.get_by_alt_text("at the rate 0.5")).to_be_hidden()
    expect(lab.locator("summary", has_text="Why it is geometric")).to_be_visible()
    expect(lab.locator("p", has_text="a move costs $5 here and $6 there")).to_be_visible()
    if kind == "download":
        expect(lab.locator("mjx-container[display]")).to_have_count(3)
        expect(lab.locator("mjx-merror")).to_have_count(0)
        expect(lab.locator(".jp-MarkdownOutput a[href*='moving.ipynb']")).to_have_count(0)
