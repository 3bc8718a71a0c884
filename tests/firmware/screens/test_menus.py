"""Set-up, the job list and the settings, by button presses on MicroPython."""

import json

import pytest

from boltcore.bolt.threads import thread_names
from evenbolt.device.deploy.assets import texts

CATCH_STARTS = """
    started = []
    work.start_job = lambda ui, job, on_refused=None: started.append(job)
    work.start_mode = lambda ui, *arguments: started.append(arguments)
    from boltcore.formats.job import Job, Joint
    from wrench.store import jobs
    ui.home()
"""


@pytest.mark.parametrize(
    ("unit", "buttons", "expected"),
    [
        (0, "o o uuo o uuo  o ddo o o  o dddo  o", ["M12x1.75", "10.9", 80_000, 17]),
        (0, "o o o o o  o ddddo o o  o o  o", ["M10x1.5", "8.8", 60_000, 10]),
        (0, "o o uuo do uuo  uo uuo uuuuuo o  uo uuuuuuo  o", ["M12x1.5", "10.9", 125_000, 26]),
        (1, "o do uuo o uo  o do o o  uo do  o", ["1/2-13", "SAE8", 122_024, 29]),
        (2, "o o ddddo o o  o uo o o  do ddo  o", ["M6x1", "8.8", 11_298, 8]),
        (3, "o o uuo o uuo  o ddo uuo o  o dddo  o", ["M12x1.75", "10.9", 80_415, 17]),
    ],
)
def test_setup_makes_and_saves_the_job(on_rig, unit, buttons, expected):
    printed = on_rig(
        CATCH_STARTS,
        f"""
        import json
        ui.settings.unit = {unit}
        press(ui, {buttons!r})
        assert len(started) == 1 and jobs.load_job(device.store, 0) == started[0]
        joint, count = started[0].joint(0), started[0].bolt_count
        print(json.dumps([joint.thread, joint.grade, joint.manual_torque_mnm, count]))
        """,
    )
    assert json.loads(printed) == pytest.approx(expected, abs=1)


def test_every_thread_can_be_chosen(on_rig):
    printed = on_rig("""
        from wrench.screens.inputs import Inputs
        for system in ("o", "do"):
            inputs = Inputs(ui, ("system", "size", "pitch"), lambda: None, None)
            inputs.forward()
            press(ui, system)
            sizes = ui.screen
            for size in range(len(sizes.names)):
                inputs._go(1)
                ui.screen.on_pick(size)
                for pitch in range(len(ui.screen.items)):
                    inputs._go(2)
                    ui.screen.on_pick(pitch)
                    print(inputs.joint.thread)
    """)
    assert printed.split() == thread_names()


def test_going_back_keeps_the_answers_and_ends_at_home(on_rig):
    on_rig(
        CATCH_STARTS,
        """
        press(ui, "o o uuo do uuo  o ddo o o  o dddo")
        press(ui, "b" * 7)
        assert title(ui) == "Evenbolt"
        press(ui, "o o uuo do uuo  o ddo o o  o dddo" + "b" * 6 + "o" * 11)
        assert started[0].name == "17×M12x1.5 10.9 80 N·m"
        """,
    )


def test_options_reach_the_job(on_rig):
    on_rig(
        CATCH_STARTS,
        """
        press(ui, "o o uuo o uuo  o ddo o o  o dddo")
        press(ui, "do o do   do do do   do ddo do   do dddo do   do uo do   o")
        job, joint = started[0], started[0].joint(0)
        from boltcore.formats import job as kinds
        assert (job.procedure, job.tolerance) == (kinds.PROCEDURE_MARK, kinds.TOLERANCE_CRITICAL)
        assert (joint.rule, joint.steel) == (kinds.RULE_EVEN, kinds.STEEL_CARBON)
        assert joint.left_hand is True
        """,
    )


def test_an_unfit_job_is_not_saved_and_keeps_its_answers(on_rig):
    on_rig("""
        from wrench.store import jobs
        ui.home()
        press(ui, "o o ddddo o o  uo o o o  o o  o")
        assert title(ui) == ui.text("job_unfit") and not jobs.job_names(device.store)
        press(ui, "o" * ui.screen.pages)
        assert ui.screen.lines == ["10 × M6x1  8.8", "100.0\\xa0N·m"]
    """)


def test_a_number_outside_its_range_is_refused(on_rig):
    on_rig("""
        from wrench.ui.entry import NumberEntry
        for buttons, taken in (("oo", []), ("ouo", [1]), ("do uuuuo", [64]), ("do uuuuuo", [])):
            given = []
            ui.show(NumberEntry(ui, "", 0, 64, given.append, None))
            press(ui, buttons)
            assert given == taken
        assert device.pitch_hz == cues.FAULT[0]
    """)


def test_modes_get_their_inputs(on_rig):
    on_rig(
        CATCH_STARTS,
        """
        from boltcore.formats.job import RULE_GIVEN
        for buttons in ("o o uuuuo o o", "do oooo o uuuuuo o o  o uuo o uo", "ddo o uuuo oo uooo"):
            ui.home()
            press(ui, "ddo" + buttons)
        plain, force, angle = started
        assert (plain[0], plain[1].manual_torque_mnm, plain[2]) == (records.MODE_TORQUE, 40_000, 0)
        assert (force[0], force[1].rule, force[1].preload_n) == (1, RULE_GIVEN, 20_100)
        assert (angle[0], angle[1].manual_torque_mnm, angle[2]) == (3, 30_000, 190_000)
        """,
    )


def test_a_hundred_jobs_recent_first_and_delete(on_rig):
    on_rig(
        CATCH_STARTS,
        """
        for number in range(100):
            jobs.save_job(device.store, Job("Головка %d" % number, Joint("M10", "8.8", 50_000), 4))
        press(ui, "do")
        assert len(ui.screen.items) == 100 and ui.screen.items[0] == "Головка 99"
        press(ui, "uo o")
        assert started[0].name == jobs.job_names(device.store)[0] == "Головка 0"
        ui.home()
        press(ui, "do do do o")
        assert len(ui.screen.items) == 100 and ui.screen.selected == 1
        press(ui, "o do")
        jobs.save_job(device.store, Job("From the PC", Joint("M10", "8.8", 50_000), 4))
        press(ui, "do")
        assert ui.screen.items[:3] == ["From the PC", "Головка 0", "Головка 98"]
        """,
    )


def first_languages():
    """A language that is added must not move the menu's rows under these tests."""
    return {code: texts()[code] for code in ("en", "uk")}


def test_settings_outlast_a_restart(on_rig):
    on_rig(
        """
        ui.home()
        press(ui, "dddo o do  do uo  do uo")
        assert title(ui) == "Налаштування"
        assert unpack(device.store.load("settings")) == [1, "uk", 3, 5]
        ui = new_ui("en", device)
        assert ui.torque_text(80_000) == "8.16\\xa0кгс·м" and ui.settings.sleep_minutes == 5
        """,
        table=first_languages(),
    )


def test_settings_of_a_later_firmware_fall_back_field_by_field(on_rig):
    on_rig("""
        device.store.save("settings", pack([2, "xx", 4, 30, "new"]))
        ui = new_ui("en", device)
        assert pack(ui.settings) == pack([2, "en", 0, 30]) and not events(ui)
    """)


def test_another_column_is_another_language(on_rig):
    table = first_languages() | {"pl": {"language_name": "Polski", "settings": "Ustawienia"}}
    on_rig(
        """
        ui.home()
        press(ui, "dddo o")
        assert ui.screen.items == ["English ✓", "Polski", "Українська"]
        press(ui, "do")
        assert title(ui) == "Ustawienia" and ui.text("about") == "About"
        """,
        table=table,
    )


def test_pairing_is_open_only_on_its_screen(on_rig):
    on_rig("""
        ui.home()
        for leave in "ob":
            home.open_page(ui, "settings")
            press(ui, "dddo")
            assert device.link.pairing_state
            press(ui, leave)
            assert not device.link.pairing_state and title(ui) == "Settings"
        press(ui, "do o")
        assert not device.link.forgotten
        press(ui, "o do")
        assert device.link.forgotten
    """)


def test_menus_leave_the_heap_when_home_returns(on_rig):
    on_rig("""
        import sys
        for page in ("setup", "jobs", "modes", "settings"):
            home.open_page(ui, page)
            press(ui, "uo")
        ui.home()
        loaded = [name[15:] for name in sys.modules if name.startswith("wrench.screens.")]
        assert loaded == ["widgets"]
    """)


def test_random_presses_never_fail_and_back_always_leads_home(on_rig):
    on_rig(
        CATCH_STARTS,
        """
        import random
        random.seed(5)
        work.start_job = work.start_mode = lambda ui, *arguments: ui.home()
        for _ in range(60):
            home.open_page(ui, random.choice(("setup", "jobs", "modes", "settings")))
            for _ in range(40):
                if getattr(ui.screen, "title", "") == "Evenbolt":
                    break
                press(ui, random.choice("uuddoooob"))
            press(ui, "b" * 14)
            assert title(ui) == "Evenbolt"
        """,
    )


def test_back_returns_to_the_digit_before(on_rig):
    on_rig("""
        from wrench.ui.entry import NumberEntry
        given = []
        ui.show(NumberEntry(ui, "", 0, 64, given.append, None))
        press(ui, "uo u b uoo")
        assert given == [21]
    """)


def test_a_message_pages_both_ways_and_closes_only_from_its_last(on_rig):
    on_rig("""
        from wrench.ui.widgets import Message
        closed = []
        ui.show(Message(ui, "", "\\n".join("123456789"), lambda: closed.append(1)))
        for button, page in zip("uodduo", (0, 1, 2, 2, 1, 2)):
            press(ui, button)
            assert ui.screen.page == page and not closed
        press(ui, "o")
        assert closed
    """)
