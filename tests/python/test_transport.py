import itertools
from xml.etree import ElementTree

import numpy as np
import ot
import pytest
from conftest import script

import gyre
from gyre import transport


def problem(seed):
    random = np.random.default_rng(seed)
    a, b = random.random(7), random.random(11)
    return a, b, random.dirichlet(np.ones(7)), random.dirichlet(np.ones(11))


def prices(a, b, power):
    apart = np.abs(np.subtract.outer(a, b)) % 1
    return np.minimum(apart, 1 - apart) ** power


@pytest.mark.parametrize("power", [1, 1.5, 2])
def test_costs_and_plans_are_those_of_a_linear_program(power):
    problems = [problem(seed) for seed in range(20)]
    expected = [ot.emd2(from_masses, to_masses, prices(a, b, power)) for a, b, from_masses, to_masses in problems]
    assert [transport.solve(*each, power=power).cost for each in problems] == pytest.approx(expected)
    assert transport.batch(*zip(*problems), power=power) == pytest.approx(expected)
    assert np.diag(transport.matrix(*zip(*problems), power=power)) == pytest.approx(expected)

    a, b, from_masses, to_masses = problems[0]
    coupling = transport.plan(*problems[0], power=power).matrix()
    assert coupling.sum(1) == pytest.approx(from_masses) and coupling.sum(0) == pytest.approx(to_masses)
    assert (coupling * prices(a, b, power)).sum() == pytest.approx(expected[0])


def test_rows_may_differ_in_length_and_one_stands_for_all():
    assert transport.batch([[10], [350, 30]], [0], power=1, period=360) == pytest.approx([10, 20])


def test_portions_fit_together(monkeypatch):
    monkeypatch.setattr(transport._many, "ATOMS_AT_ONCE", 1)
    angles = np.random.default_rng(1).random((100, 1))
    assert transport.matrix(angles) == pytest.approx(prices(angles[:, 0], angles[:, 0], 2))
    angles[70] = np.nan
    with pytest.raises(gyre.ArgumentError, match="problem 70"):
        transport.batch(angles, [0])


def test_bins_interpolation_and_the_curve():
    assert transport.batch_bins([[1, 0, 0, 0]], [[0, 0, 0, 5]]) == [1]
    assert transport.interpolate([22], [4], period=24).positions == pytest.approx([1])
    best = transport.solve(*problem(1))
    costs = transport.curve(*problem(1), shifts=best.shift + np.array([-0.1, 0, 0.1])).costs
    assert costs[1] == pytest.approx(best.cost) and costs.argmin() == 1


def test_a_price_function_is_used_and_its_exception_comes_out():
    cubed = transport.solve(*problem(2), price=lambda start, end: abs(end - start) ** 3)
    assert cubed.cost == pytest.approx(transport.solve(*problem(2), power=3).cost)
    with pytest.raises(ZeroDivisionError):
        transport.batch([[0.1]] * 500, [0.2], price=lambda start, end: 1 / 0)


def test_a_plan_draws_each_move():
    plan = transport.plan(*problem(3))
    assert len(ElementTree.fromstring(plan._repr_svg_()).findall("{*}polyline")) == len(plan)


@pytest.mark.parametrize("arguments, kind", [
    (([], [1]), ValueError), (([1],), ValueError), (([1, 2], [1], [1]), ValueError), (([[1]], [1]), ValueError),
    ((["N"], [1]), TypeError), (([1j], [1]), TypeError), (([np.nan], [1]), ValueError), (([1], [1], [-1]), ValueError)])
def test_wrong_arrays_raise(arguments, kind):
    with pytest.raises(kind):
        transport.solve(*arguments)


def test_arcs_cost_what_their_integrals_say():
    assert transport.solve_uniform([10], period=360).cost == pytest.approx(360**2 / 12)
    assert transport.solve_uniform(a_masses=[3, 3, 3]).cost == pytest.approx(0, abs=1e-15)
    assert transport.solve_arcs(None, [0], [1, 0, 0, 0], power=1, period=360).cost == pytest.approx(22.5)
    assert transport.solve_arcs([0, 0.5], [0, 0.5], a_widths=[0.1, 0.2], power=1).cost == pytest.approx(0.0375)


def test_a_turned_copy_is_turned_back():
    a, _, masses, _ = problem(4)
    found = transport.align(360 * a, 360 * a - 100, masses, masses, period=360)
    assert (found.rotation, found.distance) == pytest.approx((-100, 0), abs=1e-5)


def test_gradients_are_the_finite_differences_of_a_linear_program():
    def cost(a, b, a_masses, b_masses):
        return ot.emd2(a_masses / a_masses.sum(), b_masses / b_masses.sum(), prices(a, b, 2))

    arguments = dict(zip(("a", "b", "a_masses", "b_masses"), problem(5)))
    found = transport.gradient(**arguments)
    for name, values in arguments.items():
        differences = [cost(**{**arguments, name: values + step}) - cost(**{**arguments, name: values - step})
                       for step in 1e-7 * np.eye(len(values))]
        assert getattr(found, name) == pytest.approx(np.array(differences) / 2e-7, abs=1e-7)
    assert repr(found).startswith("<Gradient: 7 and 11 atoms")


def test_the_barycentre_of_two_atoms_is_their_weighted_mean():
    found = transport.barycentre([[350], [30]], weights=[3, 1], period=360)
    assert found.masses[0] == pytest.approx(1) and repr(found) == "<Barycentre: 360 bins, mean cost 300>"
    assert transport.barycentre(a_masses=np.eye(8)[[1, 3]]).masses == pytest.approx(np.eye(8)[2])
    assert transport.barycentre([[0.1], [0.3, 0.3]], bins=[0.7, 0.2]).masses == pytest.approx([0, 1])


def test_p_values_are_those_of_counting_all_cases():
    angles = np.array([0.02, 0.1, 0.95, 0.3, 0.2, 0.45, 0.6, 0.5])
    costs = np.array([ot.emd2([], [], prices(angles[list(chosen)], np.delete(angles, chosen), 2))
                      for chosen in itertools.combinations(range(8), 4)])
    found = transport.two_sample_test(angles[:4], angles[4:])
    assert found.p_value == pytest.approx(np.mean(costs >= costs[0] - 1e-12), abs=0.01)
    assert found.cost == pytest.approx(costs[0]) and found.draws == 9999
    assert transport.uniformity_test(a_masses=[3, 0, 0, 0, 0]).p_value == pytest.approx(1 / 25, abs=0.01)


def test_a_seed_gives_one_p_value_in_any_portions(monkeypatch):
    def p_values(seed):
        return (transport.two_sample_test(*problem(6), weighted=True, draws=999, seed=seed).p_value,
                transport.uniformity_test(problem(6)[0], draws=999, seed=seed).p_value)

    whole = p_values(1)
    monkeypatch.setattr(transport._many, "ATOMS_AT_ONCE", 1)
    assert p_values(1) == whole != p_values(2)


def test_ctrl_c_stops_a_long_test():
    assert script("""
        import signal, gyre
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        signal.setitimer(signal.ITIMER_REAL, 0.1)
        try:
            gyre.transport.two_sample_test(range(1000), range(5, 1005), period=2000, draws=10**12)
        except KeyboardInterrupt:
            print("stopped")
        """) == "stopped\n"


@pytest.mark.parametrize("call, options, words", [
    (transport.solve_uniform, {"a_widths": [1, 1, 1]}, "3 numbers for 2 arcs"),
    (transport.solve_uniform, {"a_widths": -1}, "width"),
    (transport.barycentre, {"weights": [1, 1]}, "2 weights for 1 rows"),
    (transport.barycentre, {"bins": 0}, "cannot be 0 bins"),
    (transport.uniformity_test, {"a_masses": [0.5, 0.5]}, "weighted=True"),
    (transport.uniformity_test, {"a_widths": 0.1}, "cover the circle"),
    (transport.uniformity_test, {"draws": 0}, "1 or more"),
    (transport.uniformity_test, {"seed": -1}, "seed cannot be -1")])
def test_wrong_options_are_named(call, options, words):
    with pytest.raises(gyre.ArgumentError, match=words):
        call([0.1, 0.2], **options)
