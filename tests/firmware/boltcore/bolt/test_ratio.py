import csv
import math

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from boltcore.bolt.preload import preload_n
from boltcore.bolt.ratio import Helix, torque_per_kn_unm
from boltcore.bolt.readings import ratio_ppm
from boltcore.bolt.threads import thread_names
from boltcore.formats.job import MODEL_LINEAR, Joint

METRIC = [name for name in thread_names() if name[0] == "M"]
TOP_FRICTION = 0.866


def exact_mm(name, friction, direction):
    d, pitch = map(float, name[1:].split("x"))
    d2 = d - 0.6495 * pitch
    helix = math.atan(pitch / (math.pi * d2))
    rho = math.atan(friction / math.cos(math.radians(30)))
    return d2 / 2 * math.tan(rho + direction * helix) + friction * 1.3 * d / 2


def exact_ratio(name, friction):
    return exact_mm(name, friction, -1) / exact_mm(name, friction, 1)


def exact_friction(name, ratio):
    low, high = 0.0, TOP_FRICTION
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if exact_ratio(name, middle) < ratio else (low, middle)
    return low


def check_helix(name, ratio):
    joint = Joint(name, "8.8")
    if ratio / 1e6 > exact_ratio(name, TOP_FRICTION):
        assert torque_per_kn_unm(joint, ratio) == 0
        return
    friction = exact_friction(name, ratio / 1e6)
    assert Helix(joint).friction_ppm(ratio) / 1e6 == pytest.approx(friction, rel=1e-3)
    per_kn_mm = torque_per_kn_unm(joint, ratio) / 1e6
    assert per_kn_mm == pytest.approx(exact_mm(name, friction, 1), rel=1e-3)


@given(st.sampled_from(METRIC), st.integers(500_000, 950_000))
@example("M12x1.75", 913_000)
def test_helix_model_is_within_a_thousandth_of_the_exact_equations(name, ratio):
    check_helix(name, ratio)


@pytest.mark.parametrize("name", METRIC)
def test_helix_model_across_every_size(name):
    for ratio in range(500_000, 950_001, 25_000):
        check_helix(name, ratio)


@given(st.sampled_from(METRIC), st.integers(500_000, 950_000))
def test_linear_model_is_within_a_thousandth_of_its_equation(name, ratio):
    joint = Joint(name, "8.8")
    joint.model = MODEL_LINEAR
    exact = float(name.partition("x")[2]) / (math.pi * (1 - ratio / 1e6))
    assert torque_per_kn_unm(joint, ratio) / 1e6 == pytest.approx(exact, rel=1e-3)


@pytest.mark.parametrize("model", [0, 1])
@pytest.mark.parametrize("ratio", [-1, 0, 1_000_000, 1_200_000])
def test_an_impossible_ratio_has_no_torque(model, ratio):
    joint = Joint("M12", "8.8")
    joint.model = model
    assert torque_per_kn_unm(joint, ratio) == 0


def test_a_wider_bearing_face_means_less_friction_for_one_ratio():
    joint = Joint("M12", "8.8")
    assert Helix(joint).friction_ppm(750_000) == pytest.approx(142_100, abs=50)
    joint.bearing_um = 24_000
    assert Helix(joint).friction_ppm(750_000) < 112_000


def test_ratio_leaves_out_the_prevailing_torque():
    assert ratio_ppm(60_000, 80_000) == ratio_ppm(65_000, 85_000, 5000) == 750_000
    assert ratio_ppm(4000, 80_000, 5000) == ratio_ppm(60_000, 0) == 0


def test_default_model_predicts_a_real_load_cell(shared_data):
    with (shared_data / "measured" / "m12-load-cell.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if float(row["torque_nm"]) >= 12]
    errors = []
    for row in rows:
        per_kn = torque_per_kn_unm(Joint("M12x1.75", "10.9"), round(float(row["ratio"]) * 1e6))
        force_n = preload_n(round(float(row["torque_nm"]) * 1000), per_kn)
        errors.append(force_n / float(row["measured_preload_n"]) - 1)
    assert len(errors) == 12
    assert math.hypot(*errors) / math.sqrt(len(errors)) <= 0.022
