"""The Bluetooth link: who may connect, pairing, and when the PC gets the processor."""

from boltcore.compat import const
from boltcore.formats.records import EVENT_DAMAGED, EVENT_ERROR, Event
from wrench.link.radio import NOBODY, Radio
from wrench.modules import unload
from wrench.ticks import ticks_diff, ticks_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.device import Device
    from wrench.link.conversation import Conversation, LeftOver
    from wrench.link.pairing import Pairing

PAIRING_CLOSED = const(0)
PAIRING_OPEN = const(1)  # waiting for a PC; `passkey` appears when one asks
PAIRING_DONE = const(2)
PAIRING_FAILED = const(3)  # a wrong passkey, a PC that could not take one, or none in time
PAIRING_UNSAVED = const(4)  # done, but not in flash: power-off may end it

_STRANGER_MS = const(10_000)
_IDLE_MS = const(120_000)
# Flash and imports block for several samples, so they wait for a moment when no pull can start:
# just after a job has logged a step, before the mechanic can react, or once the wrench lies still.
_AFTER_RECORD_MS = const(100)
_UNUSED_MS = const(30_000)
_STILL_MS = const(1000)
_STILL_IN_JOB_MS = const(10_000)


def start_radio() -> "Radio | None":
    """Call this first: the stack needs memory that a grown heap would have taken."""
    try:
        return Radio()
    except (ImportError, OSError):
        return None  # the wrench works without, and syncs over USB


class Link:
    def __init__(self, radio: "Radio | None", device: "Device") -> None:
        self.radio = radio
        self.device = device
        self.name = radio.name if radio else ""
        self.passkey: int | None = None
        self.pairing_state = PAIRING_CLOSED
        self.jobs_received = 0
        self.running_job_name: str | None = None
        self._conversation: Conversation | None = None
        self._pairing: Pairing | None = None
        self._held = False
        self._left_over: LeftOver | None = None  # of a conversation that is on hold
        self._loaded_ms = self._heard_ms = self._logged_ms = ticks_ms()
        self._seen_seq = device.store.next_seq
        if radio and len(radio.secrets) > radio.saved_secrets:
            from wrench.link.pairing import save_bonds

            unload("wrench.link.pairing")
            save_bonds(radio, device.store)
            if radio.bonds_damaged:
                device.store.note_damage("bonds")
                device.log_event(Event(EVENT_DAMAGED, 0, "bonds"))

    @property
    def connected(self) -> bool:
        """A paired PC is connected."""
        return self.radio is not None and self.radio.trusted

    @property
    def busy(self) -> bool:
        """Sleeping now would cut a sync or a pairing short."""
        return self._conversation is not None or self.pairing_state == PAIRING_OPEN

    def open_pairing(self) -> None:
        self._end_pairing(PAIRING_FAILED)
        if self.radio:
            from wrench.link.pairing import Pairing

            unload("wrench.link.pairing")
            self._pairing = Pairing(self, self.radio)
            self.pairing_state = PAIRING_OPEN
            if self.connected:
                self._hang_up()

    def close_pairing(self) -> None:
        self._end_pairing(PAIRING_CLOSED)

    def forget_pcs(self) -> None:
        if self.radio:
            from wrench.link.pairing import save_bonds

            unload("wrench.link.pairing")
            self._hang_up()
            self.radio.keys_bypassed = False
            save_bonds(self.radio, self.device.store, 0)

    def hold(self, held: bool) -> None:
        """While held, the link gives its heap back, and the PC waits. Call it at rest."""
        self._held = held
        if held and self._conversation:
            self._left_over = self._conversation.close()
            self._conversation = None

    def poll(self, at_rest: bool) -> None:
        """Do one short step. Under load, do nothing: the PC waits."""
        radio = self.radio
        now_ms = ticks_ms()
        if not at_rest:
            self._loaded_ms = self._heard_ms = now_ms
            return
        store = self.device.store
        if self._seen_seq != store.next_seq:
            self._seen_seq = store.next_seq
            self._logged_ms = now_ms
        # What neither the mechanic nor a PC wants of the time goes to the store.
        unused = self.running_job_name is None and not self.busy
        store.tidy(unused and abs(ticks_diff(now_ms, self._loaded_ms)) > _UNUSED_MS)
        if radio:
            ending = self._pairing and self._pairing.step(now_ms)
            if ending:
                self._end_pairing(ending)
            if radio.ended:
                self._start_over(radio)
            elif radio.begun:
                self._offer_battery_level(radio)
            elif radio.connection == NOBODY:
                self._heard_ms = now_ms
            elif radio.trusted:
                if self.passkey is None:  # else the keys are not safe yet
                    self._converse(radio, now_ms)
            elif radio.refused or radio.passkey_action:
                self._hang_up()
            elif self._pairing:
                self._heard_ms = now_ms
            elif ticks_diff(now_ms, self._heard_ms) > _STRANGER_MS:
                self._hang_up()  # while it stays, no paired PC can connect

    def _start_over(self, radio: Radio) -> None:
        if self._conversation:
            self._conversation.close()
        self._conversation = self._left_over = None
        self._offer_battery_level(radio)
        radio.ended = False
        try:
            radio.advertise()
        except OSError:
            radio.ended = True

    def _offer_battery_level(self, radio: Radio) -> None:
        battery = self.device.battery
        radio.ble.gatts_write(radio.battery_level, bytes((battery.percent if battery else 100,)))
        radio.begun = False

    def _converse(self, radio: Radio, now_ms: int) -> None:
        still_ms = _STILL_MS if self.running_job_name is None else _STILL_IN_JOB_MS
        may_block = (
            abs(ticks_diff(now_ms, self._loaded_ms)) > still_ms
            or 0 <= ticks_diff(now_ms, self._logged_ms) < _AFTER_RECORD_MS
        )
        try:
            if self._conversation:
                if self._conversation.step(now_ms, may_block):
                    self._heard_ms = now_ms
                self._seen_seq = self.device.store.next_seq
            elif (radio.written or self._left_over) and may_block and not self._held:
                from wrench.link.conversation import Conversation

                self._conversation = Conversation(self, radio, self._left_over)
                self._left_over = None
        except Exception as error:
            # Whatever a PC sends or the stack does, the mechanic's job goes on.
            self._hang_up()
            self.device.log_event(Event(EVENT_ERROR, 0, "link: %r" % error))
        if ticks_diff(now_ms, self._heard_ms) > _IDLE_MS:
            self._hang_up()

    def _end_pairing(self, state: int) -> None:
        if self.radio and self.radio.enrolling:
            self.radio.enrolling = False
            if state not in (PAIRING_DONE, PAIRING_UNSAVED):
                self._hang_up()
        self._pairing = self.passkey = None
        self.pairing_state = state

    def _hang_up(self) -> None:
        radio = self.radio
        if radio and radio.connection != NOBODY:
            radio.trusted = False
            radio.refused = True
            try:
                radio.ble.gap_disconnect(radio.connection)
            except OSError:
                pass  # it is going already
