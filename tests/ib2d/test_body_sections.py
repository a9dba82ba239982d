"""[body] sections as users write them, the history, and keys without effect."""
import json

import numpy as np
import pytest

from channels import flow, read_history, write_case
from product import CASES, fsirom, info, load, make_case, refusal

CHANNEL = dict(mu=0.05, Lx=2, Nx=64, boundary_x="inflow", boundary_y="wall", dt=0.005, steps=10)
DISC = dict(shape="circle", centre="0.6 0.5", radius=0.15, mount="fixed")
LINE = dict(shape="line", start="0.75 0.5", length=0.4, bending_stiffness=1e-4)
SPRUNG = DISC | dict(mount="spring", natural_frequency=1)
ROD = dict(shape="line", centre="1 0.5", length=0.6, mount="fixed")
TILTED = dict(pitch=90, pitch_phase=90, frequency=1)  # starts upright
DROP = dict(shape="circle", centre="1 0.5", radius=0.3, tension=1)
SLAB = dict(shape="rectangle", centre="1 0.5", size="0.4 0.2", mount="fixed")
PERIODIC = dict(boundary_x="periodic", boundary_y="periodic")
WEDGE = [(0.5, 0.4), (0.9, 0.5), (0.5, 0.6)]


@pytest.mark.parametrize("bodies, keys, words", [
    ({"a": DISC | dict(centre="0.6 0.9")}, {}, "[body a] lies outside the box"),
    ({"a": DISC | dict(centre="5 0.5")}, dict(boundary_x="periodic"), "outside the box"),
    ({"a": DISC, "b": DISC | dict(centre="0.8 0.5")}, {}, "[body b] overlaps [body a]"),
    ({"a": DISC, "b": DISC | dict(radius=0.05)}, {}, "overlaps"),
    ({"a": DISC, "b": DISC}, {}, "overlaps"),
    ({"a": LINE | dict(points=200000)}, {}, "the limit for an elastic body is 0.01"),
    ({"a": SLAB, "b": SLAB | dict(centre="1.39 0.5")}, {}, "overlaps"),
    ({"a": ROD, "b": ROD | dict(angle=90)}, {}, "overlaps"), ({"a": ROD, "b": ROD}, {}, "overlaps"),
    ({"a": DROP, "b": DROP}, {}, "overlaps"), ({"a": DROP, "b": DISC}, {}, "overlaps"),
    ({"a": SPRUNG | dict(displacement="0.2 0"), "b": SLAB}, {}, "overlaps [body a] at t = 0"),
    ({"a": ROD | TILTED, "b": SLAB | dict(centre="1 0.8")}, {}, "overlaps [body a] at t = 0"),
    ({"a": SPRUNG | dict(displacement="0 0.2"), "b": LINE | dict(attach="a"),
      "c": SLAB | dict(centre="1.1 0.75")}, {}, "[body c] overlaps [body b] at t = 0"),
    ({"a": SPRUNG | dict(displacement="0 -0.4")}, {}, "[body a] starts outside the box"),
    ({"a": ROD | TILTED | dict(centre="1 0.2")}, {}, "[body a] starts outside the box"),
    ({"a": DISC | dict(centre="0.1 0.1"), "b": DISC | dict(centre="1.95 0.95")}, PERIODIC,
     "across a periodic edge"),
    ({"a": SPRUNG | dict(displacement="4.4 0"), "b": SLAB}, PERIODIC, "across a periodic edge"),
    ({"a": SLAB | TILTED | dict(size="1.5 0.2")}, PERIODIC, "its own periodic image"),
    ({"a": dict(shape="rectangle", size="0.5 0.01")}, {}, "[body a] is thinner"),
    ({"a": dict(shape="rectangle", size="0.2 1", mount="fixed")}, {}, "no way out"),
    ({}, dict(boundary_x="wall", inflow_velocity="1 0"), "inflow_velocity"),
    ({}, dict(boundary_y="slip", top_velocity=1), "top_velocity"),
    ({}, dict(scheme="ib2d"), "periodic"), ({}, dict(probes="1 2"), "probe 1"),
    ({"a": dict(outline="bow.dat")}, {}, "[body a] has an outline that crosses itself"),
    ({"a": dict(radius=1)}, {}, "one of shape"), ({"a": dict(shape="ring")}, {}, "no size"),
    ({"a": DISC | dict(natural_frequency=1)}, {}, "mount = spring"),
    ({"a": DISC | dict(mount="spring")}, {}, "natural_frequency"),
    ({"a": DISC | dict(heave=0.1)}, {}, "frequency"),
    ({"a": DISC | dict(bending=1)}, {}, "did you mean bending_stiffness"),
    ({"a": DISC | dict(density=0.01)}, {}, "lighter"), ({"a=b": DISC}, {}, "not understood"),
    ({"a b": DISC}, {}, "no name"), ({"a": LINE | dict(attach="b")}, {}, "no such body"),
    ({"a": LINE | dict(attach="a")}, {}, "itself"),
    ({"a": LINE | dict(attach="wall")}, {}, "mount = fixed"),
    ({"a": DISC, "b": LINE | dict(attach="a", start="1 0.5")}, {}, "cells away")])
def test_a_faulty_set_up_is_named(bodies, keys, words, tmp_path):
    case = write_case(tmp_path / "case", bodies, **CHANNEL | keys)
    (case / "bow.dat").write_text("0.4 0.4\n0.8 0.7\n0.8 0.4\n0.4 0.6\n")
    assert words in refusal("run", case, "--out", tmp_path / "out")


def warnings_of(tmp_path, bodies, script=None, **keys):
    case = write_case(tmp_path / "case", bodies, **CHANNEL | dict(steps=0) | keys)
    if script:
        (case / "hooks.lua").write_text(script)
    return fsirom("simulate", case, "-o", tmp_path / "x.nc").stderr


@pytest.mark.parametrize("bodies", [
    {"a": DISC, "b": DISC | dict(centre="0.9 0.5")},
    {"a": SLAB, "b": SLAB | dict(centre="1.4 0.5")},
    {"a": SLAB, "b": ROD | dict(centre="1 0.6")},
    {"a": ROD, "b": ROD | dict(centre="1.6 0.5")},
    {"a": ROD, "b": ROD | dict(centre="1 0.7", length=0.4, angle=90)},
    {"a": DROP, "b": DISC | dict(centre="1.15 0.5")},
    {"a": DROP, "b": DROP | dict(centre="1.6 0.5")},
    {"a": SPRUNG | dict(displacement="0.8 0"), "b": DISC},
    {"a": SPRUNG | dict(displacement="-0.6 0.5")},
    {"a": SLAB | dict(size="2 0.2")},
    {f"d{i}_{j}": dict(shape="circle", radius=0.05, centre=f"{0.1 * i + 0.05} {0.1 * j + 0.05}")
     for i in range(20) for j in range(10)}])
def test_bodies_may_touch_or_start_across_a_periodic_edge(bodies, tmp_path):
    assert "overlaps" not in warnings_of(tmp_path, bodies, **PERIODIC)


@pytest.mark.parametrize("keys", [{}, dict(retraction=0.3), dict(penalty=1)])
def test_bodies_of_very_many_points(keys, tmp_path):
    many = dict(points=100000)
    tail = dict(shape="line", start="0.75 0.5", length=0.4, attach="a")
    warnings_of(tmp_path, {"a": DISC | many | keys, "b": tail | many})
    points = load(tmp_path / "x.nc")[0, 0].reshape(-1, 2)
    radii = np.hypot(*(points[:100000] - [0.6, 0.5]).T)
    assert len(points) == 200000 and np.ptp(radii) < 1e-5
    assert "penalty" in keys or radii[0] == pytest.approx(0.15 - keys.get("retraction", 0) / 32)


OVAL = dict(shape="ellipse", size="0.5 0.3")
BRIDGE = LINE | dict(mount="fixed", ends="both")


@pytest.mark.parametrize("body, expected", [
    (OVAL | dict(bending_stiffness=1), ["rest shape"]),
    (OVAL | dict(stretching_stiffness=1), []), (OVAL | dict(tension=1, density=2), []),
    (dict(shape="circle", radius=0.2, bending_stiffness=1, stretching_stiffness=1), []),
    (OVAL | dict(stretching_stiffness=1, density=2), ["hollow"]),
    (OVAL | dict(stretching_stiffness=1, size="0.9 0.1"), ["hollow"]),
    (OVAL | dict(shape="rectangle", bending_stiffness=1), ["rest shape", "hollow"]),
    (BRIDGE, ["cannot deflect"]), (BRIDGE | dict(tension=1), []), (BRIDGE | dict(penalty=1), []),
    (SLAB | dict(size="0.5 0.12", angle=30), ["4 cells thick"]),
    (SLAB | dict(size="0.5 0.125", angle=30), []),
    (DISC | dict(radius=0.06), ["4 cells thick"]), (DISC | dict(radius=0.0625), []), (ROD, []),
    (LINE | dict(points=66), ["lower `points`"]), (LINE | dict(points=64), []),
    (DISC | dict(points=400), []),
    (SPRUNG | dict(direction="y", displacement="0.1 0"), ["no effect"])])
def test_a_body_that_will_surprise_is_warned_of(body, expected, tmp_path):
    said = warnings_of(tmp_path, {"a": body}).splitlines()
    assert len(said) == len(expected) and all(words in line for words, line in zip(expected, said))


@pytest.mark.parametrize("start, is_buried", [(0.6, True), (0.7, False), (0.75, False)])
def test_a_line_that_is_buried_in_its_parent_is_warned_of(start, is_buried, tmp_path):
    said = warnings_of(tmp_path, {"a": DISC, "b": LINE | dict(attach="a", start=f"{start} 0.5")})
    assert ("quarter of its length inside" in said) == is_buried


@pytest.mark.parametrize("body, hook, keys, words", [
    (LINE, "update_Beams", dict(update_beams=1), ".beam file of a structure, and a [body] has"),
    (LINE, "update_Beams", {}, "a [body] has none"),
    (LINE, None, dict(update_beams=1), "a [body] has none"),
    (DISC, "update_Target_Point_Positions", dict(update_target=1), "surge, heave"),
    (DISC, "update_Springs", dict(update_springs=1), "a rigid [body] has no springs"),
    (LINE, "update_Springs", {}, "update_springs is off"),
    (LINE, "update_Springs", dict(update_springs=1), "")])
def test_the_cause_is_named_when_a_hook_cannot_act(body, hook, keys, words, tmp_path):
    said = warnings_of(tmp_path, {"a": body}, hook and f"function {hook}() end", **keys)
    assert words in said and ("never called" in said) == bool(words)


def test_a_hook_reaches_the_springs_of_a_body(tmp_path):
    warnings_of(tmp_path, {"a": LINE | dict(stretching_stiffness=10)}, """
        function update_Springs(dt, t, springs)
          for i = 1, springs.n do springs.R[i] = 0.3 / springs.n end end""",
                update_springs=1, steps=100, **PERIODIC)
    points = load(tmp_path / "x.nc")[0, -1].reshape(-1, 2)
    assert np.hypot(*np.diff(points, axis=0).T).sum() == pytest.approx(0.3, rel=0.02)


@pytest.mark.parametrize("text", [
    "A wedge\n0.5 0.4\n0.9 0.5\n0.5 0.6\n0.5 0.4\n", "x;y\r\n0,5;0,4\r\n0,5;0,6\r\n0,9;0,5\r\n",
    "4\n0.5,0.4\n0.9,0.5\n0.9,0.5\n0.5,0.6", "Y,X\n0.4,0.5\n0.5,0.9\n0.6,0.5"])
def test_an_outline_as_people_write_it(text, tmp_path):
    case = write_case(tmp_path / "case", {"w": dict(outline="w.dat", mount="fixed")}, **CHANNEL)
    (case / "w.dat").write_text("".join(f"{x} {y}\n" for x, y in WEDGE))
    clean = flow(case, tmp_path / "out")[0]
    (case / "w.dat").write_text(text)
    assert np.array_equal(flow(case, tmp_path / "out")[0], clean)
    assert clean["w_x"][0] == pytest.approx(np.mean(WEDGE, 0)[0])


def test_no_corner_is_dropped_in_silence(tmp_path):
    case = write_case(tmp_path / "case", {"w": dict(outline="w.dat", mount="fixed")}, **CHANNEL)
    for first, words in [("n/a,0.5", "taken as a title"), (",0.5", "has 1 numbers"),
                         ("#DIV/0!,0.5", "spreadsheet's error"), ("NACA,2412", "")]:
        (case / "w.dat").write_text(first + "".join(f"\n{x},{y}" for x, y in WEDGE))
        said = fsirom("simulate", case, "-o", tmp_path / "x.nc", status=None).stderr
        assert words in said and ("w.dat:1" in said) == bool(words)


def test_an_aerofoil_in_lednicers_layout(tmp_path):
    body = dict(outline="w.dat", mount="fixed", scale=0.5, centre="1 0.5", angle=90)
    case = write_case(tmp_path / "case", {"w": body | dict(retraction=0)}, **CHANNEL)
    (case / "w.dat").write_text("KITE\n3. 3.\n\n0 0\n0.5 0.2\n1 0\n\n0 0\n0.5 -0.2\n1 0\n")
    assert flow(case, tmp_path / "out")[0]["w_angle"][0] == 90
    points = load(tmp_path / "out/fom.nc")[0, 0].reshape(-1, 2)
    assert np.ptp(points, axis=0) == pytest.approx([0.2, 0.5])


def test_the_history_and_what_was_chosen(tmp_path):
    case = write_case(tmp_path / "case", {"pole": DISC, "flag": LINE | dict(attach="pole")},
                      **CHANNEL | dict(dt="auto", Tfinal=0.1, save_dt=0.01, probes="1.5 0.5"))
    path = tmp_path / "h.csv"
    done = fsirom("simulate", case, "-o", tmp_path / "x.nc", "--history", path, Tfinal=0.1)
    assert "[body pole] rigid, fixed" in done.stdout and "spacing" in done.stdout
    own = ["x", "y", "angle", "fx", "fy", "torque"]
    of_bodies = [f"{body}_{name}" for body in ("pole", "flag") for name in own]
    assert info(path)["names"] == of_bodies + [
        "probe1_u", "probe1_v", "probe1_p"]
    assert np.array_equal(read_history(path)["time"], load(tmp_path / "x.nc", "time"))
    fsirom("train", path, "-o", tmp_path / "m.h5")


def test_set_new_and_sweep_reach_the_keys_of_a_body(tmp_path):
    case = write_case(tmp_path / "case", {"b": DISC, "a": DISC | dict(centre="1.4 0.5")}, **CHANNEL)
    for key in ("body.a.centre", "body a.centre", "BODY A.Centre"):
        history, _ = flow(case, tmp_path / "out", "--set", key + "=1.5 0.5")
        assert history.dtype.names[1] == "b_x" and history["a_x"][0] == 1.5
    assert "[body c]" in refusal("run", case, "--out", tmp_path / "out", "--set", "body.c.radius=1")
    fsirom("new", tmp_path / "copy", "--from", case, "--set", "body.a.frequency=2")
    fsirom("sweep", tmp_path / "copy", "--vary", "body.a.heave=0.01,0.02,0.03", "--steps", 200,
           "--every", 5, "--out", tmp_path / "runs")
    assert "bodies.a.amplitude_y" in (tmp_path / "runs/sweep.csv").read_text()
    fsirom("train", tmp_path / "runs", "-o", tmp_path / "m.h5", "--iterations", 2)
    assert list(info(tmp_path / "m.h5")["parameters"]) == ["body.a.heave"]


def body_and_wall(folder):
    turns = 0.1 * np.exp(2j * np.pi * np.arange(40) / 40) + 1 + 0.5j
    points = [*turns.view(float).reshape(-1, 2), *((k / 64, 0) for k in range(128))]
    return make_case(folder, points, None, {"target": [[k + 1, 3e4] for k in range(168)]},
                     target_pts=1, Lx=2, Nx=64, Ny=32, mu=0.05, Tfinal=0.2)


def test_each_connected_piece_is_a_body(tmp_path):
    case, keys = body_and_wall(tmp_path / "case"), dict(flow_velocity="1 0", measure="wake")
    history, metrics = flow(case, tmp_path / "out", **keys)
    assert list(metrics["bodies"]) == ["body1", "body2"] and "null" not in json.dumps(metrics)
    assert (history["body1_y"][0], history["body2_y"][0]) == pytest.approx((0.5, 0))
    named, _ = flow(case, tmp_path / "out", "--set", "body.floor.range=41 168", **keys)
    assert np.array_equal(named["floor_fx"], history["body2_fx"])
    assert np.array_equal(named["body1_fx"], history["body1_fx"])


def test_the_keys_of_a_shape_act_on_a_bare_outline(tmp_path):
    turns = 0.2 * np.exp(2j * np.pi * np.arange(40) / 40) + 0.5 + 0.5j
    case = make_case(tmp_path / "case", turns.view(float).reshape(-1, 2), Tfinal=0.1)
    history, _ = flow(case, tmp_path / "out", flow_velocity="1 0", tether=1e5)
    assert abs(history["body1_x"][-1] - 0.5) < 0.02


@pytest.mark.parametrize("case, key, value", [
    ("rubber_band_linear", "inflow_velocity", "1 0"), ("rubber_band_linear", "vortex_speed", 2),
    ("rubber_band_linear", "target_frequency", 2), ("rubber_band_linear", "ports", 2),
    ("flag", "radius", 1), ("flag", "tether", 1), ("eady_siso", "mu", 1)])
def test_a_key_without_effect_is_pointed_out(case, key, value, tmp_path):
    said = fsirom("simulate", case, "-o", tmp_path / "x.nc", steps=1, **{key: value}).stderr
    assert key in said and "no effect" in said


@pytest.mark.slow
def test_no_shipped_case_has_such_a_key(tmp_path):
    for case in CASES.iterdir():
        assert "no effect" not in fsirom("run", case, "--out", tmp_path, "--steps", 0,
                                         status=None).stderr, case


def test_a_body_that_drifts_out_ends_the_run(tmp_path):
    case = write_case(tmp_path / "case", {"leaf": dict(shape="circle", radius=0.1)}, **CHANNEL)
    done = fsirom("run", case, "--out", tmp_path / "out", steps=400, status=1)
    assert "[body leaf] has left the box" in done.stderr
