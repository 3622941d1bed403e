"""The single-frame network. core/estimate/fused/single_frame/ runs the same one in C++, and
tests/core/estimate/network_test.cc compares the two."""

from typing import NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional

import lenses
from constants import cells, net

SIDE, CELLS = cells.kSide, cells.kCells
SLOPES = cells.kLevel  # The kinds before this one are slopes.
RESIDUALS = cells.kChannels * (cells.kKinds + net.kExtraResiduals)
HEADS = [SLOPES, net.kRowHeads, net.kLevelHeads, net.kPeakHeads]
HEAD_OUTPUTS = sum(HEADS) + net.kSceneSlopes
BASES = torch.stack([torch.eye(3), *2 * [torch.tensor(lenses.tint_components().T).float()]])
AMOUNTS = cells.kAmountStep * torch.arange(cells.kAmounts)

DESIGN_OF_KIND = [
    *[cells.kGradientX, cells.kGradientY] * (cells.kLevelX // 2),
    *[cells.kStepX, cells.kStepY] * ((SLOPES - cells.kLevelX) // 2),
    *[cells.kLoss] * (cells.kKinds - SLOPES),
]


class Observations(NamedTuple):
    """CellObservations, each as [example, ..., cell]."""

    features: Tensor
    value: Tensor  # [example, channel, kind, cell]
    support: Tensor
    design: Tensor  # [example, component, design, cell]
    radius: Tensor

    @staticmethod
    def unpack(columns: Tensor) -> "Observations":
        kinds = cells.kKinds
        sizes = [cells.kFeatures, cells.kChannels * kinds, kinds, 3 * cells.kDesigns, 1]
        features, value, support, design, radius = columns.split(sizes, 1)
        design = design.reshape(-1, cells.kDesigns, 3, CELLS).transpose(1, 2).contiguous()
        return Observations(features, value.unflatten(1, (-1, kinds)), support, design, radius)


class Answer(NamedTuple):
    """Shapes are [example, channel, component], and include the first guess."""

    fits: list[Tensor]  # Of each stage.
    shapes: Tensor
    sigmas: Tensor  # The last four outputs, in RMS stops.

    def log_likelihood(self, amounts: Tensor) -> Tensor:
        miss = amounts - self.shapes[:, 0, :1]
        return student(miss / torch.where(miss < 0, self.sigmas[:, :1], self.sigmas[:, 1:2]))


def squash(value: Tensor) -> Tensor:
    return 2 * functional.softsign(value)


def bounded_exp(value: Tensor) -> Tensor:
    return torch.exp(3 * squash(value / 4))


def mean(values: Tensor, weights: Tensor) -> Tensor:
    return (values * weights).sum(-1, keepdim=True) / (weights.sum(-1, keepdim=True) + 1e-6)


def by_row(values: Tensor) -> Tensor:
    return values.unflatten(-1, (SIDE, SIDE))


def student(miss: Tensor) -> Tensor:
    """The log-likelihood of a miss, in units of sigma."""
    return -(net.kFreedom + 1) / 2 * torch.log1p(miss**2 / net.kFreedom)


def residuals(seen: Observations, shapes: Tensor) -> Tensor:
    """What `shapes` leave of each kind of observation, followed by the extra residuals."""
    curves = (BASES * shapes[:, :, None]).sum(-1)
    predicted = (curves @ seen.design.flatten(2)).unflatten(-1, (cells.kDesigns, CELLS))
    left = seen.value - predicted[:, :, DESIGN_OF_KIND]
    slopes, levels = left.split([SLOPES, 2], 2)
    usable = seen.support[:, None, cells.kLevel, None]
    level, peak = levels.split(1, 2)
    in_row = (by_row(level) - mean(by_row(level), by_row(usable))).flatten(-2)
    slopes = slopes * seen.support[:, None, :SLOPES].sign()
    levels = torch.cat([levels - mean(levels, usable), peak, in_row], 2) * usable.sign()
    return torch.cat([slopes, levels], 2)


def normal_equations(seen: Observations, left: Tensor, heads: Tensor) -> Tensor:
    """The information, and beside it a gradient for each channel of `left`."""
    logits, scene = heads.split([sum(HEADS), net.kSceneSlopes], 1)
    weights = net.kUnitWeight * bounded_exp(logits)
    slope_weights, level_weights = weights.split([SLOPES, sum(HEADS) - SLOPES], 1)

    def by_design(slopes: Tensor) -> Tensor:
        gradients, steps = slopes.unflatten(-2, (-1, 2)).split([cells.kLevelX // 2, 2], -3)
        return torch.cat([gradients.sum(-3), steps.sum(-3)], -2).flatten(-2)

    slope_weights = (slope_weights * seen.support[:, :SLOPES])[:, None]
    total = by_design(slope_weights)
    pull = by_design(slope_weights * left[:, :, :SLOPES]) - scene.flatten(1)[:, None] * total
    design = seen.design[:, :, : cells.kLoss].flatten(2)
    normal = design @ torch.cat([design * total, pull], 1).mT

    # A group of cells with its own constant adds Σw·t·tᵀ − (Σw·t)(Σw·t)ᵀ / Σw.
    level_weights = level_weights * seen.support[:, cells.kLevel, None]
    rows, levels, peaks = level_weights.split(HEADS[1:], 1)
    for row, surfaces, kind in zip(rows.unbind(1), (levels, peaks), (cells.kLevel, cells.kPeak)):
        terms = torch.cat([seen.design[:, :, cells.kLoss], left[:, :, kind]], 1)
        normal = normal + (terms[:, :3] * (row + surfaces.sum(1))[:, None]) @ terms.mT
        sums = torch.cat([by_row(terms * row[:, None]).sum(-1), terms @ surfaces.mT], 2)
        counts = torch.cat([by_row(row).sum(-1), surfaces.sum(-1)], 1)[:, None] + 1e-6
        normal = normal - (sums[:, :3] / counts) @ sums.mT
    return normal


def least_squares(
    seen: Observations, left: Tensor, heads: Tensor, start: Tensor
) -> tuple[Tensor, Tensor]:
    """The shapes that fit best under the heads' weights, and the information on their amounts.
    `left` is what `start` leaves. Red and blue share their heads."""
    luminance = normal_equations(seen, left[:, :1], heads[:, :HEAD_OUTPUTS])
    colour = normal_equations(seen, left[:, 1:], heads[:, HEAD_OUTPUTS:])
    information = torch.stack([luminance[..., :3], colour[..., :3], colour[..., :3]], 1)
    gradient = torch.cat([luminance[..., 3:], colour[..., 3:]], 2).mT[..., None]
    ridge = torch.tensor(net.kFormRidge) / (net.kRidgeKnee + start[..., :1] ** 2)
    information = BASES.mT @ information @ BASES + torch.diag_embed(ridge)
    gradient = (BASES.mT @ gradient)[..., 0] - ridge * start * torch.tensor([0, 1, 1])
    return start + torch.linalg.solve(information, gradient), information[..., 0, 0]


def bright_channel(seen: Observations, left: Tensor) -> Tensor:
    """The peak of each ring once corrected, in stops under the brightest; 0 for an empty one."""
    ring = (seen.radius * net.kRings).floor().clamp(max=net.kRings - 1)
    inside = (ring == torch.arange(net.kRings)[:, None]) & (seen.support[:, cells.kPeak, None] > 0)
    peaks = torch.where(inside, left[:, 0, cells.kPeak, None], -torch.inf).amax(-1)
    return torch.where(inside.any(-1), peaks - peaks.amax(1, keepdim=True), 0)


class Scaling(nn.Module):
    """Brings inputs to about ±1. The first batch that it sees sets the gains."""

    def __init__(self, inputs: int) -> None:
        super().__init__()
        self.register_buffer("gain", torch.zeros(inputs))

    def forward(self, inputs: Tensor) -> Tensor:
        if not self.gain.any():
            sizes = inputs.detach().abs().transpose(0, 1)
            self.gain += 1 / torch.stack([size[size > 1e-3].median() for size in sizes])
        return squash(inputs * self.gain[:, None])


class Convolution(nn.Conv2d):
    """Computes in the type of its input, so that training can use 16-bit floats."""

    def __init__(self, inputs: int, outputs: int, size: int = 1, gain: float = 2**0.5) -> None:
        super().__init__(inputs, outputs, size, padding=size // 2)
        nn.init.normal_(self.weight, 0, gain / (inputs * size**2) ** 0.5)
        nn.init.zeros_(self.bias)

    def forward(self, maps: Tensor) -> Tensor:
        weight = self.weight.to(maps.dtype, memory_format=torch.channels_last)
        return functional.conv2d(maps, weight, self.bias.to(maps.dtype), padding=self.padding)


def halved(maps: Tensor) -> Tensor:
    return functional.avg_pool2d(maps, 2)


class Doubled(torch.autograd.Function):
    """Repeats each cell in the four that it covers. PyTorch's own gradient is far slower."""

    @staticmethod
    def forward(_: object, maps: Tensor) -> Tensor:
        count, channels, side = maps.shape[:3]
        blocks = maps.permute(0, 2, 3, 1)[:, :, None, :, None].expand(-1, -1, 2, -1, 2, -1)
        return blocks.reshape(count, 2 * side, 2 * side, channels).permute(0, 3, 1, 2)

    @staticmethod
    def backward(_: object, gradient: Tensor) -> Tensor:
        return functional.avg_pool2d(gradient, 2, divisor_override=1)


class Stage(nn.Module):
    """A U-Net over 20, 10 and 5 cells a side. The layers stand in the order of their use."""

    def __init__(self) -> None:
        super().__init__()
        trunk, fine, coarse = net.kTrunkChannels, net.kFineChannels, net.kCoarseChannels
        self.inject = Convolution(RESIDUALS, trunk, gain=0.7)
        self.narrow = Convolution(trunk, fine, gain=1)
        self.down20 = Convolution(fine, fine, 3)
        self.widen = Convolution(fine, coarse, 3)
        self.down10 = Convolution(coarse, coarse, 3)
        self.down5 = Convolution(coarse, coarse, 3)
        self.mirror = Convolution(coarse, coarse, gain=0.5)
        self.whole = Convolution(coarse, coarse, gain=0.5)
        self.up5 = Convolution(coarse, coarse, 3, gain=0.5)
        self.up10 = Convolution(coarse, fine, 3, gain=0.5)
        self.merge = Convolution(fine, trunk, gain=0.5)
        self.heads = Convolution(trunk, 2 * HEAD_OUTPUTS, gain=0.1)

    def forward(self, trunk: Tensor, inputs: Tensor) -> tuple[Tensor, Tensor]:
        trunk = trunk + self.inject(inputs)
        at20 = self.down20(self.narrow(trunk.relu()).relu_()).relu_()
        at10 = self.down10(self.widen(halved(at20)).relu_()).relu_()
        at5 = self.down5(halved(at10)).relu_()
        at5 = (at5 + self.mirror(at5).flip(3) + self.whole(at5.mean((2, 3), True))).relu_()
        at10 = (at10 + Doubled.apply(self.up5(at5))).relu_()
        at20 = (at20 + Doubled.apply(self.up10(at10))).relu_()
        trunk = trunk + self.merge(at20)
        return trunk, self.heads(trunk.relu())


class SingleFrameNet(nn.Module):
    """Weighs the observations of each cell, and least squares does the rest. So it has only to
    learn what an even surface looks like, and any amount of fall-off is measured alike."""

    def __init__(self) -> None:
        super().__init__()
        trunk = net.kTrunkChannels
        self.scale_features = Scaling(cells.kFeatures)
        self.scale_residuals = Scaling(RESIDUALS)
        self.embed = Convolution(cells.kFeatures, trunk, gain=0.7)
        self.stages = nn.ModuleList(Stage() for _ in range(net.kStages))
        self.inject = Convolution(RESIDUALS, trunk, gain=0.7)
        self.pool = Convolution(trunk, trunk, gain=1)
        self.summarise = Convolution(trunk + net.kFacts, trunk)
        self.output = Convolution(trunk, net.kOutputs, gain=0.1)

    @staticmethod
    def sigmas(logits: Tensor) -> Tensor:
        return net.kLeastSigma + net.kOutputUnit * bounded_exp(logits)

    def forward(
        self, columns: Tensor, guess: Tensor, precision: torch.dtype = torch.float32
    ) -> Answer:
        def maps(values: Tensor) -> Tensor:
            return by_row(values).to(precision, memory_format=torch.channels_last)

        seen = Observations.unpack(columns)
        trunk = self.embed(maps(self.scale_features(seen.features)))
        start = removed = functional.pad(guess[..., None], (0, 2))
        fits = []
        for stage in self.stages:
            left = residuals(seen, start - removed)
            trunk, heads = stage(trunk, maps(self.scale_residuals(left.flatten(1, 2))))
            heads = heads.contiguous().float().flatten(2)
            fit, information = least_squares(seen, left, heads, start)
            fits.append(fit)
            start = fit.detach()

        left = residuals(seen, start - removed)
        trunk = trunk + self.inject(maps(self.scale_residuals(left.flatten(1, 2))))
        pooled = functional.avg_pool2d(self.pool(trunk.relu()).relu_(), SIDE).flatten(1).float()
        facts = [start[:, 0], information.detach().log() / 2, squash(bright_channel(seen, left))]
        summary = self.summarise(torch.cat([pooled, *facts], 1)[..., None, None]).relu()
        changes, logits = self.output(summary).flatten(1).tensor_split([net.kSigmaUnder], 1)
        sigmas = self.sigmas(logits)
        shift = changes[:, :1] * (sigmas[:, :1] * sigmas[:, 1:2]).sqrt()
        change = torch.cat([shift, net.kOutputUnit * changes[:, 1:]], 1)
        return Answer(fits, start + functional.pad(change[:, None], (0, 0, 0, 2)), sigmas)
