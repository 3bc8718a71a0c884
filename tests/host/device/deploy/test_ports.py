from types import SimpleNamespace

import pytest

from evenbolt.device.deploy import ports
from evenbolt.errors import OperationError

ESPRESSIF = 0x303A


def listed(monkeypatch, *entries):
    fields = ("device", "vid", "serial_number", "location")
    padded = [(*entry, None, None)[:4] for entry in entries]
    found = [SimpleNamespace(**dict(zip(fields, entry, strict=True))) for entry in padded]
    monkeypatch.setattr(ports.list_ports, "comports", lambda: found)
    monkeypatch.setattr(ports, "_LEAVE_S", 0)
    monkeypatch.setattr(ports, "_RETURN_S", 0)


def test_the_port_is_found_among_others(monkeypatch):
    listed(monkeypatch, ("built_in", None), ("modem", 0x1199), ("wrench", ESPRESSIF))
    assert ports.find_port() == "wrench"


@pytest.mark.parametrize(
    ("entries", "cause"),
    [
        ([("built_in", None)], "no USB serial port"),
        ([("a", ESPRESSIF), ("b", 0x10C4)], "(a, b); use --port"),
    ],
)
def test_no_port_or_several(evenbolt, monkeypatch, entries, cause):
    listed(monkeypatch, *entries)
    outcome = evenbolt("flash", "--board", "esp32")
    assert (outcome.status, cause in outcome.err) == (1, True)


@pytest.mark.parametrize(
    "same", [("COM7", ESPRESSIF, "A0:B1:C2:D3:E4:F5", None), ("COM7", ESPRESSIF, "0", "1-2:x.1")]
)
def test_a_port_is_followed_by_its_chip_or_socket_and_never_to_another_board(monkeypatch, same):
    listed(monkeypatch, ("COM5", ESPRESSIF, "a0b1c2d3e4f50000", "1-2:x.0"))
    port = ports.Port("com5")
    other = ("COM5", ESPRESSIF, "11:22:33:44:55:66", "1-3:x.0")
    listed(monkeypatch, other)
    with pytest.raises(OperationError, match="has not returned"):
        port.follow()
    listed(monkeypatch, other, same)
    port.follow()
    assert port.name == "COM7"
