"""The page in headless Chromium. Virtual time moves only when the test moves it."""

import base64
import json
import subprocess
import sys
import threading

import pytest

from evenbolt.sim.parts.display import pixels
from tests.browser import browser, page  # noqa: F401

newcomer = pytest.importorskip("tools.virtual_wrench.newcomer", reason="no Playwright")

LISTEN = """
    window.pitches = new Set();
    window.volumes = new Set();
    for (const [name, heard] of [["setValueAtTime", pitches], ["setTargetAtTime", volumes]]) {
        const original = AudioParam.prototype[name];
        AudioParam.prototype[name] = function (value, ...rest) {
            heard.add(value);
            return original.call(this, value, ...rest);
        };
    }
"""
LIT_PIXELS = """canvas => [...canvas.getContext("2d").getImageData(0, 0, 128, 64).data]
    .filter((_, at) => at % 4 == 3).map(alpha => +(alpha > 0))"""


def sync_from_another_process(visitor):
    over = threading.Event()
    running = visitor.thread.submit(visitor.workshop.run, over.is_set)
    try:
        command = [sys.executable, "-m", "evenbolt", "sync"]
        return subprocess.run(command, capture_output=True, text=True, timeout=120)
    finally:
        over.set()
        running.result()


def test_a_newcomer_probes_and_tightens_a_bolt_and_the_record_arrives(page, evenbolt):  # noqa: F811
    page.add_init_script(LISTEN)
    with newcomer.visit(page, seed=1) as visitor:
        visitor.follow_hints(until="^Done")
        assert sum(hint.startswith("Probe") for hint in visitor.hints) >= 2
        assert "Stop. Let go!" in visitor.hints and "Follow the display" not in visitor.hints
        assert {2000, 3000} <= set(page.evaluate("[...pitches]"))
        assert page.evaluate("volumes.has(0) && Math.max(...volumes) > 0")
        rows = pixels(base64.b64decode(visitor.view["frame"]))
        assert page.eval_on_selector("#display", LIT_PIXELS) == [dot for row in rows for dot in row]

        true_n = visitor.workshop.bench.stand.head.bolts[0].force_n
        assert page.text_content(".force") == ""
        page.keyboard.press("t")
        assert float(page.text_content(".force")) == pytest.approx(true_n / 1000, abs=0.06)

        page.goto("about:blank")  # leaves the PC's time to the radio
        synced = sync_from_another_process(visitor)
        assert synced.returncode == 0, synced.stderr

    (bolt,) = json.loads(evenbolt("export", "--format", "json").out)["bolts"]
    assert (bolt["job"], bolt["status"], bolt["simulated"]) == ("First bolt", "ok", True)
    assert 0.6 < bolt["ratio"] < 0.9
    assert bolt["torque_nm"] == pytest.approx(bolt["target_nm"], rel=0.05)
    assert true_n == pytest.approx(bolt["target_preload_n"], rel=0.08)


def test_the_hints_lead_through_a_calibrations_first_load_and_a_refusal(page):  # noqa: F811
    with newcomer.visit(page, seed=1) as visitor:
        for key in (*["ArrowDown"] * 4, "Enter"):
            visitor.press(key)
        visitor.follow_hints(until="^Apply 120 N·m")
        assert {"Press ▼ for Torque tester", "Apply 40 N·m"} <= set(visitor.hints)
        visitor.press("Enter")  # with the first load still on
        visitor.follow_hints(until="^Read the display")
        assert visitor.view["screen"]["text"].startswith("Not accepted")


def test_the_mouse_works_it_on_a_narrow_screen_and_a_closed_tab_lets_go(page, browser):  # noqa: F811
    page.set_viewport_size({"width": 320, "height": 700})
    with newcomer.visit(page, seed=1, board_name="esp32") as visitor:

        def click(selector, commands=1):
            with visitor.sending(commands):
                page.click(selector)
            visitor.wait(0.5)

        click("#down", commands=2)
        assert visitor.view["screen"]["selected"] == "Saved jobs"
        assert page.is_visible("#led") and not page.is_visible("#motor")
        for drawer in page.locator("summary").all():
            drawer.click()
        assert page.evaluate("document.documentElement.scrollWidth") == 320
        click("[name=spikes]")
        assert visitor.view["faults"] == ["spikes"]
        click("#mend")
        assert not page.is_checked("[name=spikes]")
        click("#tight-head")

        other_tab = browser.new_page()
        other_tab.goto(visitor.workshop.server.url)
        newcomer.wait_for(lambda: len(visitor.workshop.server.pages) == 2)
        visitor.wait(0.1)
        with visitor.sending():
            other_tab.hover("#handle")
            other_tab.mouse.down()
            other_tab.mouse.move(0, 200)
        visitor.wait(1)
        assert visitor.view["torque_nm"] < -10
        assert visitor.hint.startswith("Let go")  # nothing has asked for this pull
        other_tab.close()
        newcomer.wait_for(lambda: visitor.wait(0.02) or not visitor.view["pulling"])
        visitor.wait(1)
        assert (visitor.view["pulling"], visitor.view["torque_nm"]) == (0, 0)

        click("#power")
        assert visitor.hint == "The power is off"
    page.wait_for_selector("main[inert]")
    assert page.inner_text("#hint-do") == "The virtual wrench has stopped"
