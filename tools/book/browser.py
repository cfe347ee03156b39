"""Open built pages in Chromium with the network blocked, and say what is wrong with them."""

import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

from playwright.sync_api import Browser, Locator, Page, Route, ViewportSize, sync_playwright

LAPTOP: ViewportSize = {"width": 1280, "height": 720}
PHONE: ViewportSize = {"width": 390, "height": 844}
_CHECKS = (Path(__file__).parent / "checks.js").read_text(encoding="utf-8")
_BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")


@contextmanager
def chromium() -> Iterator[Browser]:
    """The browser that CHROMIUM names, or else one on the PATH, or else Playwright's own."""
    found = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, _BROWSERS)), None)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=found, args=["--disable-quic"])
        yield browser
        browser.close()


@dataclass(frozen=True)
class Visit:
    """An open page, and the errors that it has met so far."""

    page: Page
    errors: list[str]

    @property
    def slides(self) -> int:
        """How many slides there are: none, on a page of the book."""
        return self.page.locator(".reveal .slides > section").count()

    def show_slide(self, number: int) -> None:
        """Go to a slide, counting from 0, with all its fragments shown."""
        self.page.evaluate("n => { Reveal.slide(n); while (Reveal.nextFragment()); }", number)

    def unfold(self) -> None:
        """Open the drop-downs and solutions, but not hidden code."""
        self.page.evaluate(
            "document.querySelectorAll('details.sd-dropdown').forEach(d => d.open = true)"
        )

    def use_colours(self, scheme: str) -> None:
        """Switch the device to "light" or "dark", and wait for the book to follow."""
        self.page.add_style_tag(content="* { transition: none !important }")
        self.page.emulate_media(color_scheme="dark" if scheme == "dark" else "light")
        self.page.wait_for_function(f"document.documentElement.dataset.theme === '{scheme}'")

    def problems(self, *, links: bool = True) -> list[str]:
        """Every fault, each starting with its kind. This moves the sliders."""
        found = self._ask("formulas") + self._ask("content")
        if links:
            addresses = dict.fromkeys(self._ask("links"))
            found += [f"dead link: {address}" for address in addresses if _is_dead(address)]
        for number in range(self.slides):
            self.show_slide(number)
            found += self._ask("overflow")
            found += self._dead_sliders(self.page.locator("section.present"))
        if not self.slides:
            self.page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
            found += self._dead_sliders(self.page.locator("body")) + self._ask("width")
            for scheme in ("light", "dark"):
                self.use_colours(scheme)
                found += self._ask("contrast")
            self.page.set_viewport_size(PHONE)
            found += self._ask("width")
        return self.errors + found

    def _ask(self, check: str) -> list[str]:
        return list(self.page.evaluate(f"() => {{ {_CHECKS}; return {check}(); }}"))

    def _dead_sliders(self, within: Locator) -> list[str]:
        return [
            f"dead slider: {control.get_attribute('aria-label')}"
            for control in within.locator("input[type=range]").all()
            if not _moves_a_picture(control)
        ]


@contextmanager
def visit(browser: Browser, file: Path, **options: Any) -> Iterator[Visit]:
    """Open a file and wait for its formulas. `options` are those of a Playwright context."""
    errors: list[str] = []

    def refuse(route: Route) -> None:
        errors.append(f"network: {route.request.url}")
        route.abort()

    settings: dict[str, Any] = {"viewport": LAPTOP, **options}
    with browser.new_context(offline=True, **settings) as context:
        context.route(re.compile(r"^https?:"), refuse)
        context.set_default_timeout(120_000)
        page = context.new_page()
        page.on("pageerror", lambda error: errors.append(f"script error: {error}"))
        page.on(
            "console", lambda m: errors.extend([f"script error: {m.text}"] * (m.type == "error"))
        )
        page.on("requestfailed", lambda request: errors.append(f"not loaded: {request.url}"))
        page.goto(file.resolve().as_uri())
        page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
        if page.locator(".reveal").count() and page.evaluate("'Reveal' in window"):
            page.wait_for_function("Reveal.isReady()")
        yield Visit(page, errors)


def _moves_a_picture(control: Locator) -> bool:
    """Step through a slider with the keyboard, until a second picture has loaded."""
    shown = """async input => {
        const image = input.closest('.st-slider')?.querySelector('img');
        return image?.decode().then(() => image.src, () => null);
    }"""
    if not control.is_visible():
        return False
    control.press("Home")
    first = control.evaluate(shown)
    for _ in range(int(control.get_attribute("max") or 1)):
        control.press("ArrowRight")
        if (now := control.evaluate(shown)) != first:
            return bool(first and now)
    return False


def _is_dead(address: str) -> bool:
    """Links to other sites are not followed."""
    parts = urlsplit(address)
    if parts.scheme != "file":
        return False
    file = Path(url2pathname(parts.path))
    if not file.is_file():
        return True
    anchor = unquote(parts.fragment)
    is_slide = anchor.startswith("/")
    return bool(anchor) and not is_slide and anchor not in _anchors(file, file.stat().st_mtime_ns)


@cache
def _anchors(file: Path, _changed: int) -> set[str]:
    return set(re.findall(r'\sid="([^"]+)"', file.read_text(encoding="utf-8")))
