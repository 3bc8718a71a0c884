"""The Bluetooth link: who may connect, pairing, and when the PC gets the processor."""

from boltcore.compat import const
from boltcore.formats.records import EVENT_DAMAGED, EVENT_ERROR, Event
from wrench.drivers.ticks import ticks_diff, ticks_ms
from wrench.link.conversation import Conversation
from wrench.link.endpoint import Endpoint
from wrench.link.pairing import (
    PAIRING_CLOSED,
    PAIRING_DONE,
    PAIRING_FAILED,
    PAIRING_OPEN,
    PAIRING_UNSAVED,
    Pairing,
    save_bonds,
)
from wrench.link.radio import NOBODY, Radio
from wrench.store.store import Store

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from wrench.drivers.battery import Battery
    from wrench.link.conversation import LeftOver

_STRANGER_MS = const(10_000)
_IDLE_MS = const(120_000)
# Flash and imports block for several samples, so they wait for a moment when no pull can start:
# just after a task's first page, before the mechanic can react, or once the wrench lies still.
# If a pull is expected, its instruction is first withdrawn, and that only after a long pause.
_TURN_MS = const(100)
_STILL_MS = const(1000)
_PAUSE_MS = const(20_000)
_NOTICED_MS = const(700)
# After a step that missed a sample, the gauge needs several to tell a pull from a spike.
_SAMPLE_MS = const(10)
_LOOK_MS = const(60)


class Link(Endpoint):
    def __init__(
        self,
        radio: "Radio | None",
        store: Store,
        board: "dict[str, Any]",
        battery: "Battery | None",
    ) -> None:
        super().__init__(store, board)
        self.radio = radio
        self._battery = battery
        self.name = radio.name if radio else ""
        self.passkey: int | None = None
        self.pairing_state = PAIRING_CLOSED
        self._conversation: Conversation | None = None
        self._pairing: Pairing | None = None
        self.pausing = False  # a PC has the wrench for a moment: show that, not the instruction
        self._held = False
        self._left_over: LeftOver | None = None  # of a conversation that is on hold
        self._loaded_ms = self._heard_ms = self._turn_ms = ticks_ms()
        self._invited_ms = self._blocked_ms = self._loaded_ms
        if radio and len(radio.secrets) > radio.saved_secrets:
            save_bonds(radio, store)
            if radio.bonds_damaged:
                store.note_damage("bonds")
                store.log_event(Event(EVENT_DAMAGED, 0, "bonds"))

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
            self._pairing = Pairing(self.radio, self.store)
            self.pairing_state = PAIRING_OPEN
            if self.connected:
                self._hang_up()

    def close_pairing(self) -> None:
        self._end_pairing(PAIRING_CLOSED)

    def forget_pcs(self) -> None:
        if self.radio:
            self._hang_up()
            self.radio.keys_bypassed = False
            save_bonds(self.radio, self.store, 0)

    def hold(self, held: bool) -> None:
        """While held, the link gives its heap back, and the PC waits. Call it at rest."""
        self._held = held
        if held and self._conversation:
            self._left_over = self._conversation.close()
            self._conversation = None

    def take_turn(self) -> None:
        """No pull can start for a moment, so the link may block."""
        self._turn_ms = ticks_ms()

    def poll(self, at_rest: bool) -> None:
        """Do one short step. Under load, do nothing: the PC waits."""
        radio = self.radio
        now_ms = ticks_ms()
        self.pausing = False
        if not at_rest:
            self._loaded_ms = self._heard_ms = now_ms
            return
        if radio:
            if self._pairing:
                ending = self._pairing.step(now_ms)
                self.passkey = self._pairing.passkey
                if ending:
                    self._end_pairing(ending)
            if radio.ended:
                self._start_over(radio)
            elif radio.begun:
                if self.expects_pull():
                    self._loaded_ms = now_ms  # the pause counts from when the PC began to wait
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
        battery = self._battery
        radio.ble.gatts_write(radio.battery_level, bytes((battery.percent if battery else 100,)))
        radio.begun = False

    def _may_block(self, radio: Radio, now_ms: int) -> bool:
        still_ms = abs(ticks_diff(now_ms, self._loaded_ms))
        if not self.expects_pull():
            return still_ms > _STILL_MS
        asked = radio.written or ticks_diff(now_ms, self._heard_ms) < _STILL_MS
        self.pausing = still_ms > _PAUSE_MS and (asked or bool(self._left_over)) and not self._held
        if not self.pausing:
            self._invited_ms = now_ms
            return 0 <= ticks_diff(now_ms, self._turn_ms) < _TURN_MS
        noticed = abs(ticks_diff(now_ms, self._invited_ms)) > _NOTICED_MS
        return noticed and abs(ticks_diff(now_ms, self._blocked_ms)) > _LOOK_MS

    def _converse(self, radio: Radio, now_ms: int) -> None:
        may_block = self._may_block(radio, now_ms)
        try:
            if self._conversation:
                if self._conversation.step(now_ms, may_block):
                    self._heard_ms = now_ms
            elif (radio.written or self._left_over) and may_block and not self._held:
                self._conversation = Conversation(self, radio, self._left_over)
                self._left_over = None
        except Exception as error:
            # Whatever a PC sends or the stack does, the mechanic's job goes on.
            self._hang_up()
            self.store.log_event(Event(EVENT_ERROR, 0, "link: %r" % error))
        if ticks_diff(ticks_ms(), now_ms) > _SAMPLE_MS:
            self._blocked_ms = ticks_ms()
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
