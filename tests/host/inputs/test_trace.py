import pytest

from evenbolt.errors import InputError
from evenbolt.inputs import read_trace


def samples(path):
    trace = read_trace(path)
    angles = trace.angle_deg or [None] * len(trace.time_s)
    return list(zip(trace.time_s, trace.torque_nm, angles, strict=True))


@pytest.fixture
def read(tmp_path):
    def run(text):
        (tmp_path / "t.csv").write_text(text, encoding="utf-8")
        return samples(tmp_path / "t.csv")

    return run


@pytest.mark.parametrize(
    "text",
    [
        "time_s,torque_nm,angle_deg\n0.990,-1.5,0\n1.001,2.125,90\n",
        "Time (ms);Torque (N·m);Angle (°)\n990;-1,5;0\n1001;2,125;90\n",
        "Час, мс;Момент, Н·м;Кут, град\n990;-1,5;0\n1 001;2,125;90\n",
        "time values,torque values,angle values\n0.990,-1.5,0\n1.001,2.125,90\n",
        "t,torque,angle_rad\n0.99,-1.5,0\n1.001,2.125,1.5707963\n",
        "angle,torque_Ncm,time\n0,-150,990 ms\n90,212.5,1001ms\n",
        "time_s;torque_nm;angle_deg\n0,990;-1,500;0\n1,001;2,125;90\n",
    ],
)
def test_spellings_of_one_trace(read, text):
    assert read(text) == [
        pytest.approx((0.99, -1.5, 0)),
        pytest.approx((1.001, 2.125, 90)),
    ]


def test_decimal_commas_in_one_column_settle_them_in_another(read):
    rows = read("time_s;torque_nm\n0,011;1,250\n0,022;2,500\n")
    assert [torque for _, torque, _ in rows] == [1.25, 2.5]


def test_an_empty_angle_column_is_no_angle(read):
    assert read("time_s,torque_nm,angle_deg\n0,1,\n0.1,2,\n")[1] == (0.1, 2, None)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time_s,torque_nm\n0,1\n0.2,2\n0.1,3\n", "line 4: time runs backwards"),
        ("time_s,torque_nm\n0,1\n", "two different times"),
        ("time,torque\n0,1\n11,2\n22,3\n", "name it time_ms or time_s"),
        ("time_s,torque_nm,angle_deg\n0,1,0\n0.1,2,\n", "line 3: the angle cell is empty"),
        ("time_s,torque_nm\n0,1\n0.1,80000\n", "check the unit"),
        ("time_s,torque_nm,torque_ftlb\n0,1,1\n", "both name the torque column"),
        ('{"steps": [{"time": [' + "0.1, " * 300 + "1]}]}", "is JSON.*columns time, torque"),
        ('[\n  {\n    "time": 0.1,\n    "torque": 2\n  }\n]', "is JSON"),
        ("[[0, 1], [0.1, 2]]", "is JSON"),
        ('<?xml version="1.0"?>\n<curve/>', "is XML"),
        ("%PDF-1.7\n\x01", "is PDF"),
        ("millis\traw\tload\n0\t-375\t0.05\n", "raw counts, not torque"),
    ],
)
def test_refusals_name_their_cause(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_the_real_recordings_read_in_place(shared_data):
    folder = shared_data / "recordings"
    powered = read_trace(folder / "ipa_loosen_M8.csv")
    assert min(powered.torque_nm) == pytest.approx(-5.41, abs=0.01)
    assert samples(folder / "mci_tighten_to_yield.csv")[0] == (0, 1.850809, -428.625)
    with pytest.raises(InputError, match="raw counts"):
        read_trace(folder / "hx711_idle.tsv")
