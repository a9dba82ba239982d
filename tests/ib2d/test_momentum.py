"""The forces in the history, against the momentum that the fluid around the bodies loses."""
import pytest

from channels import flow
from scenes import SIDES, change_of_forces, imbalance, random_scene, run_scene

BALANCED = 0.02  # of the whole impulse
OVAL = dict(shape="ellipse", semi_axis_x=0.6, semi_axis_y=0.4, angle=30, points=96)
DISC = dict(shape="circle", radius=0.4, centre="1.6 2", points=96)
TAIL = dict(shape="line", start="2 2", length=0.7, angle=20, attach="a")
FLEXIBLE = dict(bending_stiffness=0.05, mass_per_length=0.3)
STREAM, WEIGHT = dict(flow_velocity="0.5 0.1"), dict(gravity_acceleration="0.3 -1")
SCENES = {
    "fixed": ({"a": OVAL | dict(mount="fixed")}, STREAM),
    "driven": ({"a": OVAL | dict(heave=0.1, surge=0.05, pitch=20, frequency=1)}, {}),
    "twisted": ({"a": DISC | dict(centre="2 2", radius=0.7, pitch=30, frequency=1)}, {}),
    "heavy": ({"a": OVAL | dict(density=5)}, WEIGHT),
    "neutral": ({"a": OVAL, "b": dict(shape="line", centre="2 2.8", length=1, heave=0.1,
                                      frequency=1)}, {}),
    "light": ({"a": OVAL | dict(density=0.2)}, WEIGHT),
    "sprung": ({"a": OVAL | dict(density=2, mount="spring", natural_frequency=1,
                                 torsion_frequency=1, displacement="0.05 0.1")}, {}),
    "line": ({"a": dict(shape="line", length=1.2, pitch=10, pitch_phase=90, frequency=1,
                        **FLEXIBLE)}, {}),
    "membrane": ({"a": OVAL | dict(tension=1, density=3)}, WEIGHT),
    "joined": ({"a": DISC | dict(heave=0.1, frequency=1), "b": TAIL | FLEXIBLE}, {}),
    "welded": ({"a": DISC | dict(density=3), "b": TAIL | dict(mass_per_length=1)}, WEIGHT),
    "penalty": ({"a": OVAL | dict(density=3, penalty=1, retraction=0)}, WEIGHT)}
# Each scene meets both steppers and every kind of box, in one of these two pairings.
SETTINGS = [[("periodic", "explicit"), ("closed", "implicit"), ("ib2d", "explicit")],
            [("periodic", "implicit"), ("closed", "explicit"), ("ib2d", "explicit")]]
UNDER_SANITIZERS = [("joined", "closed", "explicit"), ("membrane", "ib2d", "explicit"),
                    ("penalty", "periodic", "implicit")]


@pytest.mark.parametrize("name, sides, stepper", [
    pytest.param(name, *setting,
                 marks=() if (name, *setting) in UNDER_SANITIZERS else pytest.mark.slow)
    for k, name in enumerate(SCENES) for setting in SETTINGS[k % 2]])
def test_the_forces_balance_the_fluids_momentum(name, sides, stepper, tmp_path):
    bodies, keys = SCENES[name]
    if keys is STREAM and sides == "closed":
        sides, keys = "duct", {}
    results = run_scene(tmp_path, bodies, mu=0.1, rho=2, stepper=stepper, **SIDES[sides], **keys)
    assert imbalance(tmp_path, *results, bodies, mu=0.1, rho=2).max() < BALANCED


PLATE = dict(shape="line", start="2 0", length=1.2, angle=90, mount="fixed")
ON_WALL = {"plate": PLATE, "flap": PLATE | dict(bending_stiffness=2, mass_per_length=0.2),
           "block": dict(shape="rectangle", size="0.6 1.2", centre="2 0.6", points=120,
                         mount="fixed")}


@pytest.mark.slow
@pytest.mark.parametrize("name, cells, stepper", [
    ("block", 48, "explicit"), ("block", 48, "implicit"), ("plate", 96, "implicit"),
    ("flap", 96, "explicit"), ("plate", 48, "explicit"),
    ("flap", 48, "implicit")])
def test_the_drag_of_a_body_on_a_wall(name, cells, stepper, tmp_path):
    bodies = {name: ON_WALL[name]}
    results = run_scene(tmp_path, bodies, mu=0.1, Nx=cells, Ny=cells, stepper=stepper,
                        **SIDES["duct"])
    assert imbalance(tmp_path, *results, bodies, mu=0.1, is_on_wall=True)[0] < BALANCED


RINGING = pytest.mark.xfail(reason="dt = auto does not follow the higher modes of a jerked beam")


@pytest.mark.slow
@pytest.mark.parametrize("seed", [pytest.param(seed, marks=RINGING if seed == 9 else ())
                                  for seed in range(12)])
def test_a_random_scene(seed, tmp_path):
    bodies, keys = random_scene(seed)
    history, metrics = run_scene(tmp_path, bodies, **keys)
    finer, _ = flow(tmp_path / "case", tmp_path / "finer", dt_share=0.5)
    assert imbalance(tmp_path, history, metrics, bodies, keys["mu"]).max() < BALANCED
    assert change_of_forces(history, finer, bodies) < 0.02
