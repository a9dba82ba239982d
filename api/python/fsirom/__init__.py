"""Fluid-structure interaction and stable reduced-order models. docs/python.md is the manual."""
from ._calls import BadInput, Error, Notice
from ._library import version as _version
from .commands import compare, preview, render, run, sweep
from .model import Band, Certificate, Model, load, train
from .results import Run, Sweep, Trajectory, open, read
from .simulation import Simulation

__version__: str = _version()
__all__ = ["BadInput", "Band", "Certificate", "Error", "Model", "Notice", "Run", "Simulation",
           "Sweep", "Trajectory", "compare", "load", "open", "preview", "read", "render", "run",
           "sweep", "train"]
