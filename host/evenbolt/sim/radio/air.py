"""The space between virtual wrenches and PCs: Bumble's link, on the wrenches' own clock."""

import asyncio
import contextlib
import selectors
from collections.abc import Coroutine, Iterator
from typing import Any, Self, TypeVar

from bumble.keys import KeyStore, MemoryKeyStore
from bumble.link import LocalLink

from evenbolt.sim.radio.backend import AskPasskey, Pc
from evenbolt.sim.radio.peripheral import Peripheral
from evenbolt.sim.radio.stack import new_device
from evenbolt.sim.wrench import VirtualWrench

_Result = TypeVar("_Result")

FIRST_PC_ADDRESS = "F0:00:00:00:00:01"
_LONGEST_RUN_S = 3600
_SOCKET_WAIT_S = 0.004


class _Selector(selectors.DefaultSelector):
    """Where an event loop would wait, this runs the wrenches instead."""

    def __init__(self, wrenches: tuple[VirtualWrench, ...]) -> None:
        super().__init__()
        self._wrenches = wrenches
        self.when_idle: Any = None
        self._heard = False

    def select(self, timeout: float | None = None) -> list[tuple[selectors.SelectorKey, int]]:
        if timeout == 0:
            return []
        if self.when_idle:
            # Another process answers within moments; a slice for each packet would be slow.
            events = super().select(_SOCKET_WAIT_S if self._heard else 0)
            self._heard = bool(events)
            if not events:
                self.when_idle()
            return events
        first, *others = self._wrenches
        started_s = first.now_s
        first.step()
        for wrench in others:
            wrench.run(first.now_s - started_s)
        return []


class _Loop(asyncio.SelectorEventLoop):
    def __init__(self, selector: _Selector, clock: VirtualWrench) -> None:
        self._clock = clock
        super().__init__(selector)

    def time(self) -> float:
        return self._clock.now_s


class Air:
    """`run` a coroutine of the PC tool here: its timeouts pass in virtual time, as wrenches run."""

    def __init__(self, *wrenches: VirtualWrench) -> None:
        self._selector = _Selector(wrenches)
        self.loop = _Loop(self._selector, wrenches[0])
        self.link = LocalLink()  # type: ignore[no-untyped-call]
        self.peripherals = [Peripheral(wrench, self.link, self.loop) for wrench in wrenches]
        for peripheral in self.peripherals:
            self.run(peripheral.start())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self.close()

    def new_pc(
        self,
        ask_passkey: AskPasskey | None = None,
        keys: KeyStore | None = None,
        address: str = FIRST_PC_ADDRESS,
        mtu: int = 247,
    ) -> Pc:
        """Give the same `keys` and `address` again for a PC that is already paired."""
        device, _ = self.run(new_device(self.link, address, keys or MemoryKeyStore()))
        return Pc(device, ask_passkey, mtu)

    def run(self, work: Coroutine[Any, Any, _Result]) -> _Result:
        return self.loop.run_until_complete(asyncio.wait_for(work, _LONGEST_RUN_S))

    @contextlib.contextmanager
    def in_background(self) -> Iterator[None]:
        """Keep the radio and the loop's tasks going while someone else steps the wrench."""

        def observer(_: VirtualWrench) -> None:
            if not self.loop.is_running():
                self._catch_up()

        observers = self.peripherals[0].wrench.observers
        observers.append(observer)
        try:
            yield
        finally:
            observers.remove(observer)

    @contextlib.contextmanager
    def out_of_range(self, pc: Pc) -> Iterator[None]:
        controller = pc.device.host.hci_sink.sink  # type: ignore[union-attr]
        self.link.remove_controller(controller)
        try:
            yield
        finally:
            self.link.add_controller(controller)

    def _catch_up(self) -> None:
        """Do what is due, without running the wrenches."""
        self._selector.when_idle = self.loop.stop
        try:
            self.loop.run_forever()
        finally:
            self._selector.when_idle = None

    def close(self) -> None:
        for peripheral in self.peripherals:
            self.loop.create_task(peripheral.stop())
        self._catch_up()
        for task in asyncio.all_tasks(self.loop):
            task.cancel()
        self._catch_up()
        self.loop.close()
