"""`render`, `preview` and figures/: what is drawn, and where."""
import csv
import re
import shutil
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from channels import flow, write_case
from product import CASES, fsirom, load, refusal, ring, run, save_csv, shell

SVG = "{http://www.w3.org/2000/svg}"
TITLE = "<b>Pole & flag</b> ü"


def texts(path):
    return [element.text for element in ElementTree.parse(path).iter(SVG + "text")]


@pytest.fixture(scope="module")
def channel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("channel")
    run(CASES / "channel_flow", folder, "--set", f"case.title={TITLE}", status=None, Nx=32, Ny=16,
        Tfinal=0.3, save_dt=0.01, dump_dt=0.01)
    return folder


def test_vorticity_has_its_sign_and_place(channel, tmp_path):
    """In a flow to the right, -du/dy is negative (blue) below the middle and positive above."""
    fsirom("render", channel, "-o", tmp_path / "x.png")
    pixels = np.asarray(Image.open(tmp_path / "x.png").convert("RGB"), dtype=int)
    redness = (pixels[:, 200:400, 0] - pixels[:, 200:400, 2]).mean(axis=1)
    assert redness.max() > 100 and redness.min() < -100 and redness.argmax() < redness.argmin()


@pytest.mark.parametrize("field", ["vorticity", "speed", "pressure"])
def test_text_stays_text(channel, tmp_path, field):
    fsirom("render", channel, "-o", tmp_path / "x.svg", "--field", field, "--time", 0.2,
           "--range", 7)
    assert {TITLE, field, "t = 0.2", "7"} <= set(texts(tmp_path / "x.svg"))


def test_films_have_every_frame(channel, tmp_path):
    for name in ("x.gif", "x.mp4"):
        assert "31 frames" in fsirom("render", channel, "-o", tmp_path / name).stdout
    film = Image.open(tmp_path / "x.gif")
    assert film.n_frames == 31 and film.info["loop"] == 0
    assert shell("ffprobe", "-v", "error", "-show_entries", "stream=nb_frames", "-of", "csv=p=0",
                 tmp_path / "x.mp4").strip() == "31"


def test_what_cannot_be_drawn_is_refused(channel, tmp_path):
    without_programs = [shutil.which("env"), f"PATH={tmp_path}"]
    assert "ffmpeg" in refusal("render", channel, "-o", tmp_path / "x.mp4", before=without_programs)
    assert ".gif" in refusal("render", channel, "-o", tmp_path / "x.jpg")
    assert "0 to 0.3" in refusal("render", channel, "-o", tmp_path / "x.png", "--time", 9)
    assert "not a finished run" in refusal("render", tmp_path, "-o", tmp_path / "x.png")
    assert not list(tmp_path.iterdir())


def test_a_missing_field_names_its_key(tmp_path):
    run(ring(tmp_path / "case"), tmp_path / "out")
    assert "fom.fields" in refusal("render", tmp_path / "out", "-o", tmp_path / "x.png", "--field",
                                   "pressure")
    assert "fom.fields" in fsirom("render", tmp_path / "out", "-o", tmp_path / "x.gif").stderr
    assert Image.open(tmp_path / "x.gif").n_frames == 11


def test_the_forecast_is_beside_the_simulation(tmp_path):
    run(CASES / "ellipse_rotation", tmp_path, "--peers", "none", status=None)
    fsirom("render", tmp_path, "-o", tmp_path / "x.svg")
    shown = texts(tmp_path / "x.svg")
    assert "Simulation" in shown and any(text.startswith("Forecast") for text in shown)


def test_preview_names_sides_and_bodies(tmp_path):
    said = fsirom("preview", "flag_on_pole", "-o", tmp_path / "x.svg", dt=1e-4, Tfinal=0.001).stdout
    assert {"inflow", "outflow", "no-slip wall", "pole", "flag"} <= set(texts(tmp_path / "x.svg"))
    assert re.search(r"s for 1[01] steps", said) and " MB" in said


def test_each_plot_is_a_file_with_its_numbers(tmp_path):
    t = 0.1 * np.arange(200)
    x = np.exp(-0.02 * t) * np.cos(t) + 1e-3 * np.random.default_rng(0).normal(size=200)
    data, model = save_csv(tmp_path / "x.csv", t, x, "=1+1"), tmp_path / "m.h5"
    fsirom("train", data, "-o", model, "--train-steps", 120, "--ensemble", 4, "--latent", 2)
    fsirom("predict", model, "--from", data, "-o", tmp_path / "y.nc", "--band", 0.9)
    (tmp_path / "figures").mkdir()
    for name in ("mine.svg", "page-99-stale.svg"):
        (tmp_path / "figures" / name).write_text("<svg/>")
    fsirom("compare", data, tmp_path / "y.nc", "--report", tmp_path / "page.html")
    page, drawings = (tmp_path / "page.html").read_text(), sorted(tmp_path.glob("figures/p*.svg"))
    assert len(drawings) == page.count('<figure class="plot"') and 'class="band"' in page
    assert (tmp_path / "figures/mine.svg").exists() and "its band" in texts(drawings[0])
    header, *rows = csv.reader(drawings[0].with_suffix(".csv").read_text().splitlines())
    assert header == ["curve", "time", "'=1+1"]
    for name, values in [("data", x), ("its band (upper)", load(tmp_path / "y.upper.nc").ravel())]:
        assert np.array_equal([float(row[2]) for row in rows if row[0] == name], values)


def test_round_off_has_no_winner(tmp_path):
    """A straight line is forecast exactly by the trivial forecast too."""
    t = 0.1 * np.arange(100)
    data = save_csv(tmp_path / "x.csv", t, 0.3 * t)
    fsirom("compare", data, data, "--train-steps", 50, "--report", tmp_path / "page.html")
    assert 'class="best"' not in (tmp_path / "page.html").read_text()


def test_a_sweep_is_labelled_in_words(tmp_path):
    fsirom("sweep", ring(tmp_path / "case"), "--vary", "fom.mu=0.1,0.2", "--out", tmp_path / "out")
    shown = texts(next(tmp_path.glob("out/figures/*.svg")))
    assert "viscosity (mu)" in shown and not any("simulation." in text for text in shown)


def test_preview_is_not_misled_by_the_short_first_steps(tmp_path):
    case = write_case(tmp_path / "case", {"a": dict(shape="circle", radius=0.15, mount="fixed")},
                      mu=10, boundary_x="inflow", boundary_y="wall", dt="auto", Tfinal=20,
                      save_dt=0.1)
    said = fsirom("preview", case, "-o", tmp_path / "x.svg").stdout
    steps = flow(case, tmp_path / "out")[1]["simulation"]["steps"]
    assert int(said.split(" s for ")[1].split()[0]) == pytest.approx(steps, rel=0.2)
