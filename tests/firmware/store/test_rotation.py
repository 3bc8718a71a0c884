"""Which files give way, at the exact bounds."""

from evenbolt.sim.wrench import VirtualWrench
from tools.bench.full_log import LOG_DIR
from tools.soak.rig import run_script, script_files

RECORDS = ["r1-1-0", "r101-1-0", "r201-1-0", "r301-1-0", "r401-1-0"]
# After t50 there are traces of exactly 200 bolts, and after t102 of 199.
TRACES = ["t2-1-0", "t50-1-3", "t102-1-5", "t202-1-6", "t302-1-205"]
GONE_BY_SYNCED_SEQ = {
    0: "t2 t50",
    99: "t2 t50",
    100: "t2 r1 t50",
    200: "t2 t50 r1 r101",
    201: "t2 t50 r1 r101 t102",
    500: "t2 t50 r1 r101 r201 t102 t202",
}
SCRIPT = f"""
from wrench.store.rotation import make_room
from wrench.store.segments import segments_from
def short(name):
    return name.split("/")[-1].split("-")[0]
for store.synced_seq in {list(GONE_BY_SYNCED_SEQ)}:
    gone = []
    os.remove = lambda path: gone.append(short(path))
    try:
        make_room(store, 1 << 22)
    except StoreFull:
        print(*gone)
for seq in (100, 101):
    print(short(segments_from(store, seq, "r")[0].name()))
"""


def test_synced_files_go_first_and_unsynced_records_and_recent_traces_never():
    files = {LOG_DIR + name: b"x" for name in RECORDS + TRACES}
    script = "import wrench.store.rotation as r\nr._free_blocks = lambda: 0" + SCRIPT
    with VirtualWrench(files=files | script_files(script)) as wrench:
        assert run_script(wrench) == [*GONE_BY_SYNCED_SEQ.values(), "r1", "r101"]
