"""What the bench can switch on inside the simulated chip, and what it reads back."""

from dataclasses import dataclass, field

from evenbolt.sim.device import wire


@dataclass(frozen=True)
class Instruments:
    lock_heap: bool = False  # `micropython.heap_lock()` during every pass under load
    track_heap: bool = False  # collect, free of charge, wherever the firmware has allocated; slow
    count_branches: bool = False  # charge time for each jump executed, not from the table; slow
    mark_passes: bool = False  # for callgrind: see profile.py
    heap_kib: int = 0  # give the firmware only this much heap; 0 for plenty


@dataclass
class Stats:
    """Since the start, or since `wrench.stats = Stats()`. All times are virtual.

    A pass lasts from one look at the HX711's data line to the next, or to a sleep. It is "loaded"
    when the true torque was over 3% of the rated one throughout its slice and the filter's delay.
    """

    samples_read: int = 0
    samples_lost_loaded: int = 0
    samples_lost_at_rest: int = 0
    passes: int = 0
    instructions: int = 0  # as charged
    halted_us: int = 0
    longest_pass_us: int = 0
    longest_loaded_pass_us: int = 0
    longest_loaded_pass_instructions: int = 0
    loaded_allocation_bytes: int = 0
    loaded_flash_accesses: int = 0
    loaded_collections: int = 0
    flash_erases: int = 0
    flash_programs: int = 0
    heap_bytes: int = 0  # the firmware's own, after the latest collection
    peak_heap_bytes: int = 0
    lost_loaded_at_s: list[float] = field(default_factory=list)
    # For each entry of `wrench.tones`: how long ago the conversion last read had become ready.
    tone_delays_us: list[int] = field(default_factory=list)

    @property
    def flash_operations(self) -> int:
        return self.flash_erases + self.flash_programs

    def add_slice(self, tally: tuple[int, ...]) -> None:
        self.samples_read += tally[wire.READS]
        self.passes += tally[wire.PASSES]
        self.halted_us += tally[wire.HALTED_US]
        self.instructions += tally[wire.INSTRUCTIONS]
        self.longest_pass_us = max(self.longest_pass_us, tally[wire.LONGEST_PASS_US])
        self.longest_loaded_pass_us = max(
            self.longest_loaded_pass_us, tally[wire.LONGEST_LOADED_PASS_US]
        )
        self.longest_loaded_pass_instructions = max(
            self.longest_loaded_pass_instructions, tally[wire.LONGEST_LOADED_PASS_INSTRUCTIONS]
        )
        self.loaded_allocation_bytes += tally[wire.LOADED_ALLOCATION_BYTES]
        self.loaded_flash_accesses += tally[wire.LOADED_FLASH_ACCESSES]
        self.loaded_collections += tally[wire.LOADED_COLLECTIONS]

    def add_lost_sample(self, time_s: float, loaded: bool) -> None:
        if loaded:
            self.samples_lost_loaded += 1
            self.lost_loaded_at_s.append(time_s)
        else:
            self.samples_lost_at_rest += 1

    def add_heap(self, size_bytes: int) -> None:
        self.heap_bytes = size_bytes
        self.peak_heap_bytes = max(self.peak_heap_bytes, size_bytes)
