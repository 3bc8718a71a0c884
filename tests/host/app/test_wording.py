import ast
import io
import re
from pathlib import Path
from string import Formatter

import pytest

import evenbolt.app
from evenbolt.errors import phrases, worded
from evenbolt.records.report.wording import LANGUAGES, texts

OWN = texts("evenbolt.app")
MESSAGES = phrases("evenbolt", "messages.tsv")
PAGES = ("/wrenches", "/sessions", "/jobs", "/jobs/new", "/readings", "/settings", "/nowhere")


def test_every_text_is_in_every_language_with_the_same_fields():
    assert not OWN.keys() & texts().keys()
    messages = [(key, dict(list(row.items())[1:])) for key, row in MESSAGES.items()]
    for key, row in [*OWN.items(), *messages]:
        assert tuple(row) == LANGUAGES and (all(row.values()) or key == "nothing"), key
        fields = [
            {field for _, field, *_ in Formatter().parse(text) if field} for text in row.values()
        ]
        assert all(each == fields[0] for each in fields), key


def test_every_key_that_the_source_names_has_a_text():
    calls = r"(?:\bsay\(|\bTrouble\(|(?:FieldError|Unfinished|Notice)\([^,()]+, )"
    asks, folder = calls + r"""["'](\w+)["'][,)]""", Path(evenbolt.app.__file__).parent
    files = [*folder.rglob("*.py"), *folder.rglob("*.html")]
    named = {key for path in files for key in re.findall(asks, path.read_text("utf-8"))}
    assert len(named) > 100 and named - OWN.keys() - texts().keys() == set()


@pytest.mark.parametrize("path", PAGES)
def test_the_browsers_language_holds_until_the_workshop_chooses(client, words, path):
    assert "Сеанси" in words(client.get(path, headers={"Accept-Language": "uk-UA,uk"}))
    assert client.post("/language", data={"language": "en", "back": "/" + path}).location == path
    assert "Sessions" in words(client.get(path, headers={"Accept-Language": "uk"}))


def test_every_message_gets_the_values_that_its_text_names():
    for path in Path(evenbolt.__file__).parent.rglob("*.py"):
        source = path.read_text("utf-8")
        for call in ast.walk(ast.parse(source)) if "worded(" in source else ():
            is_worded = isinstance(call, ast.Call) and getattr(call.func, "id", "") == "worded"
            if is_worded and isinstance(key := call.args[0], ast.Constant):
                fields = set(re.findall(r"{(\w+)", MESSAGES[key.value]["en"]))
                assert fields == {each.arg for each in call.keywords}, key.value


@pytest.mark.parametrize(
    ("path", "typed", "content", "says"),
    [
        ("/jobs/check", {"line": "80 Нм, щось"}, "", "Етап 2: «щось» — це не етап"),
        ("/jobs/check", {"line": "80 Нм, oiled", "dry": "on"}, "", "позначено суху різьбу"),
        ("/jobs", {}, 'name = "a"\nbolts = 0', "a.csv, рядок 2: bolts: тут має бути ціле число"),
        ("/readings", {}, "болт;Мзаг;Мвід\n1;8o;60", "a.csv, рядок 2, стовпець «Мзаг»"),
        ("/readings", {}, "болт;Мзаг;Мвід;хто\n1;80;60;я", "не використано стовпці: 'хто'"),
        ("/readings", {}, "болт;Мзаг;Мвід;різьба\n1;80;60;M10", "форма вказує M12; виправте одне"),
    ],
)
def test_errors_and_notes_come_in_the_apps_language(client, words, path, typed, content, says):
    form = {"name": "a", "thread": "M12", "bolts": "2", "manual_torque": "80 Nm", "rule": "manual"}
    form |= typed | {"file": (io.BytesIO(content.encode()), "a.csv")}
    shown = words(client.post(path, data=form, headers={"Accept-Language": "uk"}))
    assert says in shown and "--" not in shown
    assert worded("no_header") == "no header line"
