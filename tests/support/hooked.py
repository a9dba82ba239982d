"""The reference cases that need a hook, and what their hook.md asks for in Lua."""
import shutil

from product import reference

SCRIPTS = {"hook_moving_targets": """
function update_Target_Point_Positions(dt, t, targets)
  for i = 1, targets.n do
    targets.x[i] = targets.x[i] + (t % 0.05 < 0.025 and 20 or -20) * dt
    targets.y[i] = targets.y[i] + 10 * dt
  end
end""", "hook_channel_forcing": """
function please_Compute_External_Forcing(dt, t, grid)
  for j = 1, grid.Ny do for i = 1, grid.Nx do
    local x, y = grid.x[i], grid.y[j]
    if x >= 0.47 and x <= 0.53 and y >= 0.4025 and y <= 0.5975 then
      local U = 1000 * math.abs(math.sin(10 * math.pi * t)) * (0.6 - y) * (y - 0.4)
      grid.fx[j][i] = -1e4 * (grid.u[j][i] - U)
      grid.fy[j][i] = -1e4 * grid.v[j][i]
    end
  end end
end"""}


def copy_of_reference(name, folder):
    """One that can be written to, still without its hook."""
    case = shutil.copytree(reference("ib2d") / name, folder / name, copy_function=shutil.copyfile)
    case.chmod(0o755)
    return case
