"""The published site: its files, and its pages in a real browser."""

import functools
import hashlib
import html
import http.server
import re
import shlex
import shutil
import threading
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright
from support import FORMAT_1, answers, bytes_in, frame, latin

from spacefill import Catalog, Design, Integer, Log, Space
from spacefill.pipeline import curating
from spacefill.publish import site

HOSTILE = "</script><img src=x onerror=console.error(1)>"
BROWSER_FLAGS = [
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


LARGE = Design(latin(400, 60), 400)
REPEATING = Design([[0, 0], [1, 1], [0, 0], [1, 1]], 2)


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    root = tmp_path_factory.mktemp("served")
    path = shutil.copyfile(FORMAT_1, root / "catalog.sqlite")
    curating.add(Design(latin(6, 2), 6), path, HOSTILE)
    curating.add(LARGE, path, None)
    curating.add(REPEATING, path, None)
    site.publish(Catalog(path), root / "sub" / "path")
    return root


def test_the_same_catalog_gives_the_same_bytes_and_true_checksums(published, tmp_path):
    site.publish(Catalog(published / "catalog.sqlite"), tmp_path)
    assert bytes_in(tmp_path) == bytes_in(published / "sub" / "path")
    sums = dict(
        line.split()[::-1]
        for line in (tmp_path / "downloads" / "SHA256SUMS").read_text().splitlines()
    )
    assert {"catalog.sqlite", "scores.csv", "parquet/designs.parquet"} <= sums.keys()
    for name, digest in sums.items():
        assert hashlib.sha256((tmp_path / "downloads" / name).read_bytes()).hexdigest() == digest
    assert answers(tmp_path / "downloads" / "parquet") == answers(published / "catalog.sqlite")


def test_every_link_leads_somewhere(published):
    root = published / "sub" / "path"
    texts = {path.name: path.read_text() for path in root.glob("*.html")}
    assert {"index.html", "goal-maximin.html"} <= texts.keys()
    for name, text in texts.items():
        links = re.findall(r'(?:href|src)="([^"#]*)#?([^"]*)"', text)
        assert links, name
        for target, anchor in links:
            assert (root / target).exists(), (name, target)
            if anchor and not anchor.startswith("id="):
                assert f'id="{anchor}"' in texts[target or name], (name, anchor)


def test_the_guides_examples_run(published, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Space, "plan", functools.partialmethod(Space.plan, effort=0.01))
    text, namespace = (published / "sub" / "path" / "guide.html").read_text(), {}
    blocks = re.findall(r'<pre class="(\w+)".*?>(.*?)</pre>', text, re.DOTALL)
    assert {kind for kind, _ in blocks} == {"python", "file", "shell"}
    for kind, code in ((kind, html.unescape(code)) for kind, code in blocks):
        if kind == "python":
            exec(code, namespace)
        elif kind == "file":
            (path := Path(code.split()[1])).write_text(code)
            assert "temp" in Space.read(path)
        else:
            for line in code.splitlines():
                assert not cli(*shlex.split(line, comments=True)[1:], "--effort", 0.01).failed


def test_a_goals_page_shows_only_what_applies_to_it(published):
    root = published / "sub" / "path"
    maximin, free = (
        (root / f"goal-{goal}.html").read_text() for goal in ("maximin", "maxpro-continuous")
    )
    for word in ("Latin hypercubes", "levels", "verdict"):
        assert word in maximin
        assert word not in free


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        pytest.skip("needs Chromium, which .ci/run installs")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=BROWSER_FLAGS)


@pytest.fixture(scope="module")
def home(published):
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=published)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/sub/path/"
        server.shutdown()


@pytest.fixture
def page(browser, home):
    page = browser.new_page()
    faults, urls = [], []
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on("request", lambda request: urls.append(request.url))
    yield page
    page.close()
    assert faults == []
    assert urls
    assert [url for url in urls if not url.startswith((home, "file:", "blob:"))] == []


def ask(page, n, p, method):
    page.get_by_label("Runs", exact=True).fill(str(n))
    page.get_by_label("Factors", exact=True).fill(str(p))
    page.get_by_label("Goal").select_option(method)
    page.get_by_label("Runs", exact=True).press("Enter")


def downloaded(page, button):
    with page.expect_download() as started:
        page.get_by_role("button", name=button).click()
    return pd.read_csv(started.value.path())


@pytest.mark.parametrize(
    ("n", "p", "method"),
    [(12, 3, "uniform"), (300, 2, "williams"), (8, 3, "maxpro-continuous"), (8, 2, "arcsine")],
)
def test_look_up_and_download(page, home, n, p, method):
    design = Catalog(FORMAT_1).lookup(n, p, method)
    page.goto(home)
    expect(page.locator("#design")).to_be_visible()
    ask(page, n, p, method)
    expect(page.locator("#citation")).to_contain_text(design.id)
    assert np.array_equal(downloaded(page, "Points"), design.points)
    assert design.matrix is None or np.array_equal(downloaded(page, "Levels"), design.matrix)


def test_repeated_runs_are_told(page, home):
    page.goto(f"{home}#id={REPEATING.id}")
    expect(page.get_by_text("only 2 of the 4 runs are distinct")).to_be_visible()


@pytest.mark.filterwarnings("ignore:Some runs coincide")
def test_a_run_sheet_equals_the_librarys(page, home):
    design = Catalog(FORMAT_1).lookup(16, 6, "osoa")
    factors = {
        "=t": (-3, 4.5),
        "r": Log(1e-4, 1),
        "few": Integer(1, 3),
        "many": Integer(-9, 99),
        "s": ["a", "b<i>", "c"],
        "x6": (0, 1),
    }
    page.goto(f"{home}#id={design.id}")
    for k, (name, factor) in enumerate(factors.items()):
        row = page.locator(".factor").nth(k)
        row.locator("[name=name]").fill(name)
        row.locator("select").select_option(
            {tuple: "range"}.get(type(factor), type(factor).__name__.lower())
        )
        if isinstance(factor, list):
            row.locator("[name=values]").fill(", ".join(factor))
            continue
        for key, bound in zip(
            ("low", "high"),
            factor if isinstance(factor, tuple) else vars(factor).values(),
            strict=True,
        ):
            row.locator(f"[name={key}]").fill(str(bound))
    expected = design.scale(factors).rename(columns={"=t": "'=t"}).astype({"s": str})
    pd.testing.assert_frame_equal(downloaded(page, "Run sheet"), expected, rtol=1e-14, atol=0)
    expect(page.get_by_role("alert")).to_contain_text("=t has an apostrophe")
    page.locator("[name=name]").first.fill("°C")
    with page.expect_download() as started:
        page.get_by_role("button", name="Run sheet").click()
    assert started.value.path().read_bytes().startswith("°C,".encode("utf-8-sig"))
    page.locator("[name=low]").nth(1).fill("0")
    page.get_by_role("button", name="Run sheet").click()
    expect(page.get_by_role("alert")).to_contain_text("Factor r: a log range")


def test_a_large_design_comes_in_a_file_of_its_own(page, home, published):
    assert (published / "sub" / "path" / "data" / f"values-{LARGE.id}.js").exists()
    page.goto(f"{home}#id={LARGE.id}")
    assert np.array_equal(downloaded(page, "Levels"), LARGE.matrix)


def test_a_miss_offers_the_nearest_sizes(page, home):
    page.goto(f"{home}#n=13&p=3&method=maxpro")
    expect(page.locator("#design")).to_be_hidden()
    page.locator("#message a").first.click()
    expect(page.locator("#title")).to_contain_text("12 runs in 3 factors")


def test_a_miss_offers_a_command_that_works(page, home, cli):
    page.goto(home)
    ask(page, 20_000, 3, "uniform")
    expect(page.locator("#message pre")).to_have_text("spacefill plan 20000 3 --method uniform")
    page.goto(f"{home}#n=16&p=3&levels=4&method=uniform")
    expect(page.locator("#message pre")).to_contain_text("--levels 4")
    sheet = frame(cli(*page.locator("#message pre").inner_text().split()[1:]))
    assert (len(sheet), list(sheet.nunique())) == (16, [4, 4, 4])


def test_a_link_by_id_works_from_a_local_folder_and_text_stays_text(page, published):
    index = (published / "sub" / "path" / "index.html").as_uri()
    page.goto(f"{index}#id={Design(latin(6, 2), 6).id}")
    expect(page.locator("#provenance")).to_contain_text(HOSTILE)
    page.goto(f"{index}#id=<b>x")
    expect(page.locator("#message")).to_contain_text("the id <b>x")


def test_the_goal_page_sorts_and_links(page, home):
    page.goto(f"{home}goal-maximin.html")
    for _ in range(2):
        page.get_by_role("button", name="min_l2sq").press("Enter")
    page.locator("tbody a").first.click()
    expect(page.locator("#citation")).to_contain_text(Catalog(FORMAT_1).lookup(12, 3).id)


def test_every_page_fits_a_phone(page, home, published):
    page.set_viewport_size({"width": 360, "height": 700})
    paths = list((published / "sub" / "path").glob("*.html"))
    assert paths
    for path in paths:
        page.goto(home + path.name, wait_until="networkidle" if path.stem == "index" else "load")
        assert page.evaluate("document.documentElement.scrollWidth") == 360, path.name
