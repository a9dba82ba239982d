"""The force and the torque on bodies, from a balance of the momentum of the fluid around them.

Take a field w = (dφ/dy, -dφ/dx) that is a rigid motion near the bodies, and fades to nothing
around them. It has no divergence, so the pressure drops out of the Navier-Stokes equations when
they are weighted with it. What the outer fluid exerts on the bodies, along that motion, is then

    ρ ∫ uu : ∇w  +  μ ∫ φ ∇²ω  -  d/dt (ρ ∫ φ ω  -  ρ ∫ u·w inside the outlines).

Nothing here reads a force of the program: only velocities, vorticities and outlines."""
import h5py
import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.ndimage import map_coordinates

CLEARANCE = 3  # cells around the points in which w is rigid, since the kernels reach that far


def read_dumps(folder):
    dumps = []
    for path in sorted(folder.glob("flow.*.h5")):
        with h5py.File(path) as file:
            velocity = file["velocity"][:]
            dumps.append(dict(file.attrs, u=velocity[..., 0] + 1j * velocity[..., 1],
                              vorticity=file["vorticity"][:],
                              points=file["points"][:].view(complex)[:, 0]))
    return dumps


def window(count, low, high, is_on_wall=False):
    """1 from node `low` to node `high`, and 0 at the last two nodes on either side."""
    assert (is_on_wall or low > 4) and high < count - 6, "the bodies are too near a side"
    k = np.arange(count)
    rise = np.ones(count) if is_on_wall else (k - 1) / (low - 1)
    s = np.clip(np.minimum(rise, (count - 2 - k) / (count - 2 - high)), 0, 1)
    return s ** 3 * (10 - 15 * s + 6 * s * s)


def slope(field, dump, axis):
    return (np.roll(field, -1, 1 - axis) - np.roll(field, 1, 1 - axis)) / (
        2 * dump["dy" if axis else "dx"])


def laplacian(field, dump):
    return sum((np.roll(field, 1, axis) - 2 * field + np.roll(field, -1, axis)) / dump[step] ** 2
               for axis, step in enumerate(("dy", "dx")))


def cross(a, b):
    return (np.conj(a) * b).imag


def inner_momentum(dump, outline, origin):
    """Per unit density, along x, along y and about the origin, by a fan of triangles."""
    centre, after = outline.mean(), np.roll(outline, -1)
    s = (np.arange(12)[:, None] + 0.5) / 12
    places = centre + s * ((outline + after) / 2 - centre)
    areas = cross(outline - centre, after - centre) * s / len(s)
    areas *= np.sign(areas.sum())
    u = map_coordinates(dump["u"], [places.imag / dump["dy"], places.real / dump["dx"]], order=1)
    return np.array([np.sum(areas * part) for part in (u.real, u.imag, cross(places - origin, u))])


def weights(dumps, origin, is_on_wall):
    """φ for a motion along x, along y, and about the origin."""
    first, points = dumps[0], np.concatenate([dump["points"] for dump in dumps])
    ny, nx = first["u"].shape
    i, j = points.real / first["dx"], points.imag / first["dy"]
    fading = (window(nx, i.min() - CLEARANCE, i.max() + CLEARANCE) *
              window(ny, j.min() - CLEARANCE, j.max() + CLEARANCE, is_on_wall)[:, None])
    z = np.arange(nx) * first["dx"] + 1j * np.arange(ny)[:, None] * first["dy"] - origin
    return fading * z.imag, -fading * z.real, -fading * np.abs(z) ** 2 / 2


def supply(dump, phi, rho, mu):
    """The rate at which advection and viscosity bring momentum."""
    u, v = dump["u"].real, dump["u"].imag
    along_x, along_y = slope(phi, dump, 0), slope(phi, dump, 1)
    flux = ((u * u - v * v) * slope(along_x, dump, 1) +
            u * v * (slope(along_y, dump, 1) - slope(along_x, dump, 0)))
    return np.sum(rho * flux + mu * phi * laplacian(dump["vorticity"], dump))


def impulses(dumps, outlines, rho, mu, origin, is_on_wall=False):
    """Of the force along x and y, and of the torque about the origin, from the first dump to each.
    `outlines` are the slices of the points that enclose fluid. For bodies on the bottom wall, the
    origin lies on it, and only the first column holds: the others would need its pressure."""
    phis, cell = weights(dumps, origin, is_on_wall), dumps[0]["dx"] * dumps[0]["dy"]
    outer = rho * np.array([
        cell * np.array([np.sum(phi * dump["vorticity"]) for phi in phis]) -
        sum(inner_momentum(dump, dump["points"][own], origin) for own in outlines)
        for dump in dumps])
    rates = cell * np.array([[supply(dump, phi, rho, mu) for phi in phis] for dump in dumps])
    return accumulated([dump["time"] for dump in dumps], rates) - (outer - outer[0])


def accumulated(time, rates):
    return cumulative_trapezoid(rates, time, axis=0, initial=0)
