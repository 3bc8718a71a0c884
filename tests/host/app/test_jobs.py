import html
import io
import re
from pathlib import Path

import pytest

from boltcore.formats.job import RULE_MANUAL, STEP_ANGLE, STEP_TORQUE
from boltcore.formats.packing import pack
from evenbolt.app import job_form
from evenbolt.inputs.toml import read_toml
from evenbolt.jobs import load_job

FULL_FILE = Path(__file__).parents[2] / "formats" / "job-v1.toml"
PNG = b"\x89PNG\r\n\x1a\n" + bytes(20)
HEAD = {"name": "Head", "line": "80 Nm", "thread": "M12x1.75", "bolts": "3", "map_width": "700"}


@pytest.fixture
def exported(client, tmp_path):
    def export(number=1):
        (path := tmp_path / "out.toml").write_bytes(client.get(f"/jobs/{number}/file").data)
        return load_job(path)

    return export


def upload(data, name):
    return (io.BytesIO(data), name)


def test_a_manuals_line_and_a_map_make_a_job(client, exported):
    typed = {"line": "2 кгс·м, потім 4 кгс·м + 90°", "positions": "[[9,9],[80,9],[9,80]]"}
    group = {"group3_bolts": "2-3", "group3_thread": "M10", "group3_manual_torque": "30 Nm"}
    assert client.post("/jobs/new", data=HEAD | typed | group | {"order": "3-1-2"}).location
    job = exported()
    assert job.plan() == [
        (STEP_TORQUE, pytest.approx(500_000, 1e-4)),
        (STEP_TORQUE, 10**6),
        (STEP_ANGLE, 90_000),
    ]
    assert (job.joints[0].rule, job.joints[0].manual_torque_mnm) == (RULE_MANUAL, 39_227)
    assert (job.positions, job.order, job.example_layout) == (
        [9, 9, 80, 9, 9, 80],
        [2, 0, 1],
        False,
    )
    assert [job.joint(bolt).thread for bolt in range(3)] == ["M12x1.75", "M10x1.5", "M10x1.5"]


@pytest.mark.parametrize(
    ("field", "text", "says"),
    [
        ("line", "59", "Add the unit to 59"),
        ("line", "80 Nm, banana", "banana"),
        ("thread", "M", "thread"),
        ("class", "11", "class"),
        ("bolts", "65", "1 to 64"),
        ("name", "", "Fill this in"),
        ("order", "1, 2", "bolt 3"),
        ("positions", "[[1,1]]", "bolts are placed"),
        ("positions", '[[1,1],[2,"x"],[NaN,3]]', "list of"),
        ("positions", "{", "a place of its own"),
        ("group2_bolts", "9", "no bolt 9"),
        ("map_width", "1", "50 to 5000"),
    ],
)
def test_a_bad_form_names_the_field_and_keeps_the_rest(client, field, text, says):
    answer = client.post("/jobs/new", data=HEAD | {field: text, "picture": upload(PNG, "a.png")})
    assert answer.status_code == 422
    assert says in html.unescape(re.search(f'id="{field}-problem">(.*?)</p>', answer.text, re.S)[1])
    for kept in (HEAD | {field: text}).values():
        assert f'value="{kept}"' in html.unescape(answer.text)
    assert 'name="picture_kept" value="iVBOR' in answer.text


def test_the_check_warns_and_refuses_in_the_workshops_language(client, words):
    assert "M12x1.57" in words(client.post("/jobs/check", data=HEAD | {"thread": "M12x1.57"}))
    client.post("/language", data={"language": "uk"})
    refused = words(client.post("/jobs/check", data=HEAD | {"line": "800 Nm", "class": "8.8"}))
    assert refused.startswith("Рядок з інструкції: Цей момент")


def test_an_edit_keeps_the_keys_that_have_no_field(client, exported):
    file = {"file": upload(FULL_FILE.read_bytes(), "old.toml")}
    assert client.post("/jobs", data=file).location.startswith("/jobs/1")
    assert client.get("/jobs/1/file").data == FULL_FILE.read_bytes()
    assert client.get("/jobs/1").status_code == client.get("/jobs/1/edit").status_code == 200
    fields = job_form.fields_of(read_toml(FULL_FILE)) | {"name": "Renamed"}
    assert client.post("/jobs/1/copy", data=fields).location.startswith("/jobs/2")
    wanted = load_job(FULL_FILE)
    assert pack(exported(1)) == pack(wanted)
    wanted.name = "Renamed"
    assert pack(exported(2)) == pack(wanted)


def test_no_job_replaces_another(client, words, exported):
    client.post("/jobs/new", data=HEAD)
    assert "called “Head” already" in words(client.post("/jobs/new", data=HEAD | {"bolts": "5"}))
    assert exported().bolt_count == 3
    client.post("/jobs/1/delete")
    assert "No jobs yet" in words(client.get("/jobs"))


@pytest.mark.parametrize(
    ("path", "field", "data", "says"),
    [
        ("/jobs", "file", b"name = \n", "mine.txt, line 1"),
        ("/settings", "logo", b"<svg onload='x()'/>", "no PNG, JPEG or WebP"),
        ("/settings", "logo", PNG + bytes(10 * 2**20), "the limit is 10 MB"),
        ("/readings", "file", bytes(31 * 2**20), "the limit is 10 MB"),
    ],
    ids=["job", "svg", "large", "huge"],
)
def test_a_bad_upload_is_explained(client, words, path, field, data, says):
    answer = client.post(path, data={field: upload(data, "mine.txt")})
    assert answer.status_code in (413, 422) and says in words(answer)


def test_an_old_job_is_moved_to_the_manual_rule_with_no_terminal(client, exported):
    client.post("/jobs", data={"file": upload(FULL_FILE.read_bytes(), "old.toml")})
    assert 'name="manual_rule"' in client.get("/jobs/1/edit").text
    fields = job_form.fields_of(read_toml(FULL_FILE)) | {"manual_rule": "on"}
    assert client.post("/jobs/1/edit", data=fields).location
    assert {joint.rule for joint in exported().joints} == {RULE_MANUAL}
    for page in ("/jobs/1/edit", "/jobs/new"):
        assert 'name="manual_rule"' not in client.get(page).text
