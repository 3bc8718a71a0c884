import re
from xml.etree import ElementTree

import pytest

from evenbolt.jobs import load_job

HEAD = ("--thread", "M12", "--class", "10.9", "--torque", "80", "--bolts", "4")


@pytest.fixture
def file(tmp_path):
    return tmp_path / "head.toml"


def test_new_writes_what_was_asked(evenbolt, file):
    more = ("--order", "1,3,2,4", "--preload", "30000", "--work-order", "7", "--json")
    assert evenbolt("job", "new", file, *HEAD, *more).json["order"] == [1, 3, 2, 4]
    job = load_job(file)
    assert (job.name, job.work_order, job.order) == ("head", "7", [0, 2, 1, 3])
    assert (job.joints[0].manual_torque_mnm, job.joints[0].preload_n) == (80_000, 30_000)


def test_new_takes_a_manuals_line_and_needs_no_class(evenbolt, file):
    line = "15 ft-lb, 29 ft-lb, then 90°, then 90°"
    made = evenbolt("job", "new", file, "--thread", "M11x1.5", "--bolts", 4, "--stages", line)
    assert made.status == 0
    (group,) = evenbolt("job", "check", file, "--json").json["groups"]
    assert (group["rule"], group["steps"]) == ("manual", ["20.3", "39.3", "90°", "90°"])


def test_the_commented_keys_are_real(evenbolt, file):
    evenbolt("job", "new", file, *HEAD)
    text = file.read_text("utf-8")
    hints = re.findall(r"# (\w+ = .*)", text)
    assert len(hints) > 10
    for hint in hints:
        if not hint.startswith("positions"):
            file.write_text(text + hint, "utf-8")
            assert load_job(file).bolt_count == 4


def test_new_loses_nothing(evenbolt, file):
    assert "--bolts: missing" in evenbolt("job", "new", file, *HEAD[:6]).err
    assert "--torque: missing" in evenbolt("job", "new", file, *HEAD[:4], *HEAD[6:]).err
    assert not file.exists()
    file.write_text("mine")
    assert evenbolt("job", "new", file, *HEAD).status == 2
    assert file.read_text() == "mine"
    assert evenbolt("job", "new", file, *HEAD, "--force").status == 0
    assert evenbolt("job", "preview", file, "--out", file).status == 2
    assert load_job(file).bolt_count == 4


def test_check_against_a_board(evenbolt, file):
    evenbolt("job", "new", file, *HEAD, "--thread", "M20", "--torque", "400")
    assert evenbolt("job", "check", file, "--json").json["warnings"] == []
    outcome = evenbolt("job", "check", file, "--board", "esp32")
    assert outcome.status == 2
    assert "use a larger wrench" in outcome.err


def test_check_warns_of_sound_bolts_that_will_get_no_target(evenbolt, file):
    evenbolt("job", "new", file, *HEAD, "--max-deviation", "30%", "--rule", "strength")
    (warning,) = evenbolt("job", "check", file, "--json").json["warnings"]
    assert "friction 0.19 to 0.21 will get no target" in warning


@pytest.mark.parametrize(("count", "order"), [(1, "spiral"), (64, "spiral"), (64, "cross")])
def test_both_maps_show_every_bolt_and_say_that_they_are_examples(evenbolt, file, count, order):
    name = "<b>[red]&"
    evenbolt("job", "new", file, *HEAD, "--bolts", count, "--order", order, "--name", name)
    shown = evenbolt("job", "preview", file, "--out", file.with_suffix(".svg")).out
    drawn = shown.split("\n", 2)[2].partition("Order:")[0]
    assert sorted(map(int, drawn.split())) == list(range(1, count + 1))
    texts = list(ElementTree.parse(file.with_suffix(".svg")).getroot().itertext())
    assert {name, *map(str, range(1, count + 1))} <= set(texts)
    for text in (shown, "".join(texts)):
        assert name in text
        assert "an example, not a manufacturer's" in text


def test_send_hands_only_a_checked_job_to_the_link(evenbolt, file, monkeypatch):
    sent = []

    def send_job(job, **how):
        sent.append((job, how))
        return "Wrench 1"

    monkeypatch.setattr("evenbolt.cli.sending.send_job", send_job)
    evenbolt("job", "new", file, *HEAD)
    assert evenbolt("job", "send", file, "--port", "COM9", "--json").json["wrench"] == "Wrench 1"
    assert sent == [(load_job(file), {"wrench": None, "usb": True, "port": "COM9"})]
    file.write_text(file.read_text("utf-8").replace("80 Nm", "800 Nm"), "utf-8")
    assert evenbolt("job", "send", file).status == 2
    assert len(sent) == 1


def test_new_takes_every_joint_option(evenbolt, tmp_path):
    path, kind = tmp_path / "j.toml", ("--thread", "M12", "--class", "10.9", "--torque", 80)
    more = ("--strength-factor", "0,45", "--prevailing-torque", 3, "--max-uncertainty", 12)
    assert not evenbolt("job", "new", path, *kind, "--bolts", 2, *more).status
    joint = load_job(path).joints[0]
    assert (joint.strength_ppm, joint.prevailing_mnm) == (450_000, 3000)
    assert joint.max_uncertainty_ppm == 120_000
    assert evenbolt("job", "new", path, *kind, "--bolts", 2, "--into-yield", "--force").status == 2


def test_a_name_that_a_guessed_code_page_may_have_garbled_is_shown(evenbolt, tmp_path):
    path = tmp_path / "j.toml"
    text = 'name = "Głowica"\nthread = "M12"\nclass = "10.9"\nmanual_torque = 80\nbolts = 2\n'
    path.write_bytes(text.encode("cp1250"))
    assert "read as cp1252, it says 'G³owica'" in evenbolt("job", "check", path, "--json").err
    path.write_bytes(text.encode())
    assert not evenbolt("job", "check", path).err


def test_letters_that_the_wrench_cannot_show_get_a_warning(evenbolt, tmp_path):
    joint = ("--thread", "M12", "--class", "10.9", "--torque", "80", "--bolts", "2")
    made = evenbolt("job", "new", tmp_path / "j.toml", "--name", "Кришка Ω", *joint, "--json")
    assert made.json["warnings"] == ["the wrench shows these letters of the name as boxes: Ω"]
