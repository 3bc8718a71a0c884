"""Calls the firmware's own self-test and calibration code over USB, and speaks in its words."""

import json
from collections.abc import Callable
from typing import Any

from mpremote.transport import TransportExecError

from evenbolt.device.deploy.assets import texts
from evenbolt.device.deploy.usb import UsbBoard
from evenbolt.errors import OperationError

_SILENCE_S = 60


def wrench_text(key: str, *fields: object) -> str:
    """The key itself stands in for a text that only a newer firmware has."""
    return texts()["en"].get(key, key).format(*fields).replace("\xa0", " ")


def call(board: UsbBoard, code: str, on_prompt: Callable[[str], object] = str) -> dict[str, Any]:
    """The last line of JSON that `firmware.<code>` prints. Prompts are passed on as they come."""
    line = bytearray()
    answers: list[dict[str, Any]] = []

    def consume(data: bytes) -> None:
        line.extend(data)
        while b"\n" in line:
            text, _, line[:] = line.partition(b"\n")
            try:
                answer = json.loads(text)
            except ValueError:
                continue  # the chip's own log shares this port
            if isinstance(answer, dict) and "prompt" in answer:
                on_prompt(wrench_text(answer["prompt"]))
            elif isinstance(answer, dict):
                answers.append(answer)

    printed, complaint = board.transport.exec_raw(f"firmware.{code}", _SILENCE_S, consume)
    if complaint:
        raise TransportExecError(printed, complaint.decode(errors="replace"))
    if not answers:
        raise OperationError(f"the answer on {board.port} was garbled; check the cable")
    return answers[-1]
