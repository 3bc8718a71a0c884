import pytest

from evenbolt.errors import OperationError
from evenbolt.sim.interpreter import NO_32_BIT, find_interpreter, find_interpreter_32


def test_a_script_runs_against_boltcore():
    script = "from boltcore.formats.packing import pack\nprint(pack(int(input())))"
    assert find_interpreter().run(script, stdin="1\n").endswith("b'\\x08'\n")


def test_a_failing_script_says_why():
    with pytest.raises(OperationError, match="NameError"):
        find_interpreter().run("nonsense")


def test_the_32_bit_build_has_31_bit_small_integers():
    interpreter = find_interpreter_32() or pytest.skip(NO_32_BIT)
    script = (
        "import micropython\nn = 1 << 29\nmicropython.heap_lock()\nn + (n - 1)\nprint(1)\nn + n"
    )
    assert interpreter.description.endswith("32-bit")
    with pytest.raises(OperationError, match=r"(?s)1\n.*MemoryError"):
        interpreter.run(script)


def test_the_environment_comes_first_and_must_name_a_program(monkeypatch, tmp_path):
    program = tmp_path / "mine"
    monkeypatch.setenv("EVENBOLT_MICROPYTHON", str(program))
    with pytest.raises(OperationError, match="not a program"):
        find_interpreter()
    program.touch(mode=0o755)
    assert find_interpreter().command == (str(program),)
