"""The paper's cell, loss and optimiser in float64 PyTorch: the training peer."""
import time

import h5py
import torch

torch.set_num_threads(1)
torch.set_default_dtype(torch.float64)


class Peer:
    """Starts from one of our model files, whose force is the identity or springs."""

    def __init__(self, path, data):
        with h5py.File(path) as file:
            self.D, self.C, self.R = (torch.tensor(value, requires_grad=True) for value in
                                      (file["D"][:], file["S"][:] / 2, file["R"][:]))
            springs = torch.tensor(
                file["energy/0_table"][:]) if "0_table" in file["energy"] else None
        self.data = torch.tensor(data)
        self.J = -torch.eye(data.shape[2])
        self.rest = None
        if springs is not None:
            ends, self.k = torch.eye(data.shape[2] // 2), springs[:, 2]
            self.edges = torch.kron(ends[springs[:, 1].long()] - ends[springs[:, 0].long()],
                                    torch.eye(2))
            self.J = -self.edges.T @ (self.k.repeat_interleave(2)[:, None] * self.edges)
            self.rest = springs[:, 3] if springs[:, 3].any() else None

    def spring_step(self, base, edge_modes, z, x):
        d = (x @ self.edges.T).view(-1, 2)
        length = d.norm(dim=1)
        g, h = self.k * (1 - self.rest / length), self.k * self.rest / length ** 3
        along = torch.einsum("pei,ei->pe", edge_modes.view(len(base), -1, 2), d)
        M = base + ((edge_modes * g.repeat_interleave(2)) @
                    edge_modes.T + (along * h) @ along.T) / 4
        return torch.linalg.solve(M, 2 * z[0] - along @ g)[None]

    def loss(self):
        R, x = self.R, self.data[:, 0]
        base = torch.eye(len(R)) - (torch.diag(self.D) + self.C - self.C.T) / 2
        if self.rest is None:
            inverse = torch.linalg.inv(base - R @ self.J @ R.T / 4).T
            from_z, from_x = 2 * inverse, self.J @ R.T @ inverse
        else:
            edge_modes = R @ self.edges.T
        z, forecast = torch.zeros(len(x), len(R)), []
        for _ in range(self.data.shape[1] - 1):
            w = (torch.addmm(z @ from_z, x, from_x) if self.rest is None
                 else self.spring_step(base, edge_modes, z, x))
            z, x = w - z, torch.addmm(x, w, R, alpha=0.5)
            forecast.append(x)
        return (torch.stack(forecast, 1) - self.data[:, 1:]).square().sum(2).mean()

    def seconds_per_iteration(self):
        optimiser, best = torch.optim.Adam([self.D, self.C, self.R], lr=1e-7), float("inf")
        for _ in range(12):
            started = time.perf_counter()
            optimiser.zero_grad()
            self.loss().backward()
            optimiser.step()
            self.D.data.clamp_(max=0)
            best = min(best, time.perf_counter() - started)
        return best
