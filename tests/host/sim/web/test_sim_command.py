"""`evenbolt sim` as a process of its own, and other commands beside it."""

import json
import signal
import socket
import subprocess
import sys
import urllib.request
from pathlib import Path

from evenbolt.sim.marker import marker_path

JOB = Path(__file__).parents[4] / "examples" / "cylinder-head.toml"


def test_other_commands_reach_it_until_ctrl_c(evenbolt):
    command = [sys.executable, "-m", "evenbolt", "sim", "--no-browser", "--json", "--seed", "4"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes) as sim:
        try:
            printed = ""
            while not printed.endswith("}\n") and (line := sim.stdout.readline()):
                printed += line
            assert printed, sim.stderr.read()
            facts = json.loads(printed)
            assert set(facts) == {"url", "usb_port", "board", "seed", "interpreter", "simulated"}
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            with direct.open(facts["url"]) as page:
                assert b"All simulated" in page.read()

            marker = json.loads(marker_path().read_text())
            with socket.create_connection(("127.0.0.1", marker["port"]), 30) as page:
                hci_reset = b"\x01\x03\x0c\x00"
                page.sendall(b"POST / HTTP/1.1\r\n\r\n" + hci_reset)
                assert page.makefile("rb").read() == marker["greeting"].encode() + b"\n"

            second = evenbolt("sim", "--no-browser")
            assert second.status == 1 and f"already running at {facts['url']}" in second.err
            assert evenbolt("job", "send", JOB).status == 0
            (wrench,) = evenbolt("sync", "--port", facts["usb_port"], "--json").json["wrenches"]
            assert wrench["simulated"]

            sim.send_signal(signal.SIGINT)
            out, err = sim.communicate(timeout=60)
        finally:
            sim.kill()
    assert (sim.returncode, out) == (0, "")
    assert err.endswith("has stopped.\n") and not marker_path().exists()


def test_a_bad_job_file_is_named_before_anything_starts(evenbolt, tmp_path):
    outcome = evenbolt("sim", "--no-browser", "--job", tmp_path / "absent.toml")
    assert outcome.status == 2 and "absent.toml" in outcome.err and "Starting" not in outcome.err
