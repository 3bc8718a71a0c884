import math

import pytest

from boltcore.bolt.threads import Thread, grade_names, thread_names, yield_mpa


# Basic pitch and minor diameters of the standards' tables, in mm.
@pytest.mark.parametrize(
    ("name", "d", "d2", "d1"),
    [
        ("M5x0.8", 5, 4.480, 4.134),
        ("M12x1.75", 12, 10.863, 10.106),
        ("M12x1", 12, 11.350, 10.917),
        ("M30x3.5", 30, 27.727, 26.211),
        ("1/2-13", 12.7, 11.431, 10.585),
        ("1-8", 25.4, 23.338, 21.963),
        ("1-1/8-12", 28.575, 27.200, 26.284),
        ("M13x1.25", 13, 12.188, 11.647),
        ("11/16-16", 17.463, 16.431, 15.744),
        ("3/8-20 BSF", 9.525, 8.712, 7.899),
    ],
)
def test_dimensions(name, d, d2, d1):
    thread = Thread(name)
    assert thread.diameter_um / 1000 == d
    assert thread.d2_nm / 1e6 == pytest.approx(d2, abs=0.0006)
    assert thread.d1_nm / 1e6 == pytest.approx(d1, abs=0.0006)


def test_a_size_alone_means_its_coarsest_pitch():
    for name in thread_names():
        assert Thread(name).name == name
        if name[0] == "M":
            assert Thread(name.partition("x")[0]).pitch_um >= Thread(name).pitch_um


@pytest.mark.parametrize(
    "name",
    [
        "",
        "M",
        "M1",
        "M12x",
        "M12x17.5",
        "M12x0",
        "M1_2x1",
        "1/0-20",
        "1/2-0",
        "M12x1 BSF",
        "3/8-20 BSP",
        "M5x0.8 M5x0.5",
        "1/2",
        "8-7",
    ],
)
def test_unknown_threads(name):
    with pytest.raises(ValueError):
        Thread(name)


def test_yield_strengths():
    assert [yield_mpa(grade) for grade in ("4.6", "8.8", "10.9", "12.9")] == [240, 640, 900, 1080]
    assert [yield_mpa(grade, 19_050) for grade in grade_names("3/4-10")] == [393, 634, 896]
    assert [yield_mpa(grade, 25_400) for grade in grade_names("1-8")] == [248, 634, 896]
    assert yield_mpa("SAE5", 28_575) == 558
    assert grade_names("M8x1") + grade_names("1-8") == grade_names()


@pytest.mark.parametrize("grade", ["", "8", "0.9", "99.9", "8.8 9.8", "SAE"])
def test_unknown_grades(grade):
    with pytest.raises(ValueError, match="unknown class"):
        yield_mpa(grade)


def test_force_is_stress_on_the_minor_section_to_the_nearest_newton():
    for thread in map(Thread, thread_names()):
        exact_n = 450 * math.pi * (thread.d1_nm / 1e6) ** 2 / 4
        assert thread.force_n(450_000) == pytest.approx(exact_n, abs=0.501)


def test_an_inch_pitch_is_rounded_to_the_nearest():
    assert (Thread("1/2-13").pitch_um, Thread("9/16-12").pitch_nm) == (1954, 2_116_667)
