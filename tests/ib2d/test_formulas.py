"""Models without a reference case, against their formulas."""
import h5py
import numpy as np
import pytest

from product import load, make_case, simulate

PAIR = [(0.3, 0.5), (0.6, 0.9)]  # 0.5 apart
ALONG = np.array([0.6, 0.8])
MUSCLE = [1, 2, 0.4, 0.3, 0.25, 4, 100]


def dump(tmp_path, name, step=1, points=PAIR, script=None, tables=None, sets=None, **keys):
    case = make_case(tmp_path / "case", points, script, tables, **keys)
    simulate(case, tmp_path, steps=step, print_dump=step, fields="hdf5", index_base=1, **sets or {})
    with h5py.File(tmp_path / "fom_flow/fields/flow.0001.h5") as fields:
        return fields[name][:]


def assert_tension(forces, tension):
    assert np.allclose(forces, [tension * ALONG, -tension * ALONG], rtol=1e-6)


def test_muscle(tmp_path):
    script = """function give_Muscle_Activation(v, length, m, i, t, points)
      return math.exp(-((length / m.length[i] - 1) / m.sigma[i]) ^ 2)
        * (m.hill_b[i] * m.F_max[i] - m.hill_a[i] * v) / (v + m.hill_b[i]) end"""
    forces = dump(tmp_path, "point_forces", script=script, tables={"muscle": [MUSCLE]},
                  FV_LT_muscle=1)
    assert_tension(forces, 100 * np.exp(-(0.25 / 0.3) ** 2))


def test_three_element_muscle(tmp_path):
    forces = dump(tmp_path, "point_forces", tables={"3_muscle": [MUSCLE + [20, 3]]},
                  script="function give_3_Element_Muscle_Activation() return 7, 1, 5, 0.1 end",
                  **{"3_element_muscle": 1})
    assert_tension(forces, 7 - 0.1 * 20 * 0.5 + 5 * 2 * 20 * 0.1 ** 3)


@pytest.mark.parametrize("tables, switch, tension", [
    ({"spring": [[1, 2, 1, 0.4]]}, "springs", (16 * 0.25) ** 4 * 0.1),
    ({"muscle": [MUSCLE]}, "FV_LT_muscle", 0.25)])
def test_electrophysiology(tables, switch, tension, tmp_path):
    script = """function FitzHugh_Nagumo_1d(dt, Tfinal) return {{0.25}}, 1, 1 end
      function give_Ca_ElectroPhys_Muscle_Activation(v, length, m, i, step, potentials)
        return potentials[step][m.a[i]] end"""
    assert_tension(dump(tmp_path, "point_forces", script=script, tables=tables, electro_phys=1,
                        **{switch: 1}), tension)


def test_user_force_and_read_table(tmp_path):
    script = """local factor = read_table("s.data")[2][1]
      function give_Me_General_User_Defined_Force_Densities(dt, t, data, points)
        points.fy[data[1][1]] = factor * data[2][1] * points.x[2] end"""
    forces = dump(tmp_path, "point_forces", script=script, user_force_model=1,
                  tables={"user_force": [[2, 5]], "data": [[3]]})
    assert np.allclose(forces, [[0, 0], [0, 9]])


@pytest.mark.parametrize("hook, column, switches, tables, expected", [
    ("update_Springs", "R", "springs update_springs", {"spring": [[1, 2, 10, 0]]}, 3),
    ("update_Damped_Springs", "R", "damped_springs update_damp_springs",
     {"d_spring": [[1, 2, 10, 0, 1]]}, 3),
    ("update_Beams", "k", "beams update_beams", {"beam": [[1, 2, 3, 10, 1]]}, None),
    ("update_nonInv_Beams", "k", "nonInvariant_beams update_nonInv_beams",
     {"nonInv_beam": [[1, 2, 3, 10, 1, 1]]}, None)])
def test_update_hooks(hook, column, switches, tables, expected, tmp_path):
    script = f"function {hook}(dt, t, table) table.{column}[1] = {0.2 if expected else 0} end"
    forces = dump(tmp_path, "point_forces", points=PAIR + [(0.8, 0.8)], script=script,
                  tables=tables, **dict.fromkeys(switches.split(), 1))
    assert_tension(forces[:2], expected or 0)


def test_sinusoidal_keys(tmp_path):
    """In a fluid too heavy to move, the forces show the drivers at t = 1e-3, a quarter period."""
    forces = dump(tmp_path, "point_forces", step=2, rho=1e12, springs=1, target_pts=1,
                  tables={"spring": [[1, 2, 10, 0.2]], "target": [[2, 7]]},
                  sets=dict(rest_length_amplitude=0.5, rest_length_frequency=250,
                            target_amplitude="0.1 0", target_frequency=250))
    assert_tension(forces - [[0, 0], [0.7, 0]], 10 * (0.5 - 0.3))


@pytest.mark.parametrize("fracture, holds", [(1e9, True), (1e-12, False)])
def test_coagulation(fracture, holds, tmp_path):
    """Two cells bond at their nearest points, and a target then pulls them apart."""
    points = [(0.2, 0.5), (0.4, 0.5), (0.6, 0.5), (0.8, 0.5)]
    forces = dump(tmp_path, "point_forces", step=3, points=points, coagulation=1, target_pts=1,
                  tables={"coagulation": [[1], [0.5], [1e3], [fracture], [2], [2]],
                          "target": [[4, 1e5]]},
                  sets=dict(target_amplitude="0.1 0", target_frequency=250))
    assert forces[1, 0] == -forces[2, 0] and not forces[0].any()
    assert (forces[1, 0] > 0) == holds


@pytest.mark.parametrize("source, rate", [(1, 3), (3, 3 * 2)])
def test_sources_add_their_rate(source, rate, tmp_path):
    c = dump(tmp_path, "concentration", tables={"concentration": np.full((16, 16), 2)},
             concentration=1, source=source, k_source=3)
    assert (c - 2).mean() == pytest.approx(1e-3 * rate * len(PAIR) / 32)


def test_boussinesq_accelerates_the_mean_flow(tmp_path):
    script = """function please_Form_Boussinesq_Forcing_Terms(coefficient, gx, gy, grid)
      for j = 1, grid.Ny do for i = 1, grid.Nx do grid.by[j][i] = coefficient * 9.81 * gy end end
    end"""
    u = dump(tmp_path, "velocity", step=5, script=script, concentration=1, boussinesq=1, gravity=1,
             tables={"concentration": np.full((16, 16), 2)}, y_gravity_vec_comp=-4, rho=3)
    assert np.allclose(u[..., 1], -1e-3 * 9.81 * 2 * np.tanh(20e-3 * np.arange(5)).sum())


def test_restart(tmp_path):
    script = """function help_Me_Restart(dt, t, points, grid)
      points.x[1] = 0.1
      for j = 1, grid.Ny do for i = 1, grid.Nx do grid.u[j][i] = 2 end end
      return 0.5 end"""
    assert dump(tmp_path, "points", script=script, Restart_Flag=1)[0, 0] == pytest.approx(0.102)
    assert np.allclose(load(tmp_path / "fom.nc", "time"), [0.5, 0.501])
