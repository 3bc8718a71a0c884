"""What `evenbolt flash` calls through the raw REPL, in the firmware that it is replacing."""

from wrench.store import Store, StoreFull
from wrench.store.rotation import BLOCK_BYTES, KEPT_TRACES, make_room, miscounted_blocks


def drop_synced(size_bytes: int) -> None:
    """Until `os.statvfs` shows this much free, as far as synced entries allow."""
    store = Store()
    try:
        # With more unsynced entries, making room could drop traces that no PC has.
        if store.unsynced < KEPT_TRACES:
            make_room(store, size_bytes + miscounted_blocks() * BLOCK_BYTES)
    except StoreFull:
        pass
