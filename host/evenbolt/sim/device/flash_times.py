"""How long the flash chip takes: typical figures of its data sheets, and the worst erase."""

ERASE_US = 45_000
WORST_ERASE_US = 400_000
WORST_ERASE_ONE_IN = 50
PROGRAM_US = 150
PROGRAM_US_PER_BYTE = 3
READ_US = 40
READ_BYTES_PER_US = 8
