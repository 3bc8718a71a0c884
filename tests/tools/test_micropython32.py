import pytest

from tools import micropython32

TARGETS = """\
Repo-URI: http://mirror.example/security/
Label: Debian-Security

Repo-URI: http://mirror.example/other/
Label: Someone else

Repo-URI: http://mirror.example/debian/
Label: Debian
"""


def test_the_mirror_is_the_one_that_apt_uses():
    assert micropython32.debian_mirror(TARGETS) == "http://mirror.example/debian/"
    with pytest.raises(micropython32.Unavailable, match="no Debian mirror"):
        micropython32.debian_mirror(TARGETS.replace("Label: Debian\n", ""))


def test_without_apt_it_says_why_and_leaves_nothing(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(tmp_path))
    micropython32.main(tmp_path)
    assert "Going without the 32-bit MicroPython" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


def test_once_done_it_does_nothing(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(tmp_path))
    for name in ("micropython32", "micropython"):
        (tmp_path / name).mkdir()
    micropython32.main(tmp_path)
    assert capsys.readouterr().err == ""
