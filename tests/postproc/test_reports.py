"""Every kind of report in Chromium: on a phone, in print, and to a colour-blind reader."""
import html
import itertools
import json
import os
import re

import numpy as np
import pytest

from product import BAND, CASES, T, WAVE, fsirom, save_csv, shell

HOSTILE = "</title></svg></script><script>top.ran=1</script><img src=x onerror=top.ran=1>"
PROBE = """<iframe src="%s" width=%d height=800></iframe><script>onload = () => {
  const page = frames[0].document, all = (root, what) => [...root.querySelectorAll(what)];
  const film = page.querySelector('.film'), shape = () => film?.querySelector('.moving').outerHTML;
  const before = shape();
  film && all(film, 'input').forEach(slider => { slider.value = 0; slider.oninput(); });
  document.body.textContent = JSON.stringify({
    ran: !!top.ran, moves: !film || shape() != before,
    spill: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    controls: all(page, 'button').filter(button => button.offsetWidth).length,
    least_text: Math.min(...all(page, 'svg text').map(text =>
      parseFloat(frames[0].getComputedStyle(text).fontSize) * Math.hypot(text.getScreenCTM().a,
                                                                     text.getScreenCTM().b))),
    legends: all(page, '.legend').map(legend => all(legend, 'path').map(path =>
      [path.getAttribute('stroke'), path.getAttribute('stroke-dasharray')]))});
}</script>"""
# Protanopia and deuteranopia on linear RGB: Machado, Oliveira and Fernandes (2009), severity 1.
EYES = [[[0.152286, 1.052583, -0.204868], [0.114503, 0.786281, 0.099216],
         [-0.003882, -0.048116, 1.051998]],
        [[0.367322, 0.860646, -0.227968], [0.280085, 0.672501, 0.047413],
         [-0.011820, 0.042940, 0.968881]]]


def chromium(path, *flags):
    """The browser itself crashes now and then on a busy machine, so it gets a second try."""
    try:
        return start_chromium(path, *flags)
    except AssertionError:
        return start_chromium(path, *flags)


def start_chromium(path, *flags):
    return shell("chromium", "--headless", "--disable-gpu", "--disable-quic",
                 "--disable-dev-shm-usage", "--no-first-run",
                 "--disable-background-networking", "--disable-component-update", "--disable-sync",
                 "--allow-file-access-from-files", f"--user-data-dir={path.parent / 'profile'}",
                 *["--no-sandbox"] * (os.geteuid() == 0), *flags, path.as_uri(), timeout=120)


def probe(report, width):
    (report.parent / "probe.html").write_text(PROBE % (report.name, width))
    text = re.search("<body>(.*)</body>", chromium(report.parent / "probe.html", "--dump-dom"))[1]
    return json.loads(html.unescape(text))


def seen(colour, eye):
    linear = (np.array(list(bytes.fromhex(colour[1:]))) / 255) ** 2.2
    return np.clip(eye @ linear, 0, 1) ** (1 / 2.2)


def make_report(kind, out):
    if kind == "run":
        fsirom("run", BAND, "--out", out, "--set", "case.title=" + HOSTILE)
    elif kind == "sweep":
        fsirom("sweep", CASES / "taylor_green", "--out", out, "--vary", "fom.mu=0.01,0.1", "--vary",
               f"case.title=a,{HOSTILE}", "--vary", "fom.scheme=ib2d,conservative", steps=5)
    elif kind == "compare":
        a, b = (save_csv(out / f"<i>{k}.csv", T, WAVE * k, HOSTILE) for k in (1, 2))
        fsirom("compare", a, b, "--report", out / "report.html")
    else:
        (out / "cases").mkdir()
        for name in ("eady_siso", "rubber_band_linear"):
            (out / "cases" / name).symlink_to(CASES / name)
        fsirom("paper", "--cases", out / "cases", "--out", out, "--set", "paper.iterations=2")
    return out / ("index.html" if kind == "paper" else "report.html")


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["run", "sweep", "compare", "paper"])
def test_a_report_reads_anywhere(kind, tmp_path):
    report = make_report(kind, tmp_path)
    assert not re.search(r'(src|href)="(https?:)?//', report.read_text())
    phone = probe(report, 360)
    assert phone["spill"] == 0 and phone["moves"] and not phone["ran"]
    assert kind == "paper" or (phone["least_text"] >= 9 and any(phone["legends"]))
    for legend in phone["legends"]:
        for (a, a_dashes), (b, b_dashes) in itertools.combinations(legend, 2):
            assert a_dashes != b_dashes
            assert all(np.linalg.norm(seen(a, eye) - seen(b, eye)) > 0.1 for eye in EYES), (a, b)
    printed = tmp_path / "printed.html"  # the rules for print, at the width of A4 within margins
    printed.write_text(report.read_text().replace("@media print", "@media all"))
    paper = probe(printed, 700)
    assert paper["spill"] == 0 and paper["controls"] == 0
    chromium(report, f"--print-to-pdf={tmp_path / 'report.pdf'}")
    assert (tmp_path / "report.pdf").stat().st_size > 5000
