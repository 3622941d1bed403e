"""The networks that core/estimate/fused/ runs. Each must stay in step with its twin there."""

from typing import NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional

from examples import CELLS, KINDS, TRAITS

SIDE = 20
HIDDEN = 24
MIRRORED = 8  # Of the hidden channels, these look at the mirror-image cell, not the neighbours.

# Each voice speaks for one kind of clue. The first eight need no constant. Of the rest, two get
# a constant for each row of cells, and three one for the picture.
VOICES = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 8, 8, 9]
SLOPES, ROWS, LEVEL, PEAK = 8, 10, 8, 9
SHIFTED = 4  # Voices whose value the network may shift, say by the slope of the colour.

# Stops per radius, or stops, at which a residual starts to saturate as an input.
SCALES = torch.tensor([1.0, 1, 2, 2, 2, 2, 2, 2, 1, 1])[:, None]
BEND = -0.085  # Strong lenses have a second component of about this times the amount squared.

# Twice the squared radii that bound the rings of the radial bright channel.
RINGS = 2 * torch.tensor([0, 0.3, 0.45, 0.6, 0.72, 0.84, 9])[:, None] ** 2
AMOUNTS = 0.008 * torch.arange(256)
KNOTS = 0.064 * torch.arange(33)  # The amounts for which the corrected picture is rated.
NO_PEAK = -12.0

RADIUS, SPREAD, TEXTURE = 2, 6, 7  # Among the traits.

_NEAR = ((torch.arange(SIDE)[:, None] - torch.arange(SIDE)).abs() <= 1).float()
BLUR = _NEAR / _NEAR.sum(0)


class Fit(NamedTuple):
    shape: Tensor
    doubt: Tensor  # The log of the scale of each component's error.
    signs: Tensor  # Logs of the information on the amount, and of the discord about it.


def student(miss: Tensor) -> Tensor:
    """Log-likelihood with four degrees of freedom, of a miss in units of its scale."""
    return -2.5 * torch.log1p(miss**2 / 4)


def unpack(clues: Tensor) -> tuple[Tensor, Tensor, Tensor, Tensor]:
    """From [example, column, cell] to traits, values, supports and designs."""
    traits, value, support, design = clues.split([TRAITS, KINDS, KINDS, 3 * KINDS], 1)
    return traits, value, support, design.reshape(len(clues), 3, KINDS, CELLS)


def squash(value: Tensor) -> Tensor:
    return 2 * value / (1 + value.abs())


def mean(values: Tensor, weights: Tensor) -> Tensor:
    return (values * weights).sum(-1, keepdim=True) / (weights.sum(-1, keepdim=True) + 1e-6)


def per_cell(layer: nn.Linear, values: Tensor) -> Tensor:
    return torch.baddbmm(layer.bias[:, None], layer.weight.expand(len(values), -1, -1), values)


class ClueWeigher(nn.Module):
    """Weighs the clues of each cell, and least squares does the rest. So it has only to learn
    what an even surface looks like, and any amount of fall-off is measured alike."""

    def __init__(self) -> None:
        super().__init__()
        self.sense = nn.Linear(TRAITS + KINDS, HIDDEN)
        self.local = nn.Linear(2 * HIDDEN, HIDDEN)
        self.whole = nn.Linear(HIDDEN, HIDDEN)
        self.weigh = nn.Linear(HIDDEN, len(VOICES) + SHIFTED)
        self.doubt = nn.Linear(HIDDEN + 2, 3)

    def forward(self, clues: Tensor, start: Tensor) -> Fit:
        """One pass, on what `start` leaves unexplained."""
        count = len(clues)
        traits, value, support, design = unpack(clues)
        usable = support[:, LEVEL, None]

        residual = value - (start[:, None] @ design.flatten(2)).view_as(value)
        residual[:, LEVEL, None] -= mean(residual[:, LEVEL, None], usable)
        peaks = torch.where(usable[:, 0] > 0, residual[:, PEAK], NO_PEAK)
        residual[:, PEAK] += 1 - peaks.amax(-1, keepdim=True)
        inputs = torch.cat([traits, squash(residual / SCALES) * (support > 0)], 1)

        sensed = per_cell(self.sense, inputs).relu()
        around = BLUR.T @ (sensed.view(count, HIDDEN, SIDE, SIDE) @ BLUR)
        mirrored, near = around.split([MIRRORED, HIDDEN - MIRRORED], 1)
        context = torch.cat([sensed, mirrored.flip(-1).flatten(2), near.flatten(2)], 1)
        share = (usable / (usable.sum(-1, keepdim=True) + 1e-6)).transpose(1, 2)
        whole = self.whole((sensed @ share)[..., 0])
        hidden = (per_cell(self.local, context) + whole[..., None]).relu()
        logits, shifts = per_cell(self.weigh, hidden).split([len(VOICES), SHIFTED], 1)
        weights = torch.exp(3 * squash(logits / 6) - 1) * support[:, VOICES] / 100

        # The three designs and the value, for each voice, with the constants taken out.
        terms = torch.cat([design, value[:, None]], 1)
        by_row = terms[:, :, SLOPES:].reshape(count, 4, 2, SIDE, SIDE)
        by_row = by_row - mean(by_row, weights[:, None, SLOPES:ROWS].view(count, 1, 2, SIDE, SIDE))
        by_picture = terms[:, :, VOICES[ROWS:]]
        by_picture = by_picture - mean(by_picture, weights[:, None, ROWS:])
        terms = torch.cat([terms[:, :, :SLOPES], by_row.flatten(3), by_picture], 2)
        weighted = terms[:, :3] * weights[:, None]
        normal = weighted.flatten(2) @ terms.flatten(2).transpose(1, 2)
        pulled = (weighted[:, :, :SHIFTED] * shifts[:, None]).sum((2, 3))

        # A ridge holds the form near the usual one, more loosely for a stronger lens.
        amount = start[:, :1].clamp(min=0)
        ridge = torch.tensor([0.0, 2, 12]) / (0.15 + amount**2) + 0.05
        usual = functional.pad(BEND * amount**2, (1, 1))
        information = normal[:, :, :3] + torch.diag_embed(ridge)
        fit = torch.linalg.solve(information, normal[:, :, 3] - 0.3 * pulled + ridge * usual)

        with torch.no_grad():
            left = terms[:, 3] - (fit[:, None] @ terms[:, :3].flatten(2)).view_as(weights)
            pull = weighted[:, 0] * left / information[:, :1, :1]
            blocks = pull.sum(1).view(count, 4, 5, 4, 5).sum((2, 4))
            influence = (weighted[:, 0] * terms[:, 0]).sum(1, keepdim=True)
            discord = blocks.square().sum((1, 2))[:, None] + 1e-5
            signs = torch.cat([information[:, 0, :1].log() / 2, discord.log() / 2 + 3], 1)
        doubt = self.doubt(torch.cat([mean(hidden, influence)[..., 0], signs], 1))
        return Fit(fit, functional.softplus(doubt + 2) + torch.tensor([-4.8, -5.8, -6.6]), signs)


def corrected_rings(clues: Tensor) -> tuple[Tensor, Tensor]:
    """The radial bright channel and the rings' mean levels after each of KNOTS is corrected, as
    [example, knot, feature]; and what no correction changes."""
    traits, value, support, design = unpack(clues)
    usable = support[:, LEVEL, None]
    inside = (traits[:, RADIUS, None] >= RINGS[:-1]) & (traits[:, RADIUS, None] < RINGS[1:])
    lift = (
        -KNOTS[:, None] * design[:, None, 0, LEVEL]
        - BEND * KNOTS[:, None] ** 2 * design[:, None, 1, LEVEL]
    )
    peak, level = value[:, PEAK, None] + lift, value[:, LEVEL, None] + lift
    weights = inside * usable
    # An overlay may outshine the scene in one corner, so each ring takes its second brightest.
    sides = [
        torch.where(ring[:, None] > 0, peak, NO_PEAK).view(
            -1, len(KNOTS), 2, SIDE // 2, 2, SIDE // 2
        )
        for ring in weights.unbind(1)
    ]
    corners = torch.stack([side.amax((3, 5)).flatten(2) for side in sides], 2)
    bright = corners.topk(2).values[..., 1]
    levels = (
        (level - mean(level, usable)) @ weights.transpose(1, 2) / (weights.sum(-1)[:, None] + 1e-6)
    )
    brightest = bright.amax(-1, keepdim=True)
    varying = [
        squash(2 * bright),
        squash(2 * (bright - brightest)),
        squash(levels),
        squash(4 * brightest),
    ]
    return torch.cat(varying, -1), mean(traits[:, [SPREAD, TEXTURE]], usable)[..., 0]


class ViewJudge(nn.Module):
    """The likelihood of each amount: how near it is to the fit, and how natural the picture's
    bright channel looks with that amount corrected."""

    def __init__(self) -> None:
        super().__init__()
        self.review = nn.Linear(9, 24)
        self.revise = nn.Linear(24, 4)
        self.look = nn.Linear(3 * (len(RINGS) - 1) + 3, 32)
        self.rate = nn.Linear(32, 1)

    def forward(self, fit: Fit, varying: Tensor, fixed: Tensor) -> tuple[Tensor, Tensor]:
        """The log-likelihood of each of AMOUNTS, and the other two components."""
        form = fit.shape[:, 1:] - functional.pad(BEND * fit.shape[:, :1] ** 2, (0, 1))
        facts = [fit.doubt[:, :1] + 2.5, fit.signs, fit.shape[:, :1], 10 * form, 3 * fixed]
        facts.append(varying[:, 0, -1:])
        shift, widen, reform = self.revise(self.review(torch.cat(facts, 1)).relu()).split(
            [1, 1, 2], 1
        )
        doubt = torch.exp(fit.doubt[:, :1] + 0.3 * widen)

        features = torch.cat([varying, fixed[:, None].expand(-1, len(KNOTS), -1)], -1)
        rating = self.rate(self.look(features).relu()).transpose(1, 2)
        rating = functional.interpolate(rating, len(AMOUNTS) + 1, mode="linear", align_corners=True)
        miss = (AMOUNTS - fit.shape[:, :1]) / doubt - 0.5 * shift
        return student(miss) + rating[:, 0, :-1], form + 0.02 * reform
