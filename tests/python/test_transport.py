from xml.etree import ElementTree

import numpy as np
import ot
import pytest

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
