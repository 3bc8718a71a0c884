import io
import re
from pathlib import Path

import openpyxl

READINGS = Path(__file__).parents[3] / "examples" / "zil130-head.csv"
JOINT = {"thread": "M12x1.75", "class": "10.9", "manual_torque": "80 Nm", "rule": "manual"}


def dropped(data=None, **fields):
    return JOINT | {"file": (io.BytesIO(data or READINGS.read_bytes()), "Головка.csv")} | fields


def test_the_sheet_has_the_commands_targets(client, evenbolt):
    options = ("--thread", "M12x1.75", "--class", "10.9", "--torque", 80, "--rule", "manual")
    bolts = evenbolt("analyze", READINGS, *options, "--json").json["bolts"]
    wanted = [f"{bolt['target_nm']:.1f}" for bolt in bolts if bolt["target_nm"]]
    for show in ("", "sheet"):
        text = client.post("/readings", data=dropped(show=show)).text
        assert re.findall(r'class="strong">([\d.]+)', text) == wanted and "Головка" in text


def test_a_bad_field_keeps_the_file(client, words):
    answer = client.post("/readings", data=dropped(thread="M"))
    assert answer.status_code == 422 and "Thread: Unknown thread" in words(answer)
    kept = dict(re.findall(r'name="(file_\w+)" value="([^"]*)"', answer.text))
    saved = client.post("/readings", data=JOINT | kept | {"show": "job"}, follow_redirects=True)
    assert "Головка" in words(saved) and "Send to a wrench" in words(saved)


def test_a_bad_file_is_called_by_its_own_name(client, words):
    text = words(client.post("/readings", data=dropped(b"bolt,tighten,loosen\n1,80,x\n")))
    assert "Головка.csv" in text and "upload" not in text


def test_the_blank_spreadsheet_is_read_once_it_is_filled(client):
    book = openpyxl.load_workbook(io.BytesIO(client.get("/readings/blank.xlsx?bolts=1").data))
    for column, torque in enumerate([80, 60] * 3, 2):
        book.active.cell(2, column, torque)
    book.save(file := io.BytesIO())
    answer = client.post(
        "/readings", data=JOINT | {"file": (io.BytesIO(file.getvalue()), "a.xlsx")}
    )
    assert 'class="strong"' in answer.text


def test_a_message_without_its_flags_is_still_a_whole_sentence(client, words):
    other_thread = dropped(b"bolt,thread,tighten,loosen\n1,M12x1.25,80,60\n")
    assert "but the form says M12x1.75;" in words(client.post("/readings", data=other_thread))
    for language, end in (("en", "unit in the header."), ("uk", "одиницю в заголовку.")):
        no_unit = dropped(b"bolt,tighten,loosen\n1,60,45\n", manual_torque="59 ft-lb")
        answer = client.post("/readings", data=no_unit, headers={"Accept-Language": language})
        assert end in words(answer)
