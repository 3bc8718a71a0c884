import math
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from boltcore.bolt.threads import thread_names
from evenbolt.joint import (
    Bolt,
    Friction,
    InputError,
    LoadStep,
    Nut,
    fit_friction,
    locking_margins,
    measure_friction,
    method_settings,
    nut_load,
    plan_friction_test,
    ratio_target,
    rules_of_thumb,
    table_friction,
)

M12 = Bolt("M12", "10.9")
OILED = Friction(0.18, 0.12)


def test_torques_stress_and_pressures_by_hand():
    torques = M12.torques(30_000, OILED)
    assert torques.stretch_nm == pytest.approx(30 * 1.75 / (2 * math.pi), rel=1e-5)
    assert torques.head_friction_nm == pytest.approx(30 * 0.12 * 7.8)
    assert (torques.tighten_nm, torques.loosen_nm) == pytest.approx((70.76, 53.32), abs=0.01)
    stress = M12.stress(30_000, OILED)
    assert (stress.tension_mpa, stress.torsion_mpa) == pytest.approx((374.0, 210.6), abs=0.1)
    assert stress.equivalent_mpa == pytest.approx(math.hypot(374.0, 3**0.5 * 210.6), abs=0.2)
    assert not stress.near_yield
    assert M12.stress(50_000, OILED).near_yield
    pressures = M12.pressures(30_000, turns=5)
    assert (pressures.flank_mpa, pressures.bearing_mpa) == pytest.approx((182.4, 255.1), abs=0.1)
    assert M12.preload_n(torques.tighten_nm, OILED) == pytest.approx(30_000)


def test_targets_and_limit():
    assert (M12.target_preload_n(), M12.limit_n) == (36_093, 57_750)
    assert M12.target_preload_n(external_load_n=10_000, load_share=0.4) == 12_000
    with pytest.raises(InputError, match="class"):
        Bolt("M12").target_preload_n()


def test_a_ring_bears_a_little_outside_its_middle():
    assert Bolt("M12", bearing_mm=(24, 13)).bearing_mm == pytest.approx(19.045, abs=1e-3)


def test_friction_table():
    assert table_friction("oxide", "dry") == (Friction(0.50, 0.20), Friction(0.84, 0.43))
    assert table_friction("Zinc", "MoS2") == (Friction(0.14, 0.06), Friction(0.19, 0.09))


def thumb_factors(thread):
    bolt = Bolt(thread)
    return [
        [nm / bolt.diameter_mm for nm in (rule.tighten_nm, rule.loosen_nm, rule.loosen_aged_nm)]
        for rule in rules_of_thumb(bolt, 1000)
    ]


def test_rules_of_thumb_are_the_published_ones():
    assert thumb_factors("M10")[0] == pytest.approx([0.331, 0.278, 0.431])
    assert thumb_factors("1/2-13")[1] == pytest.approx([0.152, 0.114, 0.171])
    assert thumb_factors("1/2-20")[0] == pytest.approx([0.333, 0.285, 0.428])
    assert thumb_factors("M10x1")[1] == pytest.approx([0.155, 0.120, 0.150])


@pytest.mark.parametrize("thread", ["M30x3.5", "M14x1.5"])
def test_rules_of_thumb_follow_from_the_equations_but_for_dry_loosening(thread):
    """Their inputs are inferred: P/d from the oiled pair, friction from each tightening figure."""
    bolt = Bolt(thread)

    def loosening_for(tighten):
        frictions = (Friction(n / 2000, n / 2000) for n in range(1000))
        torques = (bolt.torques(1000, friction) for friction in frictions)
        match = min(torques, key=lambda t: abs(t.tighten_nm / bolt.diameter_mm - tighten))
        return match.loosen_nm / bolt.diameter_mm

    dry, oiled = thumb_factors(thread)
    assert oiled[1] == pytest.approx(loosening_for(oiled[0]), rel=0.01)
    assert 0.025 < 1 - dry[1] / loosening_for(dry[0]) < 0.045


@given(
    st.sampled_from(thread_names()),
    st.floats(0.01, 0.85),
    st.floats(0.01, 0.85),
    st.floats(0.05, 1),
    st.booleans(),
)
def test_friction_from_the_torques_of_a_known_friction(thread, in_thread, under_head, load, ring):
    d = Bolt(thread).diameter_mm
    bolt = Bolt(thread, "8.8", bearing_mm=(2 * d, 1.1 * d) if ring else None)
    force_n = load * bolt.limit_n
    torques = bolt.torques(force_n, Friction(in_thread, under_head))
    found = measure_friction(bolt, LoadStep(force_n, torques.tighten_nm, torques.thread_nm))
    assert (found.thread, found.head) == pytest.approx((in_thread, under_head), abs=2e-6)


def test_fit_is_least_squares_through_zero():
    fit = fit_friction(M12, [LoadStep(10_000, 21.8, 14), LoadStep(20_000, 59.2, 28)])
    assert [step.head for step in fit.steps] == pytest.approx([0.1, 0.2])
    assert fit.friction.head == pytest.approx((0.1 * 1 + 0.2 * 4) / 5)
    assert (fit.thread_sd, fit.head_sd) == pytest.approx((0, 0.1 / math.sqrt(2)))


def test_load_plan():
    plan = plan_friction_test(M12, 2)
    assert plan.limit_n == pytest.approx(450 * 80.208 / 1.3, rel=1e-4)
    assert [step / plan.limit_n for step in plan.steps_n] == pytest.approx([0.2, 0.4, 0.6, 0.8])


def test_an_m10_lets_go_near_a_friction_of_two_hundredths():
    assert not locking_margins(Bolt("M10"), Friction(0.020, 0.020))[0].holds
    assert locking_margins(Bolt("M10"), Friction(0.021, 0.021))[0].holds
    rest, mild, severe = locking_margins(Bolt("M10"), Friction(0.1, 0.1))
    assert (mild.friction.thread, mild.friction.head) == pytest.approx((0.030, 0.025))
    assert (severe.friction.thread, severe.friction.head) == pytest.approx((0.015, 0.020))
    assert (rest.holds, mild.holds, severe.holds) == (True, True, False)


def test_method_settings():
    found = method_settings(M12, 30_000, OILED, grip_mm=100, parts_compliance_mm_per_n=2e-6)
    assert found.elongation_mm == pytest.approx(30_000 * 100 / (210_000 * 80.208), rel=1e-4)
    assert found.angle_deg == pytest.approx(360 * (found.elongation_mm + 0.06) / 1.75)
    assert ratio_target(M12, 30_000, 0.75).target_nm == pytest.approx(30 * 2.288, abs=0.02)
    assert ratio_target(M12, 30_000, 0.75, "linear").torque_nm_per_kn == pytest.approx(2.228, 1e-3)
    refused = ratio_target(M12, 55_000, 0.8)
    assert (refused.target_nm, "yield" in refused.reason) == (None, True)


def nut_constants(height, half_profile_deg=30):
    """β1, β2·β3 and θ for the M12 bolt at 30 kN in a steel nut 18 mm wide."""
    d1, d2, e, g = 10.105625, 10.863375, 210_000, 210_000 / 2.6
    helix = math.atan(1.75 / (math.pi * d2))
    beta3 = d2 / 2 * math.tan(helix + math.atan(0.18 / math.cos(math.radians(half_profile_deg))))
    i1, i2 = math.pi * d1**4 / 32, math.pi * (18**4 - 12**4) / 32
    beta1 = 4 / (e * math.pi * d1**2) + 4 / (e * math.pi * (18**2 - 12**2))
    beta2 = d2 / 2 * math.tan(helix) * (1 / (g * i1) + 1 / (g * i2))
    torque = 30_000 * (beta3 + 0.12 * 7.8)
    return beta1, beta2 * beta3, d2 / 2 * math.tan(helix) * torque / (g * i2 * height)


def gamma_of(flank, lambdas=1.86):
    return 1.75**2 / (math.pi * 10.863375 * flank * 1.75) * lambdas / 210_000


def finite_differences(gammas, beta, theta, cells=200):
    """Solves (γ Q')' = β Q − θ z for Q(z), the load so far, by the Thomas algorithm."""
    gamma = [value for value in gammas for _ in range(cells)]
    step, count = 1.75 / cells, len(gamma)
    factors, offsets = [0.0], [0.0]
    for i in range(1, count):
        below, above = gamma[i - 1] / step**2, gamma[i] / step**2
        pivot = below + above + beta - below * factors[-1]
        factors.append(above / pivot)
        offsets.append((theta * i * step + below * offsets[-1]) / pivot)
    so_far = [30_000.0]
    for i in reversed(range(count)):
        so_far.append(factors[i] * so_far[-1] + offsets[i])
    return [a - b for a, b in pairwise(so_far[::cells])]


def test_nut_load_matches_a_numerical_solution():
    beta1, twist, theta = nut_constants(10.5)
    load = nut_load(M12, 30_000, OILED, Nut(height_mm=10.5))
    expected = finite_differences([gamma_of(0.541)] * 6, beta1 + twist, theta)
    assert load.with_torsion_n == pytest.approx(expected, rel=1e-4)


def test_tapered_nut_load_matches_a_numerical_solution():
    beta1, twist, theta = nut_constants(10.5, 60)
    gammas = [gamma_of(0.501 * (1 - i * 0.040747), 4.5) for i in range(1, 7)]
    load = nut_load(M12, 30_000, OILED, Nut(10.5, tapered=True, bolt_lambda=2, nut_lambda=2.5))
    expected = finite_differences(gammas, beta1 + twist, theta)
    assert load.with_torsion_n == pytest.approx(expected, rel=1e-4)


def test_nut_load_without_torsion_is_the_classic_distribution():
    m = math.sqrt(nut_constants(9.6)[0] / gamma_of(0.541))
    edges = [max(9.6 - 1.75 * turn, 0) for turn in range(7)]
    so_far = [30_000 * math.sinh(m * z) / math.sinh(m * 9.6) for z in edges]
    load = nut_load(M12, 30_000, OILED)
    assert load.without_torsion_n == pytest.approx([a - b for a, b in pairwise(so_far)])
    assert load.without_torsion_n[0] / 30_000 == pytest.approx(0.44, abs=0.005)


@given(st.sampled_from(thread_names()), st.floats(0.3, 1.5), st.floats(0.05, 0.4))
def test_nut_load_adds_up_to_the_clamp_force(thread, height, friction):
    bolt = Bolt(thread, "8.8")
    nut = Nut(height * bolt.diameter_mm)
    load = nut_load(bolt, bolt.limit_n, Friction(friction, friction), nut)
    assert sum(load.with_torsion_n) == pytest.approx(bolt.limit_n)
    assert sum(load.without_torsion_n) == pytest.approx(bolt.limit_n)
    assert min(load.with_torsion_n) > 0
