"""The layers of the source: every arrow points one way."""
import functools
import graphlib
import json
import re
from pathlib import PurePath

import pytest

from product import BUILD, ROOT, shell

# The other modules whose headers each may include.
BELOW = dict(shared=[], ib2d=["shared"], rom=["shared"], postproc=["shared"],
             api=["shared", "ib2d", "rom", "postproc"], cli=["shared", "api"])
# What a file needs from the C library in order to print, or to end the program.
PRINTS_OR_EXITS = {"stdout", "stderr", "printf", "vprintf", "__printf_chk", "__vprintf_chk", "puts",
                   "putchar", "perror", "warn", "warnx", "err", "errx", "error", "exit", "_exit",
                   "_Exit", "quick_exit", "abort", "__assert_fail"}
# A forked child must end without returning into its parent's code. The parent flushes stdout first,
# or each child would inherit the text that is waiting there. The worker is a program of its own.
NEEDED_TO_FORK = {"api/processes/batch.c": {"_exit", "stdout"},
                  "api/worker/main.c": {"_exit"}}


def module(path):
    return path.split("/")[0]


def folder(path):
    return str(PurePath(path).parent)


def unit(path):
    """A source file and its header count as one."""
    return str(PurePath(path).with_suffix(""))


@functools.cache
def sources():
    """The text of each C file and header, by its path from the root."""
    return {str(path.relative_to(ROOT)): path.read_text()
            for name in BELOW for path in (ROOT / name).rglob("*.[ch]")}


@functools.cache
def includes():
    """The headers that each file names, whether from the root or from its own folder."""
    found = {}
    for path, text in sources().items():
        names = re.findall(r'^\s*#\s*include\s*["<](.+?)[">]', text, re.M)
        places = [(start / name).resolve() for name in names
                  for start in (ROOT, ROOT / folder(path))]
        found[path] = {str(place.relative_to(ROOT)) for place in places
                       if place.is_relative_to(ROOT)} & sources().keys()
    return found


def headers_seen_by(path):
    """Those that it includes, directly or through others."""
    seen, waiting = set(), [path]
    while waiting:
        new = includes()[waiting.pop()] - seen
        seen |= new
        waiting += new
    return seen


@functools.cache
def symbols():
    """From the object files: the source that defines each of our symbols, and what each needs."""
    home, needs = {}, {}
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        source = str((ROOT / entry["file"]).resolve().relative_to(ROOT))
        if source not in sources():
            continue
        compiled = re.search(r" -o (\S+)", entry["command"])[1]
        for line in shell("nm", "-gP", compiled, cwd=entry["directory"]).splitlines():
            symbol, kind = line.split()[:2]
            if kind == "U":
                needs.setdefault(source, set()).add(symbol)
            elif symbol.startswith("fsi"):
                home[symbol] = source
    assert len(home) > 100
    return home, needs


def calls():
    """The sources whose functions or data each source uses. A shared header hides nothing here."""
    home, needs = symbols()
    return {path: {home[name] for name in names & home.keys()} for path, names in needs.items()}


def arrows(*graphs):
    return [(path, other) for graph in graphs for path, used in graph.items() for other in used]


def find_cycle(group_of):
    """The arrows between files that make groups depend on each other; none if there is no cycle."""
    graph = {}
    for path, other in arrows(includes(), calls()):
        if group_of(path) != group_of(other):
            graph.setdefault(group_of(path), {})[group_of(other)] = f"{path} uses {other}"
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        cycle = error.args[1]
        return [graph[user][used] for used, user in zip(cycle, cycle[1:])]
    return []


@pytest.mark.parametrize("name", BELOW)
def test_a_module_includes_only_those_below_it(name):
    assert not [(path, other) for path, other in arrows(includes())
                if module(path) == name and module(other) not in (name, *BELOW[name])]


def test_the_library_calls_only_downwards():
    assert not [(path, other) for path, other in arrows(calls()) if module(path) != "cli"
                and module(other) not in (module(path), *BELOW[module(path)])]


def test_no_files_depend_on_each_other():
    assert not find_cycle(unit)


def test_no_folders_depend_on_each_other():
    assert not find_cycle(folder)


def test_only_the_program_prints_or_exits():
    _, needs = symbols()
    found = {path: (names & PRINTS_OR_EXITS) - NEEDED_TO_FORK.get(path, set())
             for path, names in needs.items()}
    culprits = {path: names for path, names in found.items() if names}
    assert any(module(path) == "cli" for path in culprits)  # so the search does find them
    assert not {path: names for path, names in culprits.items() if module(path) != "cli"}


def test_our_models_need_neither_the_papers_cell_nor_the_peers():
    """Each of our two models is a folder of rom/ with a method.c somewhere in it."""
    others = ("rom/paper/", "rom/peers/")
    ours = tuple({f"rom/{path.split('/')[1]}/" for path in sources()
                  if module(path) == "rom" and path.endswith("/method.c")} - set(others))
    assert len(ours) == 2
    assert not [(path, other) for path, other in arrows(includes(), calls())
                if path.startswith(ours) and other.startswith(others)]


def test_no_part_of_the_solver_sees_the_whole_simulation():
    homes = {path for path, text in sources().items()
             if re.search(r"struct fsi_sim\s*\{|\}\s*fsi_sim;", text)}
    assert len(homes) == 1
    assert not [path for path in sources() if module(path) == "ib2d" and folder(path) != "ib2d"
                and homes & {path, *headers_seen_by(path)}]


def test_the_steppers_know_no_part_of_a_structure_by_name():
    steppers = [path for path in sources() if path.startswith("ib2d/steppers/")]
    parts = {path for path in sources() if path.startswith("ib2d/structure/parts/")}
    assert steppers and parts
    assert not {path: seen for path in steppers if (seen := parts & headers_seen_by(path))}
