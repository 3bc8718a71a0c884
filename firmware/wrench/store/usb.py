"""What `evenbolt flash` calls through the raw REPL."""

from wrench.store.store import Store
from wrench.store.upkeep import BLOCK_BYTES, upkeep


def drop_synced(size_bytes: int) -> None:
    """Until `os.statvfs` shows this much free, as far as synced entries allow."""
    upkeep(Store(), size_bytes // BLOCK_BYTES + 1, synced_only=True)


def open_store() -> None:
    """Carry an older log over now, so that the first power-on need not."""
    Store()
