"""What computation costs in virtual time. Every figure here is an assumption about the ESP32.

Instruction counts are those of the i386 build under callgrind, which `make bench` prints.
"""

NS_PER_INSTRUCTION = 15

# By default the firmware is charged for what the stand-ins can see it do.
PASS_INSTRUCTIONS = 30_000
SAMPLE_INSTRUCTIONS = 145_000
TICK_INSTRUCTIONS = 55_000  # at each feed of the watchdog
GYRO_WORD_INSTRUCTIONS = 15_000
DISPLAY_BYTE_INSTRUCTIONS = 1_000
FLASH_READ_INSTRUCTIONS = 4_000
# Imports, big integers and text all allocate, so allocation stands for heavy work at rest.
ALLOCATED_BYTE_INSTRUCTIONS = 365

# With `Instruments(count_branches=True)` it is charged for each jump that it executes instead.
BRANCH_INSTRUCTIONS = 900
BRANCH_MODE_BYTE_INSTRUCTIONS = 40

PIN_US = 4
TICKS_US = 3
BUS_CALL_US = 60
PWM_US = 30
ADC_US = 60
COLLECTION_US = 2_000
COLLECTION_BYTES_PER_US = 20
