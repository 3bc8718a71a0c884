"""`evenbolt scan`."""

from typing import TYPE_CHECKING

from evenbolt.cli.common import JsonFlag, example, new_app, print_json, print_table

if TYPE_CHECKING:
    from evenbolt.device.link.ble import Found

app = new_app()


async def _scan() -> "tuple[list[Found], bool]":
    from evenbolt.device.link import ble
    from evenbolt.sim import adapters

    async with adapters.open_adapter() as adapter:
        return await ble.scan(adapter), adapter.simulated


@app.command(epilog=example("evenbolt scan"))
def scan(as_json: JsonFlag = False) -> None:
    """List the wrenches in Bluetooth range, nearest first."""
    import asyncio

    found, simulated = asyncio.run(_scan())
    rows = [(wrench.name, wrench.device.address, wrench.rssi_dbm) for wrench in found]
    if as_json:
        wrenches = [
            {"name": name, "address": address, "rssi_dbm": rssi_dbm, "simulated": simulated}
            for name, address, rssi_dbm in rows
        ]
        print_json({"wrenches": wrenches})
    elif rows:
        print_table(("Wrench", "Address", "Signal, dBm"), rows, left=(0, 1))
    else:
        print("No wrench in range. Wake it with its OK button, and bring it nearer.")
