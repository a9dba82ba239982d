"""The installed product, away from its checkout: by CMake, as a Debian package, and from git."""
import os
import re
import shutil
import sys

import numpy as np
import pytest

from product import BAND, BUILD, ROOT, shell, simulate

slow = pytest.mark.slow


def check_examples(folder, tmp_path):
    first = np.loadtxt(shell(folder / "simulate", BAND).splitlines())
    assert np.array_equal(first[:, 1:], simulate(BAND, tmp_path, mu=0.02, steps=99)[:, :2])
    assert shell(folder / "train", tmp_path / "m.h5") == "certified: yes\n"
    t, x = np.loadtxt(shell(folder / "forecast", tmp_path / "m.h5").splitlines()).T
    assert t[-1] == 100 and np.abs(x - np.exp(-0.02 * t) * np.cos(t)).max() < 1e-4


def check_package(folder, tmp_path):
    script = ("import fsirom; flow = fsirom.Simulation('flag'); flow.step(2);"
              "fsirom.preview('flag', 'flag.svg', keys={'fom.steps': 2});"  # needs the worker
              "print(flow.steps, fsirom.__file__)")
    said = shell(sys.executable, "-c", script, cwd=tmp_path,
                 env=os.environ | {"PYTHONPATH": str(folder)})
    assert said.startswith(f"2 {folder}") and (folder / "fsirom/py.typed").exists()
    assert "<svg" in (tmp_path / "flag.svg").read_text()


def commit_a_copy(tmp_path):
    origin = shutil.copytree(ROOT, tmp_path / "origin",
                             ignore=shutil.ignore_patterns("build*", "out", ".git"))
    for words in (["init", "-b", "main"], ["add", "."], ["commit", "-m", "Add the source"]):
        shell("git", "-c", "user.name=test", "-c", "user.email=test@invalid", *words, cwd=origin)
    return origin


def check_prefix(prefix, tmp_path):
    """Everything is used from an unrelated folder."""
    library = next(prefix.glob("lib*/libfsirom.so"))
    assert "libfsirom.so.0" in shell("objdump", "-p", library)
    exported = set(shell("nm", "-D", "--defined-only", "--format=just-symbols", library).split())
    declared = re.findall(r"(fsirom_\w+)\(", (prefix / "include/fsirom.h").read_text())
    assert exported == set(declared)
    check_package(prefix / "lib/python3/dist-packages", tmp_path)
    examples = prefix / "share/doc/fsirom/examples"
    shell("cmake", "-S", examples, "-B", tmp_path / "b", f"-DCMAKE_PREFIX_PATH={prefix}")
    shell("cmake", "--build", tmp_path / "b")
    flags = shell("pkg-config", "--cflags", "--libs", "fsirom",
                  env=os.environ | {"PKG_CONFIG_PATH": str(library.parent / "pkgconfig")}).split()
    shell("gcc", examples / "train.c", *flags, "-lm", f"-Wl,-rpath,{library.parent}", "-o",
          tmp_path / "b/train")
    check_examples(tmp_path / "b", tmp_path)
    man = shell("sh", "-c", "groff -man -ww -Tutf8 -P-cbu share/man/man1/fsirom.1 2>&1", cwd=prefix)
    assert "fom.scheme" in man and "fsirom sweep" in man and "warning:" not in man
    complete = f"""source {prefix}/share/bash-completion/completions/fsirom
        COMP_WORDS=(fsirom "$@"); COMP_CWORD=$#; _fsirom fsirom "${{@: -1}}" "${{COMP_WORDS[-2]}}"
        echo "${{COMPREPLY[@]}}" """
    for line, offer in [("sw", "sweep"), ("train --lat", "--latent"),
                        ("run --scheme c", "conservative"), ("sweep --vary fom.mu", "fom.mu=")]:
        assert shell("bash", "-c", complete, "bash", *line.split()).strip() == offer
    shell(prefix / "bin/fsirom", "new", "mine", "--from", "flag", cwd=tmp_path)
    shell(prefix / "bin/fsirom", "simulate", "mine", "--steps", 2, "-o", "x.nc", cwd=tmp_path)


def test_the_examples(tmp_path):
    check_examples(BUILD / "examples", tmp_path)


@slow
def test_cmake_install(tmp_path):
    shell("cmake", "--install", BUILD, "--prefix", tmp_path / "first")
    check_prefix((tmp_path / "first").rename(tmp_path / "moved"), tmp_path)


@slow
def test_the_debian_package(tmp_path):
    shell("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path, cwd=tmp_path)
    package = next(tmp_path.glob("fsirom_*.deb"))
    assert "libnetcdf" in shell("dpkg-deb", "--field", package, "Depends")
    shell("dpkg-deb", "--extract", package, tmp_path / "root")
    check_prefix(tmp_path / "root/usr", tmp_path)
    shell(tmp_path / "root/usr/bin/fsirom", "run", "eady_siso", cwd=tmp_path)
    assert (tmp_path / "out/eady_siso/report.html").exists()


@pytest.fixture(scope="module")
def compiler_cache(tmp_path_factory):
    """The environment in which a second build of the same source reuses the objects of the first.
    Both lie under one base folder, so that ccache sees the same relative paths."""
    folder = tmp_path_factory.mktemp("cache")
    return {"CMAKE_C_COMPILER_LAUNCHER": "ccache", "CCACHE_DIR": str(folder / "objects"),
            "CCACHE_BASEDIR": str(folder.parent), "CCACHE_DEPEND": "1", "TMPDIR": str(folder)}


@slow
@pytest.mark.xdist_group("pip")
@pytest.mark.parametrize("source", ["checkout", "git"])
def test_pip_install(tmp_path, source, compiler_cache):
    origin = commit_a_copy(tmp_path)
    shell(sys.executable, "-m", "pip", "install", "--no-build-isolation", "--no-deps", "--no-index",
          "--target", tmp_path / "site", f"git+{origin.as_uri()}" if source == "git" else origin,
          cwd=tmp_path, env=os.environ | compiler_cache | {"CMAKE_BUILD_TYPE": "Unoptimised"})
    shutil.rmtree(origin)
    check_package(tmp_path / "site", tmp_path)


@slow
def test_fetch_content_from_git_without_mpi(tmp_path):
    origin = commit_a_copy(tmp_path)
    (tmp_path / "CMakeLists.txt").write_text(f"""cmake_minimum_required(VERSION 3.20)
        project(user CXX)
        include(FetchContent)
        FetchContent_Declare(fsirom GIT_REPOSITORY {origin.as_uri()} GIT_TAG main)
        FetchContent_MakeAvailable(fsirom)
        add_subdirectory(${{fsirom_SOURCE_DIR}}/examples examples)""")
    shell("cmake", "-S", tmp_path, "-B", tmp_path / "b", "-DFSIROM_MPI=OFF")
    shell("cmake", "--build", tmp_path / "b", "-j", 2)
    check_examples(tmp_path / "b/examples", tmp_path)
    program = tmp_path / "b/_deps/fsirom-build/fsirom"
    assert "libmpi" not in shell("objdump", "-p", program)
    summary = shell(program, "sweep", "taylor_green", "--vary", "fom.seed=1,2", cwd=tmp_path)
    assert "2 done" in summary
