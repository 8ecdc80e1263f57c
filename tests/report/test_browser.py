"""Clicks through reports in headless Chromium. Any console message or request fails a test."""

import re
import shutil
from itertools import combinations

import pytest
from support import EXAMPLES
from support.keeping import build, sql
from support.workloads import cascade

import pepperdb
from pepperdb.pictures.drawing import svg

playwright = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
expect = playwright.expect

pytestmark = pytest.mark.filterwarnings("ignore::pepperdb.PepperdbWarning")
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


def assert_apart(boxes):
    for a, b in combinations(boxes, 2):
        assert any(
            one[start] + one[size] <= other[start] + 1
            for one, other in ((a, b), (b, a))
            for start, size in (("x", "width"), ("y", "height"))
        )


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
    assert labels(page, "#condensed .species.initial") == [
        "HairpinA",
        "HairpinB",
        "HairpinC",
        "Initiator",
    ]
    expect(page.locator("#condensed .species > svg")).to_have_count(status.resting_sets)
    tab(page, "Pathways")
    looks = {
        page.locator(f"#pathways figure{kind}").first.evaluate(
            "box => getComputedStyle(box).backgroundColor + getComputedStyle(box).borderStyle"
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


def test_each_pathway_is_drawn_at_a_size_that_can_be_read(visit, library):
    project = library.enumerate(EXAMPLES / "catalyst.pil")
    page = visit(project)
    tab(page, "Pathways")
    expect(page.locator("#pathways article")).to_have_count(project.status().condensed_reactions)
    expect(page.locator("#pathways figure").first).to_be_visible()
    boxes = [each.bounding_box() for each in page.locator("#pathways figure").all()]
    assert len(boxes) > 8
    assert min(box["width"] for box in boxes) > 60
    assert_apart(boxes)


def test_a_large_graph_opens_thinned_and_runs_left_to_right(visit, library):
    project = library.enumerate(text=cascade(20), model=pepperdb.Model(rates="badelt2020"))
    page = visit(project, time="1h")
    expect(page.locator("#thinning")).to_contain_text("The main routes by flux")
    assert page.locator("#condensed .species").count() < project.status().resting_sets
    slider = page.get_by_role("slider")
    slider.fill(slider.get_attribute("max"))
    expect(page.locator("#condensed .species")).to_have_count(project.status().resting_sets)
    assert_apart([each.bounding_box() for each in page.locator(".species > rect").all()])
    early, late = (node(page, name).bounding_box()["x"] for name in ("Gate0", "Gate19"))
    assert early < late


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


def test_the_table_sorts(visit, junction):
    page = visit(junction)
    rates = sorted(reaction.rate for reaction in junction.condensed_reactions())
    tab(page, "Reactions")

    def column(place):
        return page.locator(f"tbody tr:visible td:nth-child({place})").all_text_contents()

    page.get_by_role("button", name="Rate constant").click()
    assert list(map(number, column(3))) == pytest.approx(rates[::-1], rel=5e-3, abs=0)
    page.get_by_role("button", name="Rate constant").click()
    assert list(map(number, column(3))) == pytest.approx(rates, rel=5e-3, abs=0)
    page.get_by_role("button", name="Reactants").click()
    assert column(1) == sorted(column(1))
    page.locator("tbody tr:visible").first.click()
    expect(page.locator("#panel h2")).to_have_text(f"{column(1)[0]} → {column(2)[0]}")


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
    assert labels(page, "#condensed .species.initial.transient.selected") == ["Loose"]
    expect(page.locator("#fates li")).to_have_count(len(project.fates("Loose")))
    node(page, "Open").click()
    shares = re.findall(r"· ([\d.]+)%", page.inner_text("#panel"))
    expected = sorted((100 * m.share for m in project.resting_set("Open").members), reverse=True)
    assert list(map(float, shares)) == pytest.approx(expected, rel=5e-3)
    assert len(shares) == 2
    for name in ("Pathways", "Reactions", "Time course"):
        tab(page, name)
    expect(page.locator("#course")).to_contain_text("No concentration is known")


def test_coincident_curves_take_turns(visit, library):
    page = visit(library.enumerate(EXAMPLES / "catalyst.pil"))
    tab(page, "Time course")
    for name in ("Dye", "Quenched"):
        page.get_by_role("checkbox", name=name).check()
    curves = [page.locator(".curve", has_text=name) for name in ("Dye", "Quenched")]
    dye, quenched = (set(each.get_attribute("d").split("M")[1:]) for each in curves)
    assert min(len(dye), len(quenched)) > 10
    assert not dye & quenched


def test_the_warning_the_domains_and_the_leaks(visit, library):
    page = visit(library.enumerate(EXAMPLES / "catalyst.pil"))
    expect(page.locator("#notes")).to_contain_text("of Fuel is held by Reporter")
    model = pepperdb.Model(rates="thermo", leaks=True)
    project = library.enumerate(EXAMPLES / "leaky_gate.pil", model=model)
    page = visit(project)
    expect(page.locator("#legend").get_by_text("needs a leak")).to_be_visible()
    tab(page, "Model and domains")
    for domain in project.system().domains:
        expect(page.locator("#domains")).to_contain_text(f"{domain.length} nt{domain.sequence}")
    page.fill("#search", "leak")
    leaks = [spelled(each) for each in project.condensed_reactions() if each.leak]
    assert sorted(page.locator("#leaks button").all_text_contents()) == sorted(leaks) != []


def test_the_page_of_a_library_leads_into_each_project_and_back(visit, library):
    for name in ("duplex", "catalyst"):
        library.enumerate(EXAMPLES / f"{name}.pil")
    page = visit(library)
    for project in library.projects():
        page.get_by_role("link", name=project.name, exact=True).click()
        expect(page.locator("#project h1")).to_have_text(project.name)
        expect(page.locator("#condensed .species")).to_have_count(project.status().resting_sets)
        page.go_back()


def test_names_stay_text(visit, tmp_path):
    name = "</script></title><!--<u>x</u> & $data \"'\u2028é"
    path = build(tmp_path / "odd.db", p="length a = 9\nA = a")
    # No input file could give these names.
    literal = name.replace("'", "''")
    sql(path, *(f"UPDATE {table} SET name = '{literal}'" for table in ("project", "species")))
    with pepperdb.Library(path) as library:
        page = visit(library)
        assert page.text_content("#projects tbody a") == name
        expect(page.locator("u")).to_have_count(0)
        page = visit(library.project())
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
