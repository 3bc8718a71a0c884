"""A flash that outlasts the scripts which are run on it. Each script is one boot."""

import re

from boltcore.formats.logreader import parse_name
from evenbolt.sim.parts import flash
from evenbolt.sim.wrench import VirtualWrench
from tools.bench.full_log import data_files, rows_in
from tools.soak.rig import leave_free, run_script, script_files, store_only


class Flash:
    def __init__(self, files=None, free_blocks=None):
        with VirtualWrench(files=files) as wrench:
            self.image = store_only(wrench.flash_image(), {})
        if free_blocks is not None:
            self.image = leave_free(self.image, free_blocks)

    def boot(self, script):
        files = script_files(script)
        with VirtualWrench(flash_image=self.image, firmware=False, files=files) as wrench:
            printed = run_script(wrench)
            self.image, self.stats = wrench.flash_image(), wrench.stats
        return printed

    def damage(self, path, at):
        data = bytearray(flash.read_file(self.image, path))
        data[at] ^= 0x10
        self.image = flash.with_files(self.image, {path: bytes(data)})

    def rows(self):
        return rows_in(data_files(self.image))

    def paths(self, letter):
        """Of the segments whose names start so, oldest first."""
        paths = [x for x in flash.list_files(self.image) if re.search(rf"/{letter}\d+-\d+-\d+$", x)]
        return sorted(paths, key=lambda path: parse_name(path.rpartition("/")[2]).seq)
