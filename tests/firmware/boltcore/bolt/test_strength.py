import csv

import pytest

from boltcore.bolt.strength import yield_force_n, yield_load_n
from boltcore.formats.job import Joint


def test_the_yield_load_is_on_the_stress_area():
    # The standards' stress areas: 84.3 mm² for M12, 245 for M20.
    assert yield_load_n(Joint("M12", "10.9")) == pytest.approx(84.3 * 940, rel=1e-3)
    assert yield_load_n(Joint("M12", "8.8")) == pytest.approx(84.3 * 640, rel=1e-3)
    assert yield_load_n(Joint("M20", "8.8")) == pytest.approx(245 * 660, rel=1e-3)
    assert yield_load_n(Joint("M12")) == 0


def test_a_stated_yield_strength_stands_in_for_the_class():
    stated = Joint("M12")
    stated.yield_mpa = 1100
    assert yield_force_n(stated, 120_000) == yield_force_n(Joint("M12", "12.9"), 120_000)


def test_forces_at_nine_tenths_of_yield_agree_with_the_vdi_table(shared_data):
    lines = (shared_data / "measured/vdi2230-fine.csv").read_text().splitlines()
    rows = list(csv.DictReader(lines))
    assert rows
    for row in rows:
        joint, friction_ppm = (
            Joint(row["thread"], row["class"]),
            round(float(row["friction"]) * 1e6),
        )
        force_kn = 0.9 * yield_force_n(joint, friction_ppm) / 1000
        assert force_kn == pytest.approx(float(row["preload_kn"]), rel=0.005)
