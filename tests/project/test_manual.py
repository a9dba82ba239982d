"""The manual against the product."""
import os
import re
import sys

import pytest
import xarray

from product import BUILD, PROGRAM, ROOT, fsirom, load, ring, shell, simulate

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["README.md", "docs/tutorial-paper.md", "docs/tutorial-ib2d.md",
                                  "docs/tutorial-measurements.md", "docs/sweeps.md",
                                  "docs/tutorial-sweep.md", "docs/tutorial-channel.md",
                                  "docs/python.md", "docs/pictures.md",
                                  "docs/library.md", "docs/python-octave.md"])
def test_the_commands_of_a_page(name, tmp_path):
    """Blocks of sh and python are run in order. Those of bash need set-up, and are not."""
    (tmp_path / "build").symlink_to(BUILD)
    environment = os.environ | {"PATH": f"{BUILD}:{os.environ['PATH']}",
                                "PYTHONPATH": str(BUILD / "python"),
                                "OMPI_MCA_rmaps_base_oversubscribe": "1"}
    if os.geteuid() == 0:
        environment |= {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
    blocks = re.findall(r"^```(sh|python)\n(.*?)^```", (ROOT / name).read_text(), re.S | re.M)
    assert blocks
    for language, text in blocks:
        interpreter = ["bash", "-e"] if language == "sh" else [sys.executable]
        shell(*interpreter, "-c", text, cwd=tmp_path, env=environment)


@pytest.mark.parametrize("page", ["keys", "commands"])
def test_a_reference_page_is_current(page):
    assert shell(PROGRAM, "help", page) == (ROOT / f"docs/{page}.md").read_text()


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\(([^):#]+\.\w+)[#)]", page.read_text()):
            assert (page.parent / target).exists(), (page, target)


def test_xarray_sees_names_and_units(tmp_path):
    simulate(ring(tmp_path / "case"), tmp_path, length_unit="m", time_unit="s")
    with xarray.open_dataset(tmp_path / "fom.nc") as data:
        y = data.x.sel(series=1, dof="y2")
        assert (y.units, y.time.units, y[0], y.step[-1]) == ("m", "s", 0.4, 10)


@pytest.mark.slow
def test_a_locale_with_a_decimal_comma(tmp_path):
    shell("localedef", "-i", "de_DE", "-f", "UTF-8", tmp_path / "de_DE.UTF-8")
    german = ["env", f"LOCPATH={tmp_path}", "LC_ALL=de_DE.UTF-8"]
    assert shell(*german, "printf", "%.1f", "1") == "1,0"
    case = ring(tmp_path / "case")
    fsirom("simulate", case, "-o", tmp_path / "x.csv", before=german)
    fsirom("convert", tmp_path / "x.csv", "-o", tmp_path / "x.nc", before=german)
    assert (load(tmp_path / "x.nc")[0] == simulate(case, tmp_path)).all()
    shell(*german, BUILD / "tests/test_api", cwd=ROOT)  # a host program that takes on the locale
