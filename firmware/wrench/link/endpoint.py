"""The wrench as a PC's requests see it, by radio or by cable."""

from wrench.store.store import Store

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Endpoint:
    def __init__(self, store: Store, board: "dict[str, Any]") -> None:
        self.store = store
        self.board_name, self.rated_mnm = board["name"], board["rated_nm"] * 1000
        self.jobs_received = 0
        self.running_job_name: str | None = None
        self.guiding = False  # set it while a page may ask for a pull

    def expects_pull(self) -> bool:
        return self.guiding or self.running_job_name is not None
