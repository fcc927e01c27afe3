"""Opens every page of the built book from disk, in Chromium, at desktop and phone width."""

import functools
import os
import re
import shutil
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest

pytestmark = pytest.mark.browser

HTML = Path(os.environ.get("LMTOOLS_BUILT_BOOK", "_build")).resolve() / "html"
PAGES = sorted(p for p in HTML.rglob("*.html") if not p.relative_to(HTML).parts[0].startswith("_"))
INSPECT = r"""async () => {
    await window.MathJax?.startup?.promise;
    document.querySelectorAll("details").forEach(details => details.open = true);
    const all = selector => [...document.querySelectorAll(selector)];
    await Promise.all(all("img").map(image => image.decode().catch(() => {})));
    const prose = (document.querySelector("article") ?? document.body).cloneNode(true);
    prose.querySelectorAll("pre, code, script, style, mjx-container").forEach(e => e.remove());
    return {
        links: all("a[href]").map(link => link.href),
        problems: [
            ...all(".math").filter(e => !e.querySelector("mjx-container"))
                .map(e => "unrendered maths: " + e.textContent),
            ...all("mjx-merror, mjx-mtext[style*='red']").map(e => "bad maths: " + e.textContent),
            ...(prose.textContent.match(/.{0,30}(\$|\\[a-z]{2,}|\\\(|\{[a-z:]+\}`).{0,30}/g) ?? [])
                .map(text => "markup in the prose: " + text),
            ...all("img").filter(e => !e.naturalWidth).map(e => "missing image: " + e.src),
        ],
    };
}"""

# Text in an output whose brightness is close to that of the nearest opaque background.
FAINT_TEXT = r"""theme => {
    document.documentElement.dataset.theme = theme;
    const channels = colour => colour.match(/[\d.]+/g).map(Number);
    const brightness = ([r, g, b]) => 0.3 * r + 0.59 * g + 0.11 * b;
    const behind = element => {
        if (!element) return 255;
        const colour = channels(getComputedStyle(element).backgroundColor);
        return (colour[3] ?? 1) > 0.5 ? brightness(colour) : behind(element.parentElement);
    };
    return [...document.querySelectorAll(".cell_output :is(p, th, td, dd, pre, summary)")]
        .filter(e => Math.abs(brightness(channels(getComputedStyle(e).color)) - behind(e)) < 80)
        .slice(0, 1).map(e => `faint text in the ${theme} theme: ${e.textContent}`);
}"""


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    assert program, "install Chromium, or give its path in CHROMIUM"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@functools.cache
def anchors(path):
    return set(re.findall(r'\bid="([^"]+)"', path.read_text(encoding="utf-8")))


def is_broken(link):
    parts = urlsplit(link)
    if parts.scheme != "file":
        return False
    path = Path(url2pathname(parts.path))
    return not path.is_file() or bool(
        parts.fragment and unquote(parts.fragment) not in anchors(path)
    )


def problems_of(browser, path):
    page = browser.new_page(viewport={"width": 1280, "height": 900}, offline=True)
    found = []
    page.on(
        "request",
        lambda r: r.url.startswith(("file:", "data:")) or found.append(f"network request: {r.url}"),
    )
    page.on("console", lambda m: m.type == "error" and found.append(f"console error: {m.text}"))
    page.on("pageerror", lambda error: found.append(f"console error: {error}"))
    page.goto(path.as_uri(), wait_until="networkidle", timeout=120_000)
    seen = page.evaluate(INSPECT)
    found += seen["problems"] + [f"broken link: {x}" for x in set(seen["links"]) if is_broken(x)]
    for theme in ("dark", "light"):
        found += page.evaluate(FAINT_TEXT, theme)
    for width in (1280, 390):
        page.set_viewport_size({"width": width, "height": 900})
        if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
            found.append(f"overflow at {width} px")
    page.close()
    return found


def test_the_book_is_built():
    assert HTML / "chapters/foundations.html" in PAGES


@pytest.mark.parametrize("path", PAGES, ids=lambda path: str(path.relative_to(HTML)))
def test_page(browser, path):
    assert problems_of(browser, path) == []


def test_each_kind_of_fault_is_caught(browser, tmp_path):
    (tmp_path / "bad.html").write_text(
        r'<span class="math">\(x\)</span><img src="none.png"><a href="#nowhere">a</a>'
        '<div style="width: 3000px">wide</div><script>console.error("no")</script>'
        '<div class="cell_output"><p style="color: #eee">pale</p></div>'
        '<img src="http://127.0.0.1/offline.png">'
    )
    found = " ".join(problems_of(browser, tmp_path / "bad.html"))
    kinds = ("network request", "console error", "unrendered maths", "missing image", "broken link")
    assert [kind for kind in (*kinds, "overflow", "markup", "faint") if kind not in found] == []
