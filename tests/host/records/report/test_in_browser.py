"""The report as a customer meets it: on a desktop, on a phone, and on paper."""

import re

import pytest

from evenbolt.records.database import open_database
from evenbolt.records.report import write_customer_sheet, write_report
from tests.browser import browser, page  # noqa: F401
from tests.workshop import store, stretch_job, troubled_job
from tools.bench.made_up_log import MadeUpLog, head_job

# ruff: noqa: F811

MARKUP = "</title><script>alert(1)</script><img src=x> \"q\" 'q' &amp; " + "W" * 90
A4_TEXT_WIDTH_PX = 688

_PROBLEMS = """() => {
  const shown = s => [...document.querySelectorAll(s)].filter(e => e.getClientRects().length);
  const width = document.documentElement.clientWidth, problems = [];
  for (const e of shown("main *")) {
    if (e.getBoundingClientRect().right > width + 1) problems.push("sticks out: " + e.outerHTML);
  }
  for (const e of shown("td, th, dd")) {
    if (e.scrollWidth > e.clientWidth + 1) problems.push("overflows: " + e.outerHTML);
  }
  const boxes = shown(".map .mark").map(e => e.getBoundingClientRect());
  boxes.forEach((a, i) => boxes.slice(i + 1).forEach(b => {
    if (a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom)
      problems.push("bolts overlap");
  }));
  for (const e of shown(".map text")) {
    if (parseFloat(getComputedStyle(e).fontSize) * e.getScreenCTM().a < 8.5)
      problems.push("too small to read: " + e.outerHTML);
  }
  return problems.slice(0, 3).map(text => text.slice(0, 200));
}"""


def open_report(page, tmp_path, bolts, language, text="Depot 4"):
    log = MadeUpLog()
    log.whole_job(head_job(bolts, text), traced=True)
    if bolts == 17:
        troubled_job(log, traced=True)
    store(log, simulated=True)
    with open_database() as db:
        for summary in list(db.sessions()):
            db.annotate(summary.id, text, text, text)
        write_report(db, None, tmp_path / "report.html", language)
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto((tmp_path / "report.html").as_uri())
    assert len(requests) == 1


@pytest.mark.parametrize(
    ("bolts", "language", "most_pages"), [(1, "en", 2), (17, "uk", 5), (64, "en", 8)]
)
def test_it_fits_a_desktop_a_phone_and_a4(page, tmp_path, bolts, language, most_pages):
    open_report(page, tmp_path, bolts, language)
    for width, media in (
        (1280, "screen"),
        (800, "screen"),
        (360, "screen"),
        (A4_TEXT_WIDTH_PX, "print"),
    ):
        page.set_viewport_size({"width": width, "height": 700})
        page.emulate_media(media=media)
        assert page.evaluate(_PROBLEMS) == [], width
        assert page.locator("#verdict").bounding_box()["y"] < 200
        assert page.locator(".map .mark:visible").count() == (2 * bolts if bolts > 1 else 0)
        assert page.locator("#measurements tbody tr:visible").count() == bolts
        assert page.locator(".trace:visible").count() == bolts
    sizes = re.findall(rb"/MediaBox \[0 0 (\d+)\S* (\d+)", page.pdf(prefer_css_page_size=True))
    assert 1 <= len(sizes) <= most_pages
    assert all(abs(int(w) - 595) <= 1 and abs(int(h) - 842) <= 1 for w, h in sizes)


def test_the_maps_grades_differ_without_colour(page, tmp_path):
    open_report(page, tmp_path, 17, "en")
    marks = page.locator(".legend .mark").evaluate_all(
        "marks => marks.map(e => [e.getAttribute('d') || e.tagName, getComputedStyle(e).fill,"
        " getComputedStyle(e).strokeDasharray])"
    )
    assert len(marks) == 7

    def grey(fill):
        red, green, blue = map(int, re.findall(r"\d+", fill))
        return 0.3 * red + 0.59 * green + 0.11 * blue

    for at, (shape, fill, dashes) in enumerate(marks):
        for other_shape, other_fill, other_dashes in marks[at + 1 :]:
            alike = (shape, dashes) == (other_shape, other_dashes)
            assert not alike or abs(grey(fill) - grey(other_fill)) > 70


def test_markup_in_names_and_notes_stays_text(page, tmp_path):
    page.set_viewport_size({"width": 360, "height": 700})
    open_report(page, tmp_path, 2, "en", MARKUP)
    assert page.locator("script, img").count() == 0
    assert page.locator("h1").inner_text() == MARKUP
    assert page.locator("dd").all_inner_texts().count(MARKUP) == 3
    assert page.evaluate(_PROBLEMS) == []


def test_the_customers_sheet_for_17_bolts_is_one_page_whatever_happened(page, tmp_path):
    (log := MadeUpLog()).whole_job(head_job())
    troubled_job(log)
    stretch_job(log)
    store(log, simulated=True)
    with open_database() as db:
        db.workshop.change_settings(name="Майстерня " * 8, contact="вул. Вокзальна, 12; " * 10)
        for number, language, note in ((1, "en", ""), (2, "uk", "Примітка. " * 60), (3, "uk", "А")):
            db.annotate(number, "Автобаза № 4, Вінниця", "ZIL-4471", note)
            write_customer_sheet(db, number, tmp_path / "sheet.html", language)
            page.goto((tmp_path / "sheet.html").as_uri())
            assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) == 1
