"""Set-up, the job list and the settings, by button presses on MicroPython."""

import json

import pytest

from boltcore.bolt.threads import thread_names
from evenbolt.device.deploy.assets import texts

CATCH_STARTS = """
    from wrench.workflows import modes, saved_jobs
    started = []

    def start(wrench, job, mode=0):
        started.append(job)
        yield from ()

    saved_jobs.start_job = modes.start_job = modes.start_mode = start
"""
HEAD = "o o uuo o o  o ddo o o  o dddo"  # 17 bolts M12x1.75 at 80 N·m, up to Start


@pytest.mark.parametrize(
    ("unit", "buttons", "expected"),
    [
        (0, "o o uuo o o  o ddo o o  o dddo  o", ["M12x1.75", "", 80_000, 17]),
        (0, "o o uuo do ddo  uo uuo uuuuuo o  uo uuuuuuo  o", ["M12x1.5", "10.9", 125_000, 26]),
        (1, "o do uuo o do  o do o o  uo do  o", ["1/2-13", "SAE8", 122_024, 29]),
        (2, "o o ddddo o o  o uo o o  do ddo  o", ["M6x1", "", 11_298, 8]),
        (3, "o o uuo o o  o ddo uuo o  o dddo  o", ["M12x1.75", "", 80_415, 17]),
    ],
)
def test_setup_makes_and_saves_the_job(on_rig, unit, buttons, expected):
    printed = on_rig(
        CATCH_STARTS,
        f"""
        import json
        ui.settings.unit = {unit}
        press({buttons!r})
        assert len(started) == 1 and jobs.load_job(device.store, 0) == started[0]
        joint, count = started[0].joint(0), started[0].bolt_count
        print(json.dumps([joint.thread, joint.grade, joint.manual_torque_mnm, count]))
        """,
    )
    assert json.loads(printed) == pytest.approx(expected, abs=1)


def test_every_thread_can_be_chosen(on_rig):
    printed = on_rig("""
        press("o")
        for system in ("o", "do"):
            press(system)
            for size in range(len(w.page().names)):
                w.page().selected = size
                press("o")
                print(*(item.split()[0] for item in w.page().items))
                press("b")
            press("b")
    """)
    assert printed.split() == thread_names()


def test_going_back_keeps_the_answers_and_ends_at_home(on_rig):
    on_rig(
        CATCH_STARTS,
        f"""
        press({HEAD!r} + "b" * 7)
        assert title() == "Evenbolt"
        press({HEAD!r} + "b" * 6 + "o" * 11)
        assert started[0].name == "17×M12x1.75 80 N·m"
        """,
    )


def test_the_manual_rule_is_the_default_and_angles_come_and_go(on_rig):
    on_rig(
        CATCH_STARTS,
        f"""
        from boltcore.formats.job import RULE_MANUAL, STEP_ANGLE
        press({HEAD!r} + "do ooo  do uo oo  do ooo  b  o")
        assert (started[0].version, started[0].joint(0).rule) == (2, RULE_MANUAL)
        assert started[0].plan()[2:] == [(STEP_ANGLE, 90_000), (STEP_ANGLE, 190_000)]
        """,
    )


def test_options_reach_the_job(on_rig):
    on_rig(
        CATCH_STARTS,
        f"""
        from boltcore.formats import job as kinds
        press({HEAD!r})
        for choice in "dry_1 procedure_1 rule_3 tolerance_0 steel_1 left_hand_1".split():
            w.choose("job_options", choice[:-2], choice)
        press("o")
        job, joint = started[0], started[0].joint(0)
        assert (job.procedure, job.tolerance) == (kinds.PROCEDURE_MARK, kinds.TOLERANCE_CRITICAL)
        assert (joint.rule, joint.steel) == (kinds.RULE_EVEN, kinds.STEEL_CARBON)
        assert joint.left_hand is joint.dry is True
        """,
    )


@pytest.mark.parametrize(("buttons", "rule", "grade"), [("o ddo", 0, "10.9"), ("o o", 4, "")])
def test_the_strength_rule_says_that_it_needs_the_class_and_asks_for_it(
    on_rig, buttons, rule, grade
):
    on_rig(
        CATCH_STARTS,
        f"""
        press({HEAD!r})
        w.choose("job_options", "rule", "rule_0")
        assert title() == "Class needed"
        press({buttons!r} + "o")
        assert (started[0].joint(0).rule, started[0].joint(0).grade) == {rule, grade}
        """,
    )


def test_an_unfit_job_is_not_saved_and_keeps_its_answers(on_rig):
    on_rig("""
        press("o o ddddo o o  uo o o o  o o  o")
        assert title() == ui.text("job_unfit") and not jobs.job_names(device.store)
        press("o" * w.page()._sheets)
        assert words().split() == ["10", "×", "M6x1", "100.0\\xa0N·m"]
    """)


def test_a_number_outside_its_range_is_refused_and_back_gives_the_digit_before(on_rig):
    on_rig("""
        from wrench.ui.entry import NumberEntry
        cases = {"oo": None, "ouo": 1, "do uuuuo": 64, "do uuuuuo": None, "uo u b uoo": 21}
        for buttons, taken in cases.items():
            page = NumberEntry(ui, "", 0, 64)
            w.show(page)
            press(buttons)
            assert page.answer == taken and (pitch_hz() == cues.FAULT[0]) == (not taken)
    """)


def test_modes_get_their_inputs(on_rig):
    on_rig(
        CATCH_STARTS,
        """
        from boltcore.formats.job import RULE_GIVEN, STEP_ANGLE
        for buttons in ("o o uuuuo o o", "do oooo o uuuuuo o o  o uuo o uo", "ddo o uuuo oo uooo"):
            press("ddo" + buttons)
        plain, force, angle = [job.joint(0) for job in started]
        assert (plain.manual_torque_mnm, angle.manual_torque_mnm) == (40_000, 30_000)
        assert (force.rule, force.preload_n) == (RULE_GIVEN, 20_100)
        assert started[2].plan()[1] == (STEP_ANGLE, 190_000)
        """,
    )


def test_a_hundred_jobs_recent_first_and_delete(on_rig):
    on_rig(
        CATCH_STARTS,
        """
        for number in range(100):
            jobs.save_job(device.store, Job(f"Головка {number}", Joint("M10", "8.8", 50_000), 4))
        press("do")
        assert len(w.page().items) == 100 and w.page().items[0] == "Головка 99"
        press("uo o")
        assert started[0].name == jobs.job_names(device.store)[0] == "Головка 0"
        press("do do do o")
        assert len(w.page().items) == 100 and w.page().selected == 1
        press("o do")
        jobs.save_job(device.store, Job("From the PC", Joint("M10", "8.8", 50_000), 4))
        press("do")
        assert w.page().items[:3] == ["From the PC", "Головка 0", "Головка 98"]
        """,
    )


def first_languages():
    """A language that is added must not move the menu's rows under these tests."""
    return {code: texts()[code] for code in ("en", "uk")}


def test_settings_outlast_a_restart(on_rig):
    on_rig(
        """
        press("dddo o do  do uo  do uo")
        assert title() == "Налаштування"
        assert unpack(device.store.load("settings")) == [1, "uk", 3, 5]
        restart(device)
        assert ui.torque_text(80_000) == "8.16\\xa0кгс·м" and ui.settings.sleep_minutes == 5
        """,
        table=first_languages(),
    )


def test_settings_of_a_later_firmware_fall_back_field_by_field(on_rig):
    on_rig("""
        device.store.save("settings", pack([2, "xx", 4, 30, "new"]))
        restart(device)
        assert pack(ui.settings) == pack([2, "en", 0, 30]) and not events()
    """)


def test_another_column_is_another_language(on_rig):
    table = first_languages() | {"pl": {"language_name": "Polski", "settings": "Ustawienia"}}
    on_rig(
        """
        press("dddo o")
        assert w.page().items == ["English ✓", "Polski", "Українська"]
        press("do")
        assert title() == "Ustawienia" and ui.text("about") == "About"
        """,
        table=table,
    )


def test_pairing_is_open_only_on_its_screen(on_rig):
    on_rig("""
        w.choose("settings")
        for leave in "ob":
            w.choose("pair")
            assert device.link.pairing_state
            press(leave)
            assert not device.link.pairing_state and title() == "Settings"
        press("do o")
        assert not device.link.forgotten
        press("o do")
        assert device.link.forgotten
    """)


def test_random_presses_never_fail_and_back_always_leads_home(on_rig):
    on_rig(
        CATCH_STARTS,
        """
        import random
        random.seed(5)
        for _ in range(24):
            w.choose(random.choice(("setup", "jobs", "modes", "settings")))
            for _ in range(40):
                if title() != "Evenbolt":
                    press(random.choice("uuddoooob"))
            press("b" * 14)
            assert title() == "Evenbolt"
        """,
    )


def test_a_message_pages_both_ways_and_closes_only_from_its_last(on_rig):
    on_rig("""
        from wrench.ui.widgets import Message
        page = Message(ui, "about", "\\n".join("123456789"))
        w.show(page)
        for button, sheet in zip("uodduo", (0, 1, 2, 2, 1, 2)):
            press(button)
            assert page._sheet == sheet and not page.finished
        press("o")
        assert page.answer is True
    """)
