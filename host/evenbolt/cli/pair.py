"""`evenbolt pair`."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from evenbolt.cli.common import JsonFlag, example, new_app, plain, print_json

if TYPE_CHECKING:
    from evenbolt.device.link.ble import Found

app = new_app()


async def _pair(wanted: str | None) -> "Found":
    from evenbolt.device.link import ble, nearby
    from evenbolt.sim import adapters

    async with adapters.open_adapter(wanted) as adapter:
        wrench = await nearby.find_one(adapter, wanted)
        print(f"Pairing with {plain(wrench.name)}. Type its passkey when asked.", file=sys.stderr)
        await ble.pair(adapter, wrench)
        return wrench


@app.command(epilog=example("evenbolt pair", "evenbolt pair --wrench Evenbolt-3F2A"))
def pair(
    wrench: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Which wrench, when several are in range."),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Pair this PC with a wrench. On the wrench, first choose Settings, Pair a PC."""
    import asyncio

    found = asyncio.run(_pair(wrench))
    if as_json:
        print_json({"name": found.name, "address": found.device.address})
    else:
        print(f"Paired with {plain(found.name)}. 'evenbolt sync' collects its records.")
