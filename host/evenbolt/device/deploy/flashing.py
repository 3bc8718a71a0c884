"""The steps of `evenbolt flash`, in an order that a cut at any of them cannot lose data by."""

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from evenbolt.device.boards import Board
from evenbolt.device.deploy import saved_data, update, usb
from evenbolt.device.deploy.micropython_image import BootLoader, check_image
from evenbolt.device.deploy.ports import Port
from evenbolt.device.deploy.saved_data import Keeping
from evenbolt.errors import InputError, OperationError

_START_S = 30  # the first start formats the file system
_MB = 1 << 20


def _wrench_id(board: usb.UsbBoard) -> str:
    return bytes(board.evaluate("machine.unique_id()")).hex()


@dataclass
class Flashing:
    board: Board
    port: Port
    say: Callable[[str], None]
    # Asked when a wrench with data is to be erased, and neither of the next two says what to do:
    # gives the file to save it to, or None to give it up.
    ask_where_to_save: Callable[[], Path | None]
    save: Path | None = None
    erase: bool = False
    force: bool = False
    _is_starting: bool = False  # esptool has just let the chip go

    def install_micropython(self, image: Path) -> None:
        needed_bytes = check_image(image, self.board.chip)
        loader = BootLoader(self.port, self.board.chip)
        if self.save or not self.erase:
            try:
                self._secure_data(loader)
            except OperationError as error:
                raise OperationError(
                    f"nothing was erased, because the board's data could not be saved: {error}. "
                    "To give up its log, jobs and calibration, use --erase without --save"
                ) from None
        loader.identify()
        if 0 < loader.flash_bytes < needed_bytes:
            loader.restart()
            raise OperationError(
                f"nothing was erased: {image.name} needs {needed_bytes // _MB} MB of flash, and "
                f"the board has {loader.flash_bytes // _MB} MB; use an image or a board that fits"
            )
        self.say(f"Installing {image.name} with esptool")
        loader.install(image)
        self._is_starting = True

    def install_firmware(
        self,
        files: dict[str, bytes],
        restored: dict[str, bytes] | None,
        on_file: Callable[[str], None],
    ) -> str:
        """Returns the board's MicroPython version."""
        with self._connect() as board:
            version = update.check_board(board, self.board)
            update.load_helpers(board)
            keeping = Keeping(_wrench_id(board))
            kept_is_back = self._restore(board, keeping, restored)
            update.install_firmware(board, files, on_file)
            if kept_is_back:
                keeping.path.unlink()
            elif aside := keeping.set_aside():
                self.say(f"What an unfinished flash saved of this wrench stays in {aside}.")
            update.open_log(board)
        self.port.follow()  # so that the next command finds it
        return version

    @contextlib.contextmanager
    def _connect(self) -> Iterator[usb.UsbBoard]:
        wait_s = _START_S if self._is_starting else 0
        with contextlib.ExitStack() as stack:
            try:
                board = stack.enter_context(usb.connect(self.port, wait_s))
            except usb.NoMicroPythonError:
                if not (self._is_starting and self.port.is_native):
                    raise
                BootLoader(self.port, self.board.chip).restart_by_reset_line()
                board = stack.enter_context(usb.connect(self.port, wait_s))
            yield board

    def _secure_data(self, loader: BootLoader) -> None:
        """Returns only if the data is saved, given up, or seen not to exist."""
        try:
            self._save()
        except usb.NoMicroPythonError:
            self.say("No MicroPython answers. Looking at the flash with esptool")
            loader.identify()
            is_kept = bool(loader.wrench_id) and Keeping(loader.wrench_id).path.exists()
            erase_was_cut = is_kept and not loader.has_partitions()
            if not (erase_was_cut or loader.has_no_files()):
                loader.restart()
                self._is_starting = True
                self._save()

    def _save(self) -> None:
        with self._connect() as board:
            update.load_helpers(board)
            if saved_data.has_data(board):
                self.save = self.save or self.ask_where_to_save()
                self.erase = self.erase or not self.save
                if self.save:
                    self._save_to(board, self.save)
            board.restarts = False  # or the firmware could log what the copy lacks

    def _save_to(self, board: usb.UsbBoard, file: Path) -> None:
        keeping = Keeping(_wrench_id(board))
        if file.exists() and not (self.force or keeping.has_copy_of(file)):
            raise InputError(f"{file} exists already; name another with --save, or add --force")
        content = saved_data.fetch_data(board)
        keeping.keep(content)
        saved_data.write_durably(file, content)
        self.say(f"Saved the wrench's data to {file}. If this run is cut short, run it again.")

    def _restore(
        self, board: usb.UsbBoard, keeping: Keeping, restored: dict[str, bytes] | None
    ) -> bool:
        """Puts back `restored`, or else what was kept. True if the board holds what was kept."""
        is_kept = restored is None and not self.erase and keeping.path.exists()
        files = saved_data.read_saved_data(keeping.path) if is_kept else restored
        if not files:
            return False
        if not saved_data.has_data(board):
            self.say("Putting the wrench's data back")
            saved_data.restore_data(board, files)
        elif not saved_data.holds(board, files):
            if not is_kept:
                raise OperationError(
                    "the wrench has data of its own, which --restore would replace; "
                    "leave --restore out, or add --image to erase the wrench first"
                )
            return False
        return is_kept
