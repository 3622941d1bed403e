"""The single-frame network. core/estimate/fused/single_frame/ runs the same one in C++, and
tests/core/estimate/network_test.cc compares the two."""

from typing import NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional

from constants import cells, net

SIDE, CELLS = cells.kSide, cells.kCells
SLOPES = cells.kLevel  # The kinds before this one are slopes.
RESIDUALS = cells.kKinds + net.kExtraResiduals
HEADS = [SLOPES, net.kRowHeads, net.kLevelHeads, net.kPeakHeads]
AMOUNTS = cells.kAmountStep * torch.arange(cells.kAmounts)

DESIGN_OF_KIND = [
    *[cells.kGradientX, cells.kGradientY] * (cells.kLevelX // 2),
    *[cells.kStepX, cells.kStepY] * ((SLOPES - cells.kLevelX) // 2),
    *[cells.kLoss] * (cells.kKinds - SLOPES),
]
SLOPES_OF_DESIGN = functional.one_hot(torch.tensor(DESIGN_OF_KIND[:SLOPES])).T.float()


class Observations(NamedTuple):
    """CellObservations, each as [example, column, cell]; `design` has a column for each design."""

    features: Tensor
    value: Tensor
    support: Tensor
    design: Tensor  # [example, component, design, cell]

    @staticmethod
    def unpack(columns: Tensor) -> "Observations":
        sizes = [cells.kFeatures, cells.kKinds, cells.kKinds, 3 * cells.kDesigns]
        features, value, support, design = columns.split(sizes, 1)
        design = design.reshape(-1, cells.kDesigns, 3, CELLS).transpose(1, 2).contiguous()
        return Observations(features, value, support, design)


class Likelihood(NamedTuple):
    fits: list[Tensor]  # Of each stage.
    amount: Tensor
    sigma: Tensor
    form: Tensor  # The other components, less their usual values.
    log_likelihood: Tensor  # Of each of AMOUNTS.


def squash(value: Tensor) -> Tensor:
    return 2 * functional.softsign(value)


def mean(values: Tensor, weights: Tensor) -> Tensor:
    return (values * weights).sum(-1, keepdim=True) / (weights.sum(-1, keepdim=True) + 1e-6)


def by_row(values: Tensor) -> Tensor:
    return values.reshape(*values.shape[:-1], SIDE, SIDE)


def usual_shape(amount: Tensor) -> Tensor:
    return torch.cat([amount, cells.kUsualBend * amount**2, 0 * amount], 1)


def student(miss: Tensor) -> Tensor:
    """The log-likelihood of a miss, in units of sigma."""
    return -(net.kFreedom + 1) / 2 * torch.log1p(miss**2 / net.kFreedom)


def residuals(seen: Observations, shape: Tensor) -> tuple[Tensor, Tensor]:
    """What `shape` leaves of each observation, and the same as the network's inputs."""
    predicted = (shape[:, None] @ seen.design.flatten(2)).view(-1, cells.kDesigns, CELLS)
    left = seen.value - predicted[:, DESIGN_OF_KIND]
    usable, level, peak = seen.support[:, cells.kLevel], left[:, cells.kLevel], left[:, cells.kPeak]
    extra = torch.empty(len(left), net.kExtraResiduals, CELLS)
    extra[:, net.kPeakBelowWhite] = 2 * peak
    extra[:, net.kLevelInRow] = 2 * (by_row(level) - mean(by_row(level), by_row(usable))).flatten(1)
    level -= mean(level, usable)
    peak += 1 - torch.where(usable > 0, peak, cells.kNoPeak).amax(-1, keepdim=True)
    scaled = left / torch.tensor(net.kResidualScales)[:, None]
    inputs = torch.cat([scaled * seen.support.sign(), extra * usable[:, None].sign()], 1)
    return left, squash(inputs)


def least_squares(
    seen: Observations, left: Tensor, heads: Tensor, start: Tensor
) -> tuple[Tensor, Tensor]:
    """The shape that fits best under the heads' weights, and the information on its amount."""
    logits, scene = heads.split([sum(HEADS), net.kSceneSlopes], 1)
    weights = torch.exp(
        net.kLogWeightRange * squash(logits / net.kLogWeightUnit) + net.kLogWeightOffset
    )
    slope_weights, level_weights = weights.split([SLOPES, sum(HEADS) - SLOPES], 1)

    slope_weights = slope_weights * seen.support[:, :SLOPES]
    total = SLOPES_OF_DESIGN @ slope_weights
    pull = SLOPES_OF_DESIGN @ (slope_weights * left[:, :SLOPES])
    pull = (pull - net.kSceneSlopeUnit * scene * total).flatten(1)
    design = seen.design[:, :, : cells.kLoss].flatten(2)
    information = (design * total.flatten(1)[:, None]) @ design.transpose(1, 2)
    normal = torch.cat([information, design @ pull[..., None]], 2)

    # A group of cells with its own constant adds Σw·t·tᵀ − (Σw·t)(Σw·t)ᵀ / Σw.
    level_weights = level_weights * seen.support[:, cells.kLevel, None]
    rows, levels, peaks = level_weights.split(HEADS[1:], 1)
    for row, surfaces, kind in zip(rows.unbind(1), (levels, peaks), (cells.kLevel, cells.kPeak)):
        terms = torch.cat([seen.design[:, :, cells.kLoss], left[:, kind, None]], 1)
        normal = normal + (terms[:, :3] * (row + surfaces.sum(1))[:, None]) @ terms.transpose(1, 2)
        sums = torch.cat([by_row(terms * row[:, None]).sum(-1), terms @ surfaces.mT], 2)
        counts = torch.cat([by_row(row).sum(-1), surfaces.sum(-1)], 1)[:, None] + 1e-6
        normal = normal - (sums[:, :3] / counts) @ sums.mT

    amount = start[:, :1].clamp(min=0)
    ridge = torch.tensor(net.kFormRidge) / (net.kRidgeKnee + amount**2) + net.kLeastRidge
    information = normal[:, :, :3] + torch.diag_embed(ridge)
    step = torch.linalg.solve(information, normal[:, :, 3] + ridge * (usual_shape(amount) - start))
    return start + step, information[:, 0, :1]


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
        self.heads = Convolution(trunk, sum(HEADS) + net.kSceneSlopes, gain=0.1)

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
    learn what an even surface looks like, and any amount of fall-off is measured alike. An amount
    is likely if it is near that fit, and if correcting it leaves a natural bright channel."""

    def __init__(self) -> None:
        super().__init__()
        trunk, rating = net.kTrunkChannels, net.kRatingChannels
        self.embed = Convolution(cells.kFeatures, trunk, gain=0.7)
        self.stages = nn.ModuleList(Stage() for _ in range(net.kStages))
        self.inject = Convolution(RESIDUALS, trunk, gain=0.7)
        self.pool = Convolution(trunk, trunk, gain=1)
        self.summarise = Convolution(trunk + net.kFitFacts, trunk)
        self.output = Convolution(trunk, net.kOutputs + rating, gain=0.1)
        self.rings = Convolution(cells.kRingFeatures, rating, gain=1)
        self.rate = Convolution(rating, 1, gain=0.1)

    def forward(
        self, columns: Tensor, rings: Tensor, precision: torch.dtype = torch.float32
    ) -> Likelihood:
        def maps(values: Tensor) -> Tensor:
            return by_row(values).to(precision, memory_format=torch.channels_last)

        seen = Observations.unpack(columns)
        trunk, start, fits = self.embed(maps(seen.features)), torch.zeros(len(columns), 3), []
        for stage in self.stages:
            left, inputs = residuals(seen, start)
            trunk, heads = stage(trunk, maps(inputs))
            heads = heads.contiguous().float().flatten(2)
            fit, information = least_squares(seen, left, heads, start)
            fits.append(fit)
            start = fit.detach()

        trunk = trunk + self.inject(maps(residuals(seen, start)[1]))
        pooled = functional.avg_pool2d(self.pool(trunk.relu()).relu_(), SIDE).float()
        form = (start - usual_shape(start[:, :1]))[:, 1:]
        facts = torch.cat([start[:, :1], 10 * form, information.detach().log() / 2], 1)
        summary = self.summarise(torch.cat([pooled, facts[..., None, None]], 1)).relu()
        outputs, context = self.output(summary).split([net.kOutputs, net.kRatingChannels], 1)
        outputs = outputs.flatten(1)

        log_sigma = net.kSigmaRange * squash(outputs[:, net.kLogSigma, None] / 4)
        sigma = net.kLeastSigma + net.kSigmaUnit * log_sigma.exp()
        amount = start[:, :1] + outputs[:, net.kShift, None] * sigma
        form = form + net.kFormUnit * outputs[:, [net.kSecondComponent, net.kThirdComponent]]
        rating = self.rate((self.rings(rings.mT[..., None]) + context).relu())[..., 0]
        rating = functional.interpolate(rating, len(AMOUNTS) + 1, mode="linear", align_corners=True)
        log_likelihood = student((AMOUNTS - amount) / sigma) + rating[:, 0, :-1]
        return Likelihood(fits, amount, sigma, form, log_likelihood)
