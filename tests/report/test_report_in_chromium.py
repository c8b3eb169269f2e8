import base64
import re

import pytest
from chromium import chromium, requests
from report_pages import HOSTILE, coarse_result
from scipy.interpolate import griddata

from bladefea.report.html.page import write_report


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    with chromium() as session:
        yield session, write_report(coarse_result(), tmp_path_factory.mktemp("page") / "report.html").as_uri()


@pytest.fixture
def browser(opened):
    """Every test ends with no console message, and no request but for the file itself."""
    session, address = opened
    session.get("about:blank")
    requests(session)
    session.get(address)
    yield session
    assert session.get_log("browser") == []
    assert requests(session) == [address]


def element(browser, id):
    return browser.find_element("id", id)


def drawn(browser):
    """The canvas, once a waiting frame is drawn."""
    return browser.execute_async_script(
        "requestAnimationFrame(() => arguments[0](document.getElementById('blade').toDataURL()))"
    )


def pointer(browser):
    """Actions that start at the middle of the canvas."""
    from selenium.webdriver import ActionChains

    browser.execute_script("document.getElementById('blade').scrollIntoView({block: 'center'})")
    return ActionChains(browser, duration=0).move_to_element(element(browser, "blade"))


def choose(browser, title):
    from selenium.webdriver.support.select import Select

    Select(element(browser, "field")).select_by_visible_text(title)


def test_the_first_screen_and_a_hostile_title(browser):
    assert browser.find_element("tag name", "h1").text == HOSTILE
    bottom = "return document.querySelector(arguments[0]).getBoundingClientRect().bottom - innerHeight"
    assert all(browser.execute_script(bottom, part) < 0 for part in ("#verdict", ".bars", "#first-map", "#warnings"))
    assert browser.execute_script("return [...document.images].every((image) => image.naturalWidth > 0)")
    assert browser.execute_script("return document.documentElement.scrollWidth <= innerWidth")
    assert base64.b64decode(browser.print_page()).startswith(b"%PDF")


def test_switching_the_field_redraws_the_blade_and_its_bar(browser):
    before = drawn(browser)
    assert element(browser, "scale-label").text.endswith("stress range [MPa]")
    choose(browser, "LC1 von Mises stress")
    assert element(browser, "scale-label").text == "LC1 von Mises stress [MPa]" and drawn(browser) != before


@pytest.mark.parametrize(
    ("title", "name"), [("LC1 von Mises stress", "LC1 von Mises"), ("Fatigue safety factor", "fatigue safety factor")]
)
def test_the_value_under_the_pointer_is_the_results(browser, title, name):
    fields = coarse_result().fields
    choose(browser, title)
    for side, depth in (("face", 0), ("back", 1)):
        browser.find_element("css selector", f"[data-view={side}]").click()
        pointer(browser).move_by_offset(3, 3).perform()
        found = re.fullmatch(rf"(\S+) .*at r/R (\S+), x/c (\S+), {side}", element(browser, "probe").text)
        value, r_R, x_c = map(float, found.groups())
        on = fields["depth"] == depth
        expected = griddata((fields["r/R"][on], fields["x/c"][on]), fields[name][on], (r_R, x_c))
        assert value == pytest.approx(expected, rel=0.05)


def test_dragging_turns_the_blade_to_its_other_side(browser):
    browser.find_element("css selector", "[data-view=face]").click()
    pointer(browser).move_by_offset(-235, 0).click_and_hold().move_by_offset(470, 0).release().perform()
    drawn(browser)
    pointer(browser).perform()
    assert element(browser, "probe").text.endswith("back")
