"""Discs that settle in a box, for the tests of contact and for `./run bench`."""
import itertools

import numpy as np

from scenes import pair, place


def discs(centres, radius, **keys):
    return {f"d{k}": dict(shape="circle", radius=radius, centre=pair(centre), **keys)
            for k, centre in enumerate(centres)}


def gaps(history, names, radius, width=1):
    """For each row, between every two discs, and from each to the floor and the side walls."""
    centres = [place(history, name) for name in names]
    between = [np.abs(a - b) - 2 * radius for a, b in itertools.combinations(centres, 2)]
    to_walls = [far - radius for z in centres for far in (z.imag, z.real, width - z.real)]
    return np.transpose(between + to_walls)


# Three discs fill the floor. With room between them they would creep apart, for want of friction.
PILE_RADIUS = 1 / 6
PILE = discs([1 / 6 + 0.2j, 0.5 + 0.18j, 5 / 6 + 0.21j, 0.35 + 0.55j, 0.69 + 0.58j], PILE_RADIUS,
             density=3)
TANK = dict(mu=0.02, boundary_x="wall", boundary_y="wall", dt="auto", gravity_acceleration="0 -10")
