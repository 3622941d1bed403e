"""Muon (Keller Jordan and others, 2024) for the layers' weights, and AdamW for the rest."""

import torch
from torch import Tensor, nn

MOMENTUM = 0.95
DECAY = 0.15
NEWTON_SCHULZ = (3.4445, -4.7750, 2.0315)  # Five steps take every singular value to about 1.
ADAM_SIZE = 0.2  # The RMS of a typical AdamW step, so that one rate serves both.
FEWEST_CHANNELS = 32  # Narrower layers are inputs or outputs, for which AdamW does better.


def orthogonalised(matrix: Tensor) -> Tensor:
    if len(matrix) > matrix.shape[1]:
        return orthogonalised(matrix.T).T
    a, b, c = NEWTON_SCHULZ
    matrix = matrix / (matrix.norm() + 1e-12)
    for _ in range(5):
        gram = matrix @ matrix.T
        matrix = torch.addmm(matrix, torch.addmm(gram, gram, gram, beta=b, alpha=c), matrix, beta=a)
    return matrix


class Optimiser:
    def __init__(self, network: nn.Module) -> None:
        self.velocities = {
            weight: torch.zeros_like(weight)
            for weight in network.parameters()
            if weight.dim() > 1 and min(weight.shape[:2]) >= FEWEST_CHANNELS
        }
        rest = [weight for weight in network.parameters() if weight not in self.velocities]
        self.adam = torch.optim.AdamW(rest, betas=(0.9, 0.99), weight_decay=0.01)

    def state(self) -> tuple[object, list[Tensor]]:
        return self.adam.state_dict(), list(self.velocities.values())

    def load(self, state: tuple[object, list[Tensor]]) -> None:
        self.adam.load_state_dict(state[0])
        self.velocities = dict(zip(self.velocities, state[1]))

    def step(self, rate: float) -> None:
        self.adam.param_groups[0]["lr"] = rate
        self.adam.step()
        with torch.no_grad():
            for weight, velocity in self.velocities.items():
                velocity.mul_(MOMENTUM).add_(weight.grad)
                step = orthogonalised((weight.grad + MOMENTUM * velocity).flatten(1))
                size = ADAM_SIZE * max(step.shape) ** 0.5
                weight.mul_(1 - rate * DECAY).sub_(step.reshape(weight.shape), alpha=rate * size)
