"""One law for each of IB2d's hooks, in Lua, in MATLAB's language and in Python.

An entry has the case's switches, its tables with points counted from 1, and for each function the
body in the three languages. Every argument enters some law, so that none can be misplaced."""
import numpy as np

from product import RING

SPRINGS = {"spring": RING}
MUSCLES = [[1, 3, 0.3, 0.5, 0.25, 4, 90], [4, 2, 0.25, 0.4, 0.3, 3, 70]]
BEAMS = [[1, 2, 3, 1e3, 0.01], [2, 3, 4, 2e3, 0]]
HILL = "l / l0 * (b * F - a * v) / (v + b) / s * (1 + t) * xa"
MUSCLE_IN_LUA = """local l0, s, F = m.length[i], m.sigma[i], m.F_max[i]
                   local a, b = m.hill_a[i], m.hill_b[i]"""
MUSCLE = "v, l, l0, s, a, b, F, t, xa, x"
POTENTIALS = ("dt, T", """local phi = {} for n = 1, 11 do phi[n] = {0.2 + n * dt, 0.1 + n * T} end
              return phi, 2, 3""",
              "[phi, first, last]", "dt, T", """n = (1:11)'; phi = [0.2 + n * dt, 0.1 + n * T];
              first = 2; last = 3; figure; plot(n); pause(1e3); disp('ready')""",
              "n = np.arange(1, 12); return np.c_[0.2 + n * dt, 0.1 + n * T], 2, 3")


def update(lua, octave, python):
    return ("dt, t, s", "for i = 1, s.n do " + lua + " end", "s", "dt, t, s", octave,
            python + "; return s")


# function: Lua's arguments and body; MATLAB's results, arguments and body; Python's body
LAWS = {
    "springs": (dict(springs=1, update_springs=1), SPRINGS, {"update_Springs": (
        "dt, t, s, p", """for i = 1, s.n do s.R[i] = 0.1 * p.x[s.a[i]] + t * p.y[s.b[i]]
                          s.k[i] = s.k[i] + dt * s.alpha[i] end s.b[1] = 3""",
        "s", "dt, t, x, y, s", """s(:, 4) = 0.1 * x(s(:, 1)) + t * y(s(:, 2));
                                  s(:, 3) = s(:, 3) + dt * s(:, 5); s(1, 2) = 3;""",
        """a, b = s[:, :2].T.astype(int); s[:, 3] = 0.1 * x[a] + t * y[b]
    s[:, 2] += dt * s[:, 4]; s[0, 1] = 2; return s""")}),
    "targets": (dict(target_pts=1, update_target=1), {"target": [[1, 1e3], [4, 2e3]]}, {
        "update_Target_Point_Positions": update(
            "s.x[i] = s.x[i] + dt s.y[i] = s.y[i] - t s.k[i] = 1.1 * s.k[i]",
            "s(:, 2) += dt; s(:, 3) -= t; s(:, 4) *= 1.1;",
            "s[:, 1] += dt; s[:, 2] -= t; s[:, 3] *= 1.1")}),
    "beams": (dict(beams=1, update_beams=1), {"beam": BEAMS}, {
        "update_Beams": update("s.C[i] = t * s.k[i] * dt", "s(:, 5) = t * s(:, 4) * dt;",
                               "s[:, 4] = t * s[:, 3] * dt")}),
    "non-invariant beams": (
        dict(nonInvariant_beams=1, update_nonInv_beams=1),
        {"nonInv_beam": [row + [0.02] for row in BEAMS]},
        {"update_nonInv_Beams": update("s.Cx[i] = t + s.Cy[i]", "s(:, 5) = t + s(:, 6);",
                                       "s[:, 4] = t + s[:, 5]")}),
    "damped springs": (
        dict(damped_springs=1, update_damp_springs=1), {"d_spring": [r + [0.5] for r in RING]},
        {"update_Damped_Springs": update("s.R[i] = t * s.beta[i]", "s(:, 4) = t * s(:, 5);",
                                         "s[:, 3] = t * s[:, 4]")}),
    "external force": (dict(springs=1, arb_ext_force=1), SPRINGS, {
        "please_Compute_External_Forcing": (
            "dt, t, g", """calls = (calls or 0) + 1 for j = 1, g.Ny do for i = 1, g.Nx do
                g.fx[j][i] = calls * g.y[j] * g.Lx - 50 * g.u[j][i]
                g.fy[j][i] = g.x[i] * (t + g.dy) / dt - 20 * g.v[j][i] end end""",
            "[fx, fy, first, calls]", "dt, t, x, y, G, u, v, first, calls",
            """calls = calls * ~first + 1; first = 0; fx = calls * y * G(3) - 50 * u;
               fy = repmat(x, G(2), 1) * (t + G(6)) / dt - 20 * v; fclose('all');""",
            """calls = 1 if first else calls + 1
    fy = np.tile(x, (G[1], 1)) * (t + G[5]) / dt - 20 * v
    return calls * y[:, None] * G[2] - 50 * u, fy, 0, calls""")}),
    "user force": (dict(user_force_model=1), {"user_force": [[3, 5, 7], [2, 11, 13]]}, {
        "give_Me_General_User_Defined_Force_Densities": (
            "dt, t, d, p", """for i = 1, p.n do p.fx[i] = d[3][2] * p.y[i] / p.ds + t
                p.fy[i] = d[2][1] * (p.x[i] - p.previous_x[i] + p.previous_y[i]) / dt end""",
            "[fx, fy]", "ds, n, x, y, xb, yb, dt, t, d",
            "fx = d(2, 3) * y / ds + t * ones(n, 1); fy = d(1, 2) * (x - xb + yb)' / dt;",
            "return d[2, 1] * y / ds + t * np.ones(n), d[1, 0] * (x - xb + yb) / dt")}),
    "muscles": (dict(FV_LT_muscle=1), {"muscle": MUSCLES}, {"give_Muscle_Activation": (
        "v, l, m, i, t, p", f"{MUSCLE_IN_LUA} local xa = p.x[m.a[i]] return {HILL} + p.x[2]",
        "f", MUSCLE, f"f = {HILL} + x(2);", f"return {HILL} + x[1]")}),
    "three elements": ({"3_element_muscle": 1}, {"3_muscle": [m + [50, 1] for m in MUSCLES]}, {
        "give_3_Element_Muscle_Activation": (
            "v, l, m, i, t, p",
            f"{MUSCLE_IN_LUA} local xa = p.x[m.a[i]] return {HILL}, 1, 0.5 * i, t",
            "[f, z, c, A]", MUSCLE + ", i", f"f = {HILL}; z = true; c = 0.5 * i; A = t;",
            f"return {HILL}, 1, 0.5 * i, t")}),
    "potentials": (dict(springs=1, electro_phys=1), SPRINGS, {"FitzHugh_Nagumo_1d": POTENTIALS}),
    "calcium": (dict(FV_LT_muscle=1, electro_phys=1), {"muscle": MUSCLES}, {
        "FitzHugh_Nagumo_1d": POTENTIALS, "give_Ca_ElectroPhys_Muscle_Activation": (
            "v, l, m, i, step, phi", "return m.F_max[i] * l * phi[step][m.a[i] // 4 + 1]",
            "f", "v, l, l0, s, a, b, F, step, point, phi",
            "f = F * l * phi(round(step) + 1, floor(point / 4) + 1);",
            "return F * l * phi[round(step), (point + 1) // 4]")}),
    "buoyancy": (
        dict(springs=1, boussinesq=1, concentration=1, gravity=1, x_gravity_vec_comp=3,
             y_gravity_vec_comp=-4, expansion_coeff=70),
        SPRINGS | {"concentration": np.eye(16, 20)}, {"please_Form_Boussinesq_Forcing_Terms": (
            "c, gx, gy, g", """for j = 1, g.Ny do for i = 1, g.Nx do
                g.bx[j][i], g.by[j][i] = c * gx * j, c * gy * i end end""",
            "[bx, by]", "c, nx, ny, g",
            "[i, j] = meshgrid(1:nx, 1:ny); bx = c * g(2) * j; by = c * g(3) * i;",
            "j, i = np.mgrid[1:ny + 1, 1:nx + 1]; return c * g[1] * j, c * g[2] * i")}),
    "restart": (dict(springs=1, Restart_Flag=1), SPRINGS, {"help_Me_Restart": (
        "dt, t, p, g", """for i = 1, 4 do p.x[i], p.y[i] = 0.1 * i, 0.05 * i * i end
            for j = 1, 16 do for i = 1, 20 do g.u[j][i] = j / 16 end end return 2 * dt""",
        "[t, count, dump, u, v, x, y, xb, yb, folder]", "dt",
        """t = 2 * dt; count = 2; dump = 1; u = repmat((1:16)' / 16, 1, 20); v = 0 * u;
           x = 0.1 * (1:4)'; y = 0.05 * (1:4)' .^ 2; xb = x; yb = y; folder = 'old';""",
        """i, u = np.arange(1, 5), np.tile(np.arange(1, 17)[:, None] / 16, 20)
    return 2 * dt, 2, 1, u, 0 * u, *2 * [0.1 * i, 0.05 * i * i], 'old'""")})}


def write_scripts(folder, functions, language):
    lua = ""
    for name, (in_lua, body, results, arguments, octave, python) in functions.items():
        lua += f"function {name}({in_lua})\n{body}\nend\n"
        if language == "m":
            (folder / f"{name}.m").write_text(
                f"function {results} = {name}({arguments})\n{octave}\n")
        if language == "py":
            (folder / f"{name}.py").write_text(
                f"import numpy as np\ndef {name}({arguments}):\n    {python}\n")
    if language == "lua":
        (folder / "hooks.lua").write_text(lua)
