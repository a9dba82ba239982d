"""Symmetries and conservation, on seeded random structures."""
import h5py
import numpy as np
import pytest

from product import SCHEMES, make_case, simulate

N = 12
pytestmark = [pytest.mark.parametrize("scheme", SCHEMES), pytest.mark.parametrize("seed", range(3))]


def random_ring(seed):
    """Points, and the rows of their springs and beams."""
    random, k = np.random.default_rng(seed), np.arange(N)
    centre = random.uniform(0, 1, 2) @ [1, 1j]
    z = centre + random.uniform(0.15, 0.25, N) * np.exp(2j * np.pi * k / N)
    springs = np.column_stack([k, (k + 1) % N, *random.uniform([100, 0], [900, 0.1], (N, 2)).T])
    beams = np.column_stack([k, (k + 1) % N, (k + 2) % N, random.uniform(1e2, 1e3, N), 0 * k])
    return np.column_stack([z.real, z.imag]), springs, beams


def last_points(folder, scheme, points, springs, beams, **keys):
    case = make_case(folder, points, None, {"spring": springs, "beam": beams}, springs=1, beams=1)
    x = simulate(case, folder.parent, scheme=scheme, steps=30, index_base=0, beam_law="energy",
                 **keys)[-1].reshape(-1, 2)
    assert np.abs(x - points).max() > 1e-4
    return x


@pytest.mark.parametrize("move", [lambda x: x + [5 / 16, -3 / 16], lambda x: x * [-1, 1],
                                  lambda x: x * [1, -1], lambda x: x[:, ::-1]],
                         ids=["translation", "x", "y", "diagonal"])
def test_a_moved_or_reflected_case_gives_that_result(move, scheme, seed, tmp_path):
    points, *tables = random_ring(seed)
    x = last_points(tmp_path / "a", scheme, points, *tables)
    moved = last_points(tmp_path / "b", scheme, move(points), *tables)
    assert np.abs(moved - move(x)).max() < 1e-13


def test_renumbering_the_points_renumbers_the_result(scheme, seed, tmp_path):
    points, springs, beams = random_ring(seed)
    x = last_points(tmp_path / "a", scheme, points, springs, beams)
    order = np.random.default_rng(seed).permutation(N)
    for table, count in ((springs, 2), (beams, 3)):
        table[:, :count] = np.argsort(order)[table[:, :count].astype(int)]
    shuffled = last_points(tmp_path / "b", scheme, points[order], springs[::-1], beams[order])
    assert np.abs(shuffled - x[order]).max() < 1e-13


def test_inner_forces_keep_the_momentum(scheme, seed, tmp_path):
    last_points(tmp_path / "a", scheme, *random_ring(seed), flow_velocity="0.3 -0.2",
                fields="hdf5", print_dump=30)
    with h5py.File(tmp_path / "fom_flow/fields/flow.0001.h5") as fields:
        u = fields["velocity"][..., :2].reshape(-1, 2)
    assert u.std(0).min() > 1e-3 and np.abs(u.mean(0) - [0.3, -0.2]).max() < 1e-14
