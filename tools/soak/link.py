"""A sync whose link drops at any one message."""

import tempfile
from pathlib import Path

from evenbolt.device.link.client import LinkError
from evenbolt.records.database import open_database
from tools.bench.full_log import log_files
from tools.soak.rig import Paired, rows_of

# MTU, and whether the wrench is short of notification buffers.
CONDITIONS = [(mtu, short) for mtu in (23, 247) for short in (False, True)]


def cut_link(message: int | None, mtu: int, short_of_buffers: bool) -> int:
    """Cut, sync again and compare. Returns how many messages got through before the cut."""
    with (
        Paired(log_files(3, 1), mtu, faults=["ble-buffers-full"] * short_of_buffers) as bench,
        tempfile.TemporaryDirectory() as folder,
        open_database(Path(folder, "soak.db")) as db,
    ):
        bench.radio.cut_at = message
        try:
            bench.sync(db)
            assert message is None, "the sync ended before the cut"
        except LinkError:
            assert message is not None
        messages = len(bench.radio.traffic)
        hello = bench.talk(lambda client: client.hello())
        log = f"virtual-{hello.wrench_id}", hello.log_id
        held = {entry.seq for entry in db.entries(*log)}
        acknowledged = {row[0] for row in bench.rows() if row[0] <= hello.synced_seq}
        assert acknowledged <= held, "acknowledged, but not committed"

        synced = bench.sync(db)
        assert rows_of(db, synced) == bench.rows(), "the database differs from the log"
        assert not db.damaged(*log), "a cut was taken for damage"
        assert "Traceback" not in bench.wrench.console, bench.wrench.console
        return messages
