"""Clicks through reports in headless Chromium. Any console message or request fails a test."""

import re
import shutil
from dataclasses import replace
from itertools import combinations

import pytest
from support import EXAMPLES

import pepperdb
from pepperdb.pictures.drawing import svg

playwright = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
expect = playwright.expect

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]


@pytest.fixture(scope="module")
def browser():
    found = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    executable = next(found, None)
    if executable is None:
        pytest.skip("there is no Chromium on PATH")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=executable, args=QUIET)
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def junction():
    with pepperdb.Library() as library:
        yield library.enumerate(EXAMPLES / "junction.pil")


@pytest.fixture
def visit(browser, tmp_path):
    path = tmp_path / "report.html"
    page = browser.new_page(viewport={"width": 1400, "height": 850}, offline=True)
    noise = []
    page.on("console", lambda message: noise.append(message.text))
    page.on("pageerror", lambda error: noise.append(error.message))
    page.on("request", lambda r: r.url == path.as_uri() or noise.append(r.url))

    def visit(project, **options):
        project.report(path, **options)
        page.goto(path.as_uri())
        return page

    yield visit
    page.close()
    assert noise == []


def node(page, label, view="condensed"):
    return page.locator(f"#{view}").get_by_role("button", name=label, exact=True)


def labels(page, selector):
    script = "nodes => nodes.map(node => node.getAttribute('aria-label'))"
    return sorted(page.locator(selector).evaluate_all(script))


def tab(page, name):
    page.get_by_role("tab", name=name).click()


def spelled(reaction):
    return str(reaction).replace("->", "→")


def number(text):
    digits = (
        text.split(" /")[0]
        .replace(" × 10", "e")
        .translate(str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789"))
    )
    return float(digits)


def test_the_summary_and_the_kinds_of_species(visit, junction):
    page, status = visit(junction), junction.status()
    expect(page.locator("#state")).to_have_text("complete")
    counts = (status.complexes, status.reactions, status.resting_sets, status.condensed_reactions)
    summary = page.locator("#summary dd").all_text_contents()
    assert summary[:5] == ["grun2015", *(f"{count:,}" for count in counts)]
    assert labels(page, "#condensed .species") == sorted(s.name for s in junction.resting_sets())
    assert labels(page, "#condensed .initial") == ["HairpinA", "HairpinB", "HairpinC", "Initiator"]
    expect(page.locator("#condensed .species > svg")).to_have_count(status.resting_sets)
    tab(page, "Pathways")
    looks = {
        page.locator(f"#pathways .species{kind} > rect").first.evaluate(
            "rect => getComputedStyle(rect).fill + getComputedStyle(rect).strokeDasharray"
        )
        for kind in (".initial", ".resting:not(.initial)", ".transient")
    }
    assert len(looks) == 3


def test_a_resting_set_shows_its_members_its_reactions_and_what_reaches_it(visit, junction):
    page = visit(junction)
    names = {one.name for one in junction.resting_sets()}
    for one in junction.resting_sets():
        node(page, one.name).click()
        expect(page.locator("#panel h2")).to_have_text(one.name)
        expect(page.locator("#panel figure svg")).to_have_count(len(one.members))
        made = junction.condensed_reactions(produces=one.name)
        assert sorted(page.locator("#made button").all_text_contents()) == sorted(
            map(spelled, made)
        )
        steps = {s.name: s.steps for s in junction.reach(one.name) if s.name in names}
        assert labels(page, "#condensed .species.lit") == sorted(steps)
        listed = [text.split()[:2] for text in page.locator("#sources li").all_inner_texts()]
        assert {name: int(count) for name, count in listed} | {one.name: 0} == steps
    page.keyboard.press("Escape")
    expect(page.locator(".lit")).to_have_count(0)


def test_a_reaction_shows_its_rate_and_its_pathway(visit, junction):
    page = visit(junction)
    for reaction in junction.condensed_reactions():
        node(page, spelled(reaction)).click()
        assert number(page.inner_text(".rate")[4:]) == pytest.approx(reaction.rate, rel=5e-3, abs=0)
        pathway = junction.pathway(reaction)
        assert page.locator(".move > :first-child").all_text_contents() == [m.type for m in pathway]
        drawn = page.locator(".step > .side:last-child svg > title").all_text_contents()
        assert drawn == [c.kernel for m in pathway for c in m.complexes[len(m.reactants) :]]
    transient = page.locator("#panel .transient button").first
    fates = junction.fates(transient.inner_text())
    transient.click()
    assert page.locator("#fates li > :first-child").first.inner_text() == " + ".join(
        fates[0].resting_sets
    )
    tab(page, "Pathways")
    page.locator("#pathways .hub.lit").first.click()
    expect(page.locator("#panel .step")).to_have_count(1)
    assert page.locator("#pathways-of li").count() > 0


def test_the_graph_pans_and_zooms(visit, junction):
    page = visit(junction)
    box = node(page, "HairpinB").bounding_box
    before = box()
    page.mouse.move(before["x"] + 9, before["y"] + 9)
    page.mouse.down()
    page.mouse.move(before["x"] + 89, before["y"] + 59, steps=4)
    page.mouse.up()
    assert (box()["x"] - before["x"], box()["y"] - before["y"]) == pytest.approx((80, 50), abs=1)
    expect(page.locator(".selected")).to_have_count(0)
    page.mouse.wheel(0, -300)
    expect(page.locator(".world")).to_have_attribute("transform", re.compile(r"scale\(1\.[2-9]"))
    assert box()["width"] > 1.5 * before["width"]
    page.get_by_role("button", name="Fit the whole graph").click()
    assert box() == pytest.approx(before)


def test_search_by_name_or_domain(visit, library):
    page = visit(library.enumerate(EXAMPLES / "catalyst.pil"))
    page.fill("#search", "d6")
    assert labels(page, "#condensed .species.lit") == ["Signal", "Substrate"]
    page.fill("#search", "t2* d4")
    assert labels(page, "#condensed .species.lit") == ["Intermediate", "Substrate", "Waste"]
    page.fill("#search", "nothing")
    expect(page.locator("#panel h2")).to_have_text("Nothing found")
    page.fill("#search", "quench")
    page.press("#search", "Enter")
    expect(page.locator("#panel h2")).to_have_text("Quenched")
    tab(page, "Reactions")
    expect(page.locator("tbody tr:visible")).to_have_count(1)


def test_the_threshold_and_the_sortable_table(visit, junction):
    page = visit(junction)
    rates = sorted(reaction.rate for reaction in junction.condensed_reactions())
    tab(page, "Reactions")

    def column(place):
        return page.locator(f"tbody tr:visible td:nth-child({place})").all_text_contents()

    assert list(map(number, column(3))) == pytest.approx(rates[::-1], rel=5e-3, abs=0)
    page.get_by_role("button", name="Rate constant").click()
    assert list(map(number, column(3))) == pytest.approx(rates, rel=5e-3, abs=0)
    page.get_by_role("button", name="Reactants").click()
    assert column(1) == sorted(column(1))
    page.get_by_role("slider").fill("0")
    fast = sum(rate >= 1 for rate in rates)
    assert len(column(1)) == fast < len(rates)
    page.locator("tbody tr:visible").first.click()
    expect(page.locator("#panel h2")).to_have_text(f"{column(1)[0]} → {column(2)[0]}")
    tab(page, "Condensed network")
    expect(page.locator("#condensed .hub:visible")).to_have_count(fast)


def test_the_time_course(visit, junction):
    page = visit(junction, time="10min")
    tab(page, "Time course")
    expect(page.locator(".plot .curve")).to_have_count(7)
    page.get_by_role("checkbox", name="HairpinA").uncheck()
    expect(page.locator(".plot .curve")).to_have_count(6)
    page.locator(".plot").hover(position={"x": 5, "y": 100})
    expect(page.locator(".keys label", has_text="Initiator").locator("output")).to_have_text(
        "20 nM"
    )


def test_shares_initial_transients_and_unknown_concentrations(visit, library):
    text = "length a = 4\nlength b = 20\nOpen = a b a*\nLoose = b b a b*\n"
    project = library.enumerate(text=text, name="p")
    page = visit(project, around="Loose")
    assert labels(page, "#condensed .initial.transient.selected") == ["Loose"]
    expect(page.locator("#fates li")).to_have_count(len(project.fates("Loose")))
    node(page, "Open").click()
    shares = re.findall(r"· ([\d.]+)%", page.inner_text("#panel"))
    expected = sorted((100 * m.share for m in project.resting_set("Open").members), reverse=True)
    assert list(map(float, shares)) == pytest.approx(expected, rel=5e-3)
    assert len(shares) == 2
    for name in ("Pathways", "Reactions", "Time course"):
        tab(page, name)
    expect(page.locator("#course")).to_contain_text("No concentration is known")


class Renamed:
    """A project with names that no input file could give it."""

    def __init__(self, project, name):
        self.project, self.name = project, name

    def __getattr__(self, attribute):
        return getattr(self.project, attribute)

    def report(self, path):
        return pepperdb.Project.report(self, path)

    def status(self):
        return replace(self.project.status(), project=self.name)

    def resting_sets(self):
        (only,) = self.project.resting_sets()
        member = replace(only.members[0], complex=replace(only.members[0].complex, name=self.name))
        return iter([replace(only, name=self.name, members=(member,))])


def test_names_stay_text(visit, library):
    name = "</script></title><!--<u>x</u> & $data \"'\u2028é"
    page = visit(Renamed(library.enumerate(text="length a = 9\nA = a", name="p"), name))
    page.locator("#condensed .species").click()
    for selector in ("h1", "#panel h2", "#condensed .species > text:not(.large)"):
        assert page.text_content(selector) == name
    expect(page.locator("u")).to_have_count(0)


def test_labels_do_not_overlap_in_a_real_font(browser, junction):
    page = browser.new_page()
    for reaction in junction.condensed_reactions():
        page.set_content(svg(junction.pathway(reaction)[-1]))
        boxes = page.locator("text").evaluate_all(
            "all => all.map(t => [t.getBBox().x, t.getComputedTextLength(), +t.getAttribute('y')])"
        )
        assert len(boxes) > 20
        for (x, width, y), (other_x, other_width, other_y) in combinations(boxes, 2):
            assert abs(y - other_y) > 9 or x + width < other_x or other_x + other_width < x
    page.close()
