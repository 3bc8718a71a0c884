import json

import pytest

from evenbolt.cli import main


@pytest.fixture
def play(tmp_path, capsys):
    def run(script, *flags):
        path = tmp_path / "script.txt"
        path.write_bytes(script if isinstance(script, bytes) else script.encode())
        status = main(["sim", "--script", str(path), *flags])
        return status, *capsys.readouterr()

    return run


def test_a_script_that_passes(play):
    script = "# From Notepad\r\nzero drifts -1 Nm\r\nhang  1 Nm for 0.5 s\r\nsee New job\r\n"
    status, out, _ = play(script.encode("utf-16"), "--json", "--board", "esp32")
    assert status == 0
    assert json.loads(out).keys() == {"script", "passed", "failure", "simulated"}
    assert json.loads(out)["passed"]


def test_a_script_that_fails_names_its_line(play):
    status, out, err = play("wait 0.1 s\nheard stop", "--json")
    assert status == 1
    assert json.loads(out)["passed"] is False
    assert "line 2: 'heard stop': it sounded nothing" in err


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("# nothing", "has no commands"),
        ("wait 1.2.3 s", "is no command"),
        ("bolt 1 is rustty", "try rusty"),
        ("bolt 1 has friction 18", "give a friction from"),
        ("bolt 3 stands at 10 Nm", "there is no bolt 3"),
        ("job bolts = many\nstart the job", "the script's job"),
        ("board esp99\nwait 1 s", "esp99"),
        ("inject gremlins", "no fault 'gremlins'"),
        ("result is fine", "no result"),
        ("wait 0 s\nseed 2", "put this line at the top"),
    ],
)
def test_a_bad_script(play, script, cause):
    status, out, err = play(script)
    assert (status, out) == (2, "")
    assert cause in err


def test_a_missing_script(tmp_path):
    assert main(["sim", "--script", str(tmp_path / "none.txt")]) == 2
