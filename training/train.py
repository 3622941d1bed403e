#!/usr/bin/python3
"""Trains the networks that judge single pictures, and writes their weights as a C++ header.

usage: training/train.py BUILD_DIR PHOTO_DIR [--held-out]

--held-out leaves out the photographs that `bench/score.py --held-out` measures on.

Build the probe first, with `ninja -C BUILD_DIR training/libprobe.so`. Needs Debian's python3-torch,
python3-pil and liblensfun-data-v1. It takes about a quarter of an hour on one core.
"""

import sys
from collections.abc import Callable
from pathlib import Path

import torch
from torch import Tensor, nn

import lenses
from examples import make_examples
from network import AMOUNTS, BEND, ClueWeigher, Fit, ViewJudge, corrected_rings, student
from scenes import FOLDS, fold_of

EXAMPLES_PER_FOLD = 12000
CREDIT = """Made by training/train.py. The photographs come from Kodak's PCD0992, the Berkeley
Segmentation Data Set, Urban100, Sun-Hays 80, MATE's backgrounds and OpenCV's samples.
docs/accuracy.md credits them."""


def optimise(
    network: nn.Module, steps: int, rate: float, decay: float, loss: Callable[[], Tensor]
) -> None:
    optimiser = torch.optim.AdamW(network.parameters(), betas=(0.9, 0.99), weight_decay=decay)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, rate, steps, pct_start=0.05)
    for _ in range(steps):
        optimiser.zero_grad()
        loss().backward()
        nn.utils.clip_grad_norm_(network.parameters(), 1)
        optimiser.step()
        schedule.step()


def train_weigher(clues: Tensor, shapes: Tensor) -> ClueWeigher:
    network = ClueWeigher()
    # Each example goes on from its last fit, so the network learns to be run again and again.
    starts = torch.zeros_like(shapes)

    def loss() -> Tensor:
        batch = torch.randint(len(clues), (16,))
        fit = network(clues[batch].float(), starts[batch] * (torch.rand(16, 1) > 0.1))
        starts[batch] = fit.shape.detach()
        miss = fit.shape - shapes[batch]
        surprise = (fit.doubt - student(miss / fit.doubt.exp())) @ torch.tensor([1, 0.2, 0.1])
        return (miss.square().sum(1) + 1e-4).sqrt().mean() + 0.1 * surprise.mean()

    optimise(network, 12000, 5e-3, 0.1, loss)
    return network


@torch.no_grad()
def survey(weigher: ClueWeigher, clues: Tensor) -> list[Tensor]:
    """All that the judge sees: the three parts of a Fit, and the two of corrected_rings."""
    parts = []
    for batch in clues.split(32):
        batch, start = batch.float(), torch.zeros(len(batch), 3)
        for _ in range(3):
            fit = weigher(batch, start)
            start = fit.shape
        parts.append((*fit, *corrected_rings(batch)))
    return [torch.cat(part) for part in zip(*parts)]


def train_judge(seen: list[Tensor], shapes: Tensor) -> ViewJudge:
    """Fits the posterior under the training set's own lenses, which leaves a pure likelihood."""
    network, truth = ViewJudge(), shapes[:, 0]
    forms = shapes[:, 1:] - nn.functional.pad(BEND * shapes[:, :1] ** 2, (0, 1))
    choices = torch.nonzero((truth >= 0) & (truth < AMOUNTS[-1]))[:, 0]
    some = truth[truth > 0]
    prior = torch.exp(-(((AMOUNTS[:, None] - some) / 0.05) ** 2) / 2).sum(1) + 1
    prior *= len(some) / prior.sum()
    prior[0] = (truth == 0).sum()

    def loss() -> Tensor:
        batch = choices[torch.randint(len(choices), (128,))]
        shape, doubt, signs, varying, fixed = (part[batch] for part in seen)
        likelihood, form = network(Fit(shape, doubt, signs), varying, fixed)
        index = (truth[batch] / AMOUNTS[1]).round().long()
        form_miss = (form - forms[batch]).abs().sum(1) * (index > 0)
        return nn.functional.cross_entropy(likelihood + prior.log(), index) + 5 * form_miss.mean()

    optimise(network, 8000, 1e-2, 0.05, loss)
    return network


def write_weights(weighers: list[ClueWeigher], judge: ViewJudge) -> None:
    """Each layer as a row for each output: its weights, then its bias. Weighers follow in turn."""
    layers: dict[str, list[Tensor]] = {}
    networks: list[nn.Module] = [*weighers, judge]
    for network in networks:
        for name, layer in network.named_children():
            rows = torch.cat([layer.weight, layer.bias[:, None]], 1).detach()
            layers.setdefault(f"k{name.capitalize()}", []).append(rows)
    arrays = {name: torch.cat(rows).numpy() for name, rows in layers.items()}
    lenses.write_header("view_weights.h", CREDIT, arrays, "float", 3)


def main(build: Path, folder: Path, held_out: bool) -> None:
    torch.set_num_threads(1)
    photos = sorted(folder.iterdir())
    probe = build / "training/libprobe.so"
    folds = []
    for fold in range(1 if held_out else 0, FOLDS):
        own = [photo for photo in photos if fold_of(photo) == fold]
        folds.append(
            [torch.from_numpy(part) for part in make_examples(probe, own, EXAMPLES_PER_FOLD, fold)]
        )

    # A weigher is too sure of the photographs that it learnt from. So each leaves out a fold, and
    # the judge learns from its fits on that fold.
    weighers: list[ClueWeigher] = []
    surveys = []
    for left_out in folds:
        torch.manual_seed(len(weighers))
        others = (fold for fold in folds if fold is not left_out)
        weighers.append(train_weigher(*(torch.cat(part) for part in zip(*others))))
        surveys.append(survey(weighers[-1], left_out[0]))
    seen = [torch.cat(part) for part in zip(*surveys)]
    write_weights(weighers, train_judge(seen, torch.cat([shapes for _, shapes in folds])))


if __name__ == "__main__":
    if len(sys.argv) < 3 or sys.argv[3:] not in ([], ["--held-out"]):
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]), held_out=len(sys.argv) == 4)
