"""Walls, inlets and outlets, against exact flows and published benchmarks."""
import h5py
import numpy as np
import pytest

from channels import flow, order, solve, write_case
from product import CASES, fsirom, load

slow = pytest.mark.slow
STEPPERS = ["explicit", "implicit"]
# The least u on the vertical centreline, and the greatest and least v on the horizontal one.
CAVITIES = {100: (-0.2140417, 0.1795728, -0.2538030),  # Marchi and others, 2009
            1000: (-0.3885698, 0.3769447, -0.5270771)}  # Botella and Peyret, 1998


@pytest.mark.parametrize("stepper", STEPPERS)
def test_poiseuille_and_couette_are_of_second_order(stepper, tmp_path):
    errors = []
    for n in (8, 16):
        y = 4.5 / n
        history, metrics = flow(CASES / "channel_flow", tmp_path, Nx=8, Ny=n, probes=f"0.3 {y}",
                                bottom_velocity=-0.5, stepper=stepper)
        errors.append(abs(history["probe1_u"][-1] - (1.5 * y - 0.5 + 4 * y * (1 - y))))
        assert metrics["simulation"]["divergence"] < 1e-12
    assert order(errors) == pytest.approx(2, abs=0.05) and errors[1] < 0.005


def test_a_channel_along_y(tmp_path):
    history, _ = solve(tmp_path, mu=1, boundary_x="wall", body_force="0 8", dt=0.005, Tfinal=2,
                       probes="0.25 0.7 1 0.2")
    assert history["probe1_v"][-1] == pytest.approx(0.75, abs=1e-3)
    assert abs(history["probe2_v"][-1]) < 1e-12


def test_a_mode_decays_between_slip_walls(tmp_path):
    """Taylor and Green's vortex has no shear on y = 0 and 1, and its pressure is known too."""
    errors = []
    for n in (16, 32):
        history, _ = solve(tmp_path, mu=0.01, Nx=n, Ny=n, boundary_y="slip", dt=0.16 / n,
                           initial_flow="taylor_green", Tfinal=0.5, save_dt=0.5,
                           probes="0.125 0.125 0.5 0.5")
        decay = np.exp(-0.01 * 8 * np.pi ** 2 * 0.5)
        errors.append(abs(history["probe1_u"][-1] - decay / 2))
    assert order(errors) == pytest.approx(2, abs=0.1)
    assert history["probe2_p"][-1] == pytest.approx(decay ** 2 / 2, rel=0.03)


@pytest.mark.parametrize("stepper", STEPPERS)
def test_a_mode_decays_between_walls_to_second_order_in_time(stepper, tmp_path):
    def probe(dt):
        return solve(tmp_path, mu=0.02, Nx=16, Ny=16, boundary_x="inflow", boundary_y="wall",
                     inflow_wave="sine", inflow_walls="0 1", dt=dt, Tfinal=0.4, save_dt=0.4,
                     stepper=stepper, probes="0.3 0.1")[0]["probe1_u"][-1]

    values = np.array([probe(dt) for dt in (0.01, 0.005, 0.0025)])
    assert order(abs(np.diff(values))) == pytest.approx(2, abs=0.2)


def test_the_slowest_mode_between_walls(tmp_path):
    """Of a uniform start, (4/pi) sin(pi y) exp(-nu pi^2 t) is left."""
    errors = [abs(solve(tmp_path, mu=1, Nx=8, Ny=n, boundary_y="wall", flow_velocity="1 0", dt=1e-3,
                        Tfinal=0.3, save_dt=0.3, probes=f"0 {0.5 + 0.5 / n}")[0]["probe1_u"][-1] /
                  (4 / np.pi * np.cos(np.pi * 0.5 / n) * np.exp(-np.pi ** 2 * 0.3)) - 1)
              for n in (16, 32)]
    assert order(errors) == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize("sides", ["wall", "slip", "periodic"])
def test_what_enters_leaves(sides, tmp_path):
    """A parabola stays one between walls, under dp/dx = -8 mu; and a uniform flow elsewhere."""
    profile = dict(inflow_walls="0 1") if sides == "wall" else {}
    history, metrics = solve(tmp_path, mu=0.5, Lx=3, Nx=48, boundary_x="inflow", boundary_y=sides,
                             flow_velocity="0 0", dt="auto", Tfinal=2, probes="1 0.5 2 0.5 3 0.5",
                             **profile)
    last = history[-1]
    assert [last["probe2_u"], last["probe3_u"]] == pytest.approx([1, 1], abs=3e-3)
    assert last["probe1_p"] - last["probe2_p"] == pytest.approx(4 * (sides == "wall"), abs=0.02)
    assert metrics["simulation"]["divergence"] < 1e-11


@pytest.mark.parametrize("reynolds, keys", [
    (100, {}), pytest.param(1000, dict(Nx=128, Ny=128, Tfinal=80), marks=slow)])
def test_the_cavity(reynolds, keys, tmp_path):
    places = np.linspace(0, 1, 257)
    probes = " ".join(f"0.5 {s} {s} 0.5" for s in places)
    last = np.array(flow(CASES / "cavity", tmp_path, mu=1 / reynolds, probes=probes,
                         **keys)[0][-1].tolist())[1:].reshape(-1, 6)
    assert (last[:, 0].min(), last[:, 4].max(), last[:, 4].min()) == pytest.approx(
        CAVITIES[reynolds], rel=0.02)


@pytest.mark.parametrize("unit, keys", [(1, dict(Nx=220, Ny=42, Tfinal=8)),
                                        (1000, dict(Nx=220, Ny=42, Tfinal=8, dt=0.005)),
                                        pytest.param(1, dict(Tfinal=8), marks=slow)])
def test_schaefer_and_turek_steady(unit, keys, tmp_path):
    """Also in millimetres, and with a step of the user's."""
    body = dict(shape="circle", centre=f"{0.2 * unit} {0.2 * unit}", radius=0.05 * unit,
                mount="fixed")
    settings = dict(Lx=2.2 * unit, Ly=0.41 * unit, Nx=440, Ny=82, rho=unit ** -3, mu=1e-3 / unit,
                    boundary_x="inflow", boundary_y="wall", inflow_velocity=f"{0.3 * unit} 0",
                    inflow_walls=f"0 {0.41 * unit}", dt="auto", save_dt=0.1) | keys
    history, metrics = solve(tmp_path, {"disc": body}, **settings)
    assert metrics["bodies"]["disc"]["drag_coefficient"] == pytest.approx(5.5795, rel=0.03)
    assert history["disc_fx"][-1] == pytest.approx(5.5795 * 0.002, rel=0.03)


@slow
def test_schaefer_and_turek_shedding_on_a_coarse_grid(tmp_path):
    body = flow(CASES / "channel_shedding", tmp_path, Nx=440, Ny=82)[1]["bodies"]["cylinder"]
    assert (body["peak_drag_coefficient"], body["strouhal"]) == pytest.approx((3.23, 0.3), rel=0.05)


def test_the_concentration_stays_between_walls(tmp_path):
    """cos(pi x) cos(pi y) decays at 2 pi^2 kappa, and does not come round the edge."""
    case = write_case(tmp_path / "case", mu=1, boundary_x="wall", boundary_y="wall", shape="none",
                      string_name="s", concentration=1, kDiff=0.1, dt=1e-3, steps=500,
                      print_dump=500)
    wave = np.cos(np.pi * np.arange(32) / 32)
    np.savetxt(case / "s.concentration", np.outer(wave, wave))
    fsirom("run", case, "--out", tmp_path / "out")
    with h5py.File(tmp_path / "out/fields/flow.0001.h5") as file:
        assert np.allclose(np.squeeze(file["concentration"]),
                           np.exp(-0.1 * np.pi ** 2) * np.outer(wave, wave), atol=2e-3)


@pytest.mark.parametrize("sides", [("inflow", "wall"), ("wall", "periodic"), ("periodic", "slip")])
def test_threads_change_nothing(sides, tmp_path):
    """The ring of springs has enough points for threads, and the body adds its constraints."""
    ring = dict(shape="ellipse", semi_axis_x=0.2, semi_axis_y=0.15, centre="0.3 0.155", points=2400,
                stiffness=2.5e4, rest_length=0)
    drop = dict(shape="ellipse", size="0.3 0.2", centre="0.7 0.7", tension=1)
    case = write_case(tmp_path / "case", {"drop": drop}, mu=0.05, Nx=128, Ny=128, dt=1e-5, steps=5,
                      boundary_x=sides[0], boundary_y=sides[1], **ring)
    for threads in (1, 2):
        fsirom("simulate", case, "-o", tmp_path / f"{threads}.nc", threads=threads)
    one, two = load(tmp_path / "1.nc")[0], load(tmp_path / "2.nc")[0]
    assert np.array_equal(one, two) and not np.array_equal(one[0, :4800], one[-1, :4800])
