import re
from pathlib import Path
from string import Formatter

import pytest

import evenbolt.app
from evenbolt.records.report.wording import LANGUAGES, texts

OWN = texts("evenbolt.app")
PAGES = ("/wrenches", "/sessions", "/jobs", "/jobs/new", "/readings", "/settings", "/nowhere")


def test_every_text_is_in_every_language_with_the_same_fields():
    assert not OWN.keys() & texts().keys()
    for key, row in OWN.items():
        assert tuple(row) == LANGUAGES and (all(row.values()) or key == "nothing"), key
        fields = [
            {field for _, field, *_ in Formatter().parse(text) if field} for text in row.values()
        ]
        assert all(each == fields[0] for each in fields), key


def test_every_key_that_the_source_names_has_a_text():
    calls = r"(?:\bsay\(|\bTrouble\(|(?:FieldError|Unfinished|naming|Notice)\([^,()]+, )"
    asks, folder = calls + r"""["'](\w+)["'][,)]""", Path(evenbolt.app.__file__).parent
    files = [*folder.rglob("*.py"), *folder.rglob("*.html")]
    named = {key for path in files for key in re.findall(asks, path.read_text("utf-8"))}
    assert len(named) > 100 and named - OWN.keys() - texts().keys() == set()


@pytest.mark.parametrize("path", PAGES)
def test_the_browsers_language_holds_until_the_workshop_chooses(client, words, path):
    assert "Сеанси" in words(client.get(path, headers={"Accept-Language": "uk-UA,uk"}))
    assert client.post("/language", data={"language": "en", "back": "/" + path}).location == path
    assert "Sessions" in words(client.get(path, headers={"Accept-Language": "uk"}))
