"""The layers of the source: every arrow points one way."""
import graphlib
import json
import re
from pathlib import Path

from product import BUILD, ROOT, shell

BELOW = dict(shared=[], ib2d=[], rom=[], postproc=[], api=["ib2d", "rom"],
             cli=["ib2d", "rom", "postproc"])


def unit(path):
    """A source file and its header count as one."""
    return str(Path(path).with_suffix(""))


def includes():
    uses = {}
    for module in BELOW:
        for path in (ROOT / module).rglob("*.[ch]"):
            headers = re.findall(r'#include "(\w+/[\w/]+\.h)"', path.read_text())
            uses.setdefault(unit(path.relative_to(ROOT)), set()).update(map(unit, headers))
    return uses


def calls():
    """From the symbols of the object files, so that a shared header hides nothing."""
    home, needs = {}, {}
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        source = Path(entry["file"]).resolve().relative_to(ROOT)
        if source.parts[0] not in BELOW:
            continue
        compiled = re.search(r" -o (\S+)", entry["command"])[1]
        for line in shell("nm", "-gP", compiled, cwd=entry["directory"]).splitlines():
            symbol, kind = line.split()[:2]
            if kind == "U":
                needs.setdefault(unit(source), set()).add(symbol)
            elif symbol.startswith("fsi"):
                home[symbol] = unit(source)
    assert len(home) > 100
    return {name: {home[symbol] for symbol in symbols & home.keys()}
            for name, symbols in needs.items()}


def test_modules_include_only_downwards():
    for name, used in includes().items():
        module = name.split("/")[0]
        assert {other.split("/")[0] for other in used} <= {module, "shared", *BELOW[module]}, name


def test_no_files_depend_on_each_other():
    """Directly or through others."""
    uses, called = includes(), calls()
    graph = {name: (used | called.get(name, set())) - {name} for name, used in uses.items()}
    graphlib.TopologicalSorter(graph).prepare()


def test_our_model_needs_neither_the_papers_cell_nor_the_peers():
    for name, used in includes().items():
        if re.match("rom/(model|terms|fit|families)/", name):
            assert not any(re.match("rom/(paper|peers)/", other) for other in used), name
        if name.startswith("rom/fit/"):
            assert not any(other.startswith("rom/families/") for other in used), name


def test_no_part_of_a_step_takes_the_whole_simulation():
    users = {name for name, used in includes().items()
             if name.startswith("ib2d/") and "ib2d/step/simulation" in used}
    assert users == {f"ib2d/step/{name}" for name in
                     ("simulation", "advice", "state", "diagnostics")}
