"""A day's work with no terminal."""

import io
import re

from PIL import Image
from playwright.sync_api import expect

from evenbolt.records.database import open_database
from tests.browser import browser, page  # noqa: F401

SLOW_MS = 60_000


def picture(width, height):
    Image.new("RGB", (width, height), "grey").save(file := io.BytesIO(), "PNG")
    return {"name": "head.png", "mimeType": "image/png", "buffer": file.getvalue()}


def test_from_a_manuals_line_to_the_customers_sheet(app, page):  # noqa: F811
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(app.url)
    page.get_by_role("button", name="Start the virtual wrench").click()

    page.get_by_role("link", name="Jobs").click()
    page.get_by_role("link", name="New job").click()
    page.get_by_label("Name", exact=True).fill("Water pump")
    page.get_by_label("The manual's line").fill("54-60 ft-lb")
    page.locator("#thread").fill("M12x1.57")
    page.get_by_label("A photo").set_input_files(picture(800, 400))
    board = page.locator(".board")
    expect(board.locator("image")).to_be_visible()
    board.click(position={"x": 100, "y": 100})
    for key in ("ArrowRight",) * 5 + ("Enter",):
        board.press(key)
    expect(page.get_by_label("Number of bolts")).to_have_value("2")
    expect(page.locator("#outlook .banner")).to_contain_text("M12x1.57")
    page.locator("#thread").fill("M12x1.75")
    expect(page.locator("#outlook")).to_contain_text("passes the wrench's check")
    page.set_viewport_size({"width": 768, "height": 1024})
    expect(page.locator("#dismiss")).to_be_visible(timeout=SLOW_MS)  # news must not cover Save
    page.get_by_role("button", name="Save the job").click(timeout=5000)

    page.get_by_label("Work order").fill("WO-7")
    page.get_by_role("button", name="Send to Evenbolt-").click(timeout=SLOW_MS)
    page.get_by_role("link", name="Have it done").click(timeout=SLOW_MS)
    page.get_by_role("button", name="mechanic do “Water pump”").click()
    expect(page.locator("#status")).to_contain_text("has done", timeout=SLOW_MS)
    expect(page.locator("article")).to_contain_text("nothing, at that sync")

    page.get_by_role("link", name="Sessions", exact=True).click()
    page.get_by_role("searchbox").fill("wo-7 pump")
    page.keyboard.press("Enter")
    expect(page.locator("tbody tr")).to_contain_text(["Simulated"])
    page.get_by_role("link", name="Water pump").click()
    page.get_by_role("link", name="Bolt 2:").press("Enter")
    expect(page.locator("#bolt-2 polyline").first).to_be_visible()
    page.get_by_label("Customer").fill("<b>Depot</b> 4")
    page.get_by_role("button", name="Save").click()

    page.get_by_role("link", name="Customer's sheet").click()
    for text in ("<b>Depot</b> 4", "WO-7", "Simulated", "2 × M12×1.75"):
        expect(page.locator("main")).to_contain_text(text)
    assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) == 1
    page.evaluate("addEventListener('beforeprint', () => (document.title = 'printing'))")
    page.get_by_role("button", name="Print").press("Enter")
    expect(page).to_have_title("printing")
    assert all(url.startswith((app.url, "data:")) for url in asked)
    with open_database() as db:
        assert db.summary().bolts == 2 and db.workshop.job(1).picture
