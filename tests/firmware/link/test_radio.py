"""The firmware's own checks, each alone: events go straight to its handler."""

from evenbolt.sim.wrench import VirtualWrench
from tools.soak.rig import run_script, script_files

SCRIPT = """
PAIRING_FAILED = 3
from wrench.link.conversation import Conversation
from wrench.link.pairing import Pairing
from wrench.link.radio import Radio
radio = Radio()
radio.saved_secrets = len(radio.secrets)
event = radio._on_event

def check(name, holds):
    print(name, bool(holds))

def trusts(known, *state):
    radio.enrolling = known
    event(28, (5,) + state)
    return radio.trusted

check("passkey", trusts(True, 1, 1, 1, 16))
event(2, (5, 0, b""))
check("trust ends with the link", not (radio.trusted or radio.enrolling))
check("unknown key", not trusts(False, 1, 1, 1, 16))
check("unencrypted", not trusts(True, 0, 1, 1, 16))
check("just works", not trusts(True, 1, 0, 1, 16))
check("short key", not trusts(True, 1, 1, 1, 15))

for radio.enrolling in (False, True):
    event(30, (1, b"pc", b"key"))
    check("keys only while enrolling", bool(event(29, (1, 0, b"pc"))) == radio.enrolling)
radio.advertise()
check("unsaved keys end with the link", event(29, (1, 0, b"pc")) is None)

class Stub:
    packets = 0
    def gap_passkey(self, *_):
        pass
    def gatts_notify(self, *_):
        self.packets += 1
        radio.trusted = False

link = radio.ble = Stub()
radio.trusted = True
conversation = Conversation(link, radio, (b"", bytes(99), 32))
for _ in range(2):
    conversation.step(time.ticks_add(time.ticks_ms(), 99), True)
check("trust before every packet", link.packets == 1)

pairing, now_ms = Pairing(radio, store), time.ticks_ms()
endings = [pairing.step(time.ticks_add(now_ms, ms)) for ms in (179_000, 181_000)]
check("three minutes", endings == [0, PAIRING_FAILED])
event(1, (5, 0, b""))
endings = [event(31, (5, 3, 0)) or pairing.step(now_ms) for _ in range(2)]
check("one guess", endings == [0, PAIRING_FAILED])
"""


def test_each_check_holds_without_the_help_of_the_stack():
    with VirtualWrench(files=script_files(SCRIPT)) as wrench:
        printed = run_script(wrench)
    assert len(printed) == 12 and [line for line in printed if not line.endswith("True")] == []
