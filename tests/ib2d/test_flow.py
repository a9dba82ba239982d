"""The table of docs/validation.md, under both schemes."""
import numpy as np
import pytest

import studies
from product import BAND, CASES, SCHEMES, fsirom, make_case, measure, reference, run, simulate

slow = pytest.mark.slow


@pytest.fixture(params=SCHEMES)
def scheme(request):
    return request.param


def test_taylor_green_is_second_order(scheme, tmp_path):
    order, divergence = studies.order_in_space(tmp_path, scheme)
    assert order >= 1.9 and divergence < 1e-12
    assert studies.order_in_time(tmp_path, scheme) >= 1.9


@slow
@pytest.mark.parametrize("wave", studies.WAVES)
def test_fibre_wave(scheme, wave, tmp_path):
    values, exact = studies.fibre_frequencies(tmp_path, scheme, wave), studies.WAVES[wave]
    assert abs(values[2] - exact) < abs(values[0] - exact)
    assert studies.extrapolated(values) == pytest.approx(exact, rel=0.02)


def test_pressurised_circle(scheme, tmp_path):
    figures = measure("pressurised_circle", tmp_path, scheme=scheme)
    assert figures["pressure_jump"] == pytest.approx(4, rel=0.01)
    assert scheme == "ib2d" or figures["final_speed"] < 1e-4


@slow
@pytest.mark.parametrize("fraction", studies.ARRAYS)
def test_cylinder_array(scheme, fraction, tmp_path):
    drag = studies.extrapolated(studies.array_drags(tmp_path, scheme, fraction))
    assert drag == pytest.approx(studies.ARRAYS[fraction], rel=0.03)


@slow
def test_coarse_cylinder_wake(scheme, tmp_path):
    """Coarser and with thrice the blockage, so twice the tolerances; `./run bench` runs it all."""
    figures = measure("cylinder_re100", tmp_path, scheme=scheme, Nx=256, Ny=256, Lx=16, Ly=16,
                      centre="8.5 8", dt=0.02, steps=4500, tether=4e3)
    assert figures["strouhal"] == pytest.approx(0.164, rel=0.1)
    assert figures["drag_coefficient"] == pytest.approx(1.33, rel=0.2)


@slow
def test_ellipse_has_jefferys_period(scheme, tmp_path):
    figures = run(CASES / "ellipse_shear_ib", tmp_path, "--method", "dmd", status=None,
                  scheme=scheme)["simulation"]
    assert figures["period"] == pytest.approx(2, rel=0.04) and figures["deformation"] < 0.02


def test_jefferys_orbit(tmp_path):
    x = simulate(CASES / "ellipse_translation", tmp_path).reshape(401, 32, 2)
    t = np.arange(401) * 0.01
    tip = x[:, 8] - x.mean(1)
    assert np.allclose(x.mean(1), np.column_stack([0.5 * t, 0 * t]), atol=1e-14)
    assert np.allclose(tip[:, 0] * np.cos(np.pi * t), 1.5 * tip[:, 1] * np.sin(np.pi * t))
    assert np.unwrap(np.arctan2(*tip.T))[-1] == pytest.approx(4 * np.pi)


def test_the_conservative_scheme_keeps_the_stock_bands_area(tmp_path):
    case = reference("ib2d") / "rubberband_springs"
    leaking, tight = (run(case, tmp_path, "--fields", "none", steps=1500, scheme=scheme)
                      ["simulation"]["area_change"] for scheme in SCHEMES)
    assert leaking == pytest.approx(0.27, abs=0.01) and tight <= 1e-3


def test_moving_a_band_by_whole_cells_moves_its_result(scheme, tmp_path):
    middle, corner = (simulate(BAND, tmp_path, scheme=scheme, steps=100, centre=centre)
                      for centre in ("0.5 0.5", "0 0"))
    assert np.abs(middle - 0.5 - corner).max() < 1e-12


def test_threads_do_not_change_the_result(scheme, tmp_path):
    one, two = (simulate(BAND, tmp_path, scheme=scheme, steps=5, Nx=160, Ny=120, points=2400,
                         dt=1e-5, threads=threads) for threads in (1, 2))
    assert np.array_equal(one, two) and not np.array_equal(one[0], one[-1])


def test_many_forces_are_summed_alike_on_any_threads(tmp_path):
    """Numbered at random, the same ring has its forces summed in plain order, on one thread."""
    count = 9000
    angles = 2 * np.pi * np.arange(count) / count
    ring = np.c_[0.5 + 0.2 * np.cos(angles), 0.5 + 0.3 * np.sin(angles)]

    def motion(name, numbers, threads):
        chain = np.c_[numbers, np.roll(numbers, -1), np.roll(numbers, -2)] + 1
        case = make_case(tmp_path / name, ring[np.argsort(numbers)], None,
                         {"spring": [[a, b, 1e5, 0] for a, b, _ in chain],
                          "nonInv_beam": [[*three, 1e4, 0, 0] for three in chain],
                          "target": [[a, 1e3] for a in chain[:5000, 0]]},
                         springs=1, nonInvariant_beams=1, target_pts=1)
        x = simulate(case, tmp_path, steps=4, dt=1e-5, threads=threads)
        return (x[-1] - x[0]).reshape(-1, 2)[numbers]

    one, three = (motion(str(threads), np.arange(count), threads) for threads in (1, 3))
    shuffled = motion("shuffled", np.random.default_rng(0).permutation(count), 1)
    assert np.array_equal(one, three)
    assert np.abs(one - shuffled).max() < 1e-7 * np.abs(one).max()


@pytest.mark.parametrize("name", ["jellyfish", "flag", "mounted_cylinder"])
def test_example_starts_without_warnings(name, tmp_path):
    assert not fsirom("simulate", CASES / name, "-o", tmp_path / "x.nc", steps=50).stderr
