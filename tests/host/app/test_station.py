"""The links, against a virtual wrench with the real firmware."""

import time

import pytest

from evenbolt.app.troubles import describe
from evenbolt.records.database import open_database
from evenbolt.records.report.wording import Wording, texts
from evenbolt.sim.marker import keys_path
from evenbolt.sim.radio import pairing
from evenbolt.sim.usb import UsbPort
from evenbolt.sim.web.bench import Bench
from evenbolt.sim.wrench import VirtualWrench
from tools.bench.full_log import log_files
from tools.bench.made_up_log import head_job

SAY = Wording("en", texts("evenbolt.app"))


def until(found):
    deadline = time.monotonic() + 60
    while not (value := found()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return value


def outcome(station):
    until(lambda: not station.status.activities)
    notice = station.status.notice
    return describe(notice.error, SAY, notice.name).text if notice.error else notice.key


def test_a_lost_pairing_is_made_again_with_the_passkey(app, monkeypatch):
    station, orders, shown = app.workplace.station, [], []
    plain_step = Bench.step

    def with_a_user(bench):
        if orders:
            shown.append(orders.pop()(bench.wrench))
        return plain_step(bench)

    monkeypatch.setattr(Bench, "step", with_a_user)
    station.start_virtual()
    assert outcome(station) == "virtual_started"
    (target,) = station.targets()
    with open_database() as db:
        assert db.wrench_states()[0].synced

    keys_path().unlink()
    station.sync(target.key)
    assert "does not accept this PC" in outcome(station)
    orders.append(pairing.open_pairing)
    until(lambda: shown)
    station.pair(target.key)
    until(lambda: station.passkeys or not station.status.activities)
    assert station.passkeys, station.status.notice
    while not shown[-1]:
        orders.append(pairing.passkey_shown)
        until(lambda: not orders)
        time.sleep(0.1)
    station.passkeys.put(shown[-1])
    assert outcome(station) == "paired"

    station.stop_virtual()
    assert outcome(station) == "virtual_stopped" and not station.targets()
    station.sync(target.key)
    assert "out of reach" in outcome(station)


def test_a_cable_syncs_and_sends_and_its_loss_gets_a_sentence(app, monkeypatch):
    station = app.workplace.station
    with VirtualWrench(files=log_files(3, 1)) as wrench, UsbPort(wrench) as port:
        monkeypatch.setattr("evenbolt.app.links.likely_ports", lambda: [port.url])
        (target,) = until(station.targets)
        station.sync(target.key)
        assert outcome(station) == "synced_new"
        station.send(target.key, head_job())
        assert outcome(station) == "sent"
    station.sync(target.key)
    assert "Nothing is lost. Wake it, check the cable" in outcome(station)


@pytest.mark.parametrize(("system", "says"), [("win32", "install WSL"), ("linux", "[sim] extra")])
def test_without_the_simulator_one_sentence_says_how_to_get_it(app, monkeypatch, system, says):
    monkeypatch.setattr("evenbolt.sim.available._PACKAGES", ("not_installed",))
    monkeypatch.setattr("sys.platform", system)
    app.workplace.station.start_virtual()
    assert says in outcome(app.workplace.station)
