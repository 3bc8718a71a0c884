"""What `evenbolt flash` calls through the raw REPL."""

from wrench.store.log import BYTES_A_BLOCK
from wrench.store.store import Store
from wrench.store.upkeep import upkeep


def drop_synced(size_bytes: int) -> None:
    """Until `os.statvfs` shows this much free, as far as synced entries allow."""
    upkeep(Store(), True, size_bytes // BYTES_A_BLOCK + 1, synced_only=True)


def open_store() -> None:
    """Carry an older log over, so that the first power-on need not, and count the room anew."""
    upkeep(Store(), count=True, synced_only=True)
