"""What `evenbolt flash` calls through the raw REPL, in the firmware that it is replacing."""

from wrench.store import Store, StoreFull
from wrench.store.rotation import make_room


def drop_synced(size_bytes: int) -> None:
    """Making room also drops unsynced traces beyond the latest, so a PC must have everything."""
    store = Store()
    try:
        if not store.unsynced:
            make_room(store, size_bytes)
    except StoreFull:
        pass
