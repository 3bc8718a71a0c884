import re

import pytest

from boltcore.bolt import reasons
from boltcore.bolt.threads import thread_names
from evenbolt.errors import InputError
from evenbolt.joint.names import parse_grade
from evenbolt.joint.reasons import explain, reason_name
from evenbolt.joint.threads import parse_thread


@pytest.mark.parametrize(
    ("text", "name"),
    {
        "m12": "M12x1.75",
        "12mm x 1.25": "M12x1.25",
        "10x1": "M10x1",
        "10x32": "0.19-32",
        '½"-20 NF': "1/2-20",
        "1⅛-7": "1-1/8-7",
        "M12 × 1,50": "M12x1.5",
        "М10х1.0": "M10x1",
        "M20-2": "M20x2",
        "1/2 UNC": "1/2-13",
        '3/8"-24 UNF': "3/8-24",
        "1 1/8 unf": "1-1/8-12",
        "1-8 UNC": "1-8",
        "M13 x 1,25": "M13x1.25",
        "M15x2-6g": "M15x2",
        "M4": "M4x0.7",
        "11/16-16": "11/16-16",
        "2/4–20 UNF-2A": "1/2-20",
        "1-14 UNF": "1-14",
        "#10-32": "0.19-32",
        "3/8-20 BSF": "3/8-20 BSF",
        '1/2" whitworth': "1/2-12 BSW",
    }.items(),
)
def test_thread_spellings(text, name):
    assert parse_thread(text) == name


def test_every_name_parses_to_itself():
    assert [parse_thread(name) for name in thread_names()] == thread_names()


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("M12x17.5", "M12x1.75, M12x1.5"),
        ("1/2", "1/2-13, 1/2-20"),
        ("1/2-13 UNF", "1/2-13, 1/2-20"),
        ("M99x2", "3 to 64 mm"),
        ("M13", "diameter and pitch"),
        ("", "diameter and pitch"),
    ],
)
def test_an_unknown_thread_gets_the_known_ones(text, hint):
    with pytest.raises(InputError, match=hint):
        parse_thread(text)


def test_grade_spellings():
    assert parse_grade("10,9") == parse_grade("Class 10.9") == "10.9"
    assert parse_grade("grade 8") == parse_grade("SAE grade 8") == parse_grade("sae-8") == "SAE8"
    with pytest.raises(InputError, match="unknown class '8'"):
        parse_grade("8")  # 8.8 or SAE 8?


def test_every_reason_has_its_own_cause_in_both_languages():
    codes = [code for name, code in vars(reasons).items() if name.isupper() and code]
    for language, letters in (("en", "[a-z]"), ("uk", "[а-я]")):
        texts = [explain(code, language) for code in codes]
        assert len({text.cause for text in texts}) == len(codes)
        assert all(re.match(letters, part) for text in texts for part in text)
        assert not any(re.search(rf"\b{code}\b,", str(explain(code, language))) for code in codes)
    assert reason_name(reasons.NEAR_YIELD) == "near_yield"
    assert "reason 999" in explain(999).cause
