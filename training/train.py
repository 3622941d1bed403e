#!/usr/bin/python3
"""Trains the single-frame network, and saves it for training/export.py.

usage: training/train.py PROBE PHOTO_DIR MINUTES CHECKPOINT

PROBE is built by `ninja -C build training/libprobe.so`, and PHOTO_DIR is made by
training/photos.py. MINUTES is the time to train for, on one core. If CHECKPOINT exists, training
goes on from it. Needs Debian's python3-torch, python3-pil and liblensfun-data-v1, 7 GB of memory,
and a processor with bfloat16 to be quick.
"""

import sys
import time
import zlib
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import torch
from torch import Tensor, nn

from constants import cells
from examples import COLUMNS, Example, Probe, examples
from network import AMOUNTS, Likelihood, SingleFrameNet, by_row, usual_shape
from optimiser import Optimiser

BATCH = 48
FRESH = 16  # New examples for each batch, so each is seen about three times.
POOL = 100_000
FIRST_EXAMPLES = 3000
RATE = 2e-3
WARM_UP_STEPS = 150
EARLY_STAGE_WEIGHT = 0.3
HELD_OUT = 20  # One photograph in so many is kept for validation.
REPORTS = 16


class Pool:
    """The latest examples."""

    def __init__(self, source: Iterator[Example], size: int) -> None:
        self.source, self.size, self.made = source, size, 0
        self.columns = torch.empty(size, COLUMNS, cells.kCells, dtype=torch.float16)
        self.rings = torch.empty(size, cells.kKnots, cells.kRingFeatures)
        self.shapes = torch.empty(size, 3)

    def add(self, count: int) -> None:
        for example in islice(self.source, count):
            for store, part in zip((self.columns, self.rings, self.shapes), example):
                store[self.made % self.size] = torch.from_numpy(part)
            self.made += 1

    def take(self, rows: Tensor, mirrored: bool = False) -> tuple[Tensor, Tensor, Tensor]:
        columns = self.columns.index_select(0, rows).float()
        if mirrored:
            columns = by_row(columns).flip(-1).flatten(2)
        return columns, self.rings[rows], self.shapes[rows]


def log_prior(amounts: Tensor) -> Tensor:
    """Of the examples' own lenses. Training adds it, so the network learns a pure likelihood."""
    some = amounts[amounts > 0]
    prior = torch.exp(-(((AMOUNTS[:, None] - some) / 0.05) ** 2) / 2).sum(1) + 1
    prior *= len(some) / prior.sum()
    prior[0] = (amounts <= 0).sum()
    return prior.log()


def surprise(said: Likelihood, shapes: Tensor, prior: Tensor) -> Tensor:
    index = (shapes[:, 0] / cells.kAmountStep).round().long().clamp(0, len(AMOUNTS) - 1)
    return nn.functional.cross_entropy(said.log_likelihood + prior, index)


def loss_of(said: Likelihood, shapes: Tensor, prior: Tensor) -> Tensor:
    errors = [((fit - shapes).square().sum(1) + 1e-4).sqrt().mean() for fit in said.fits]
    form_miss = (said.form - (shapes - usual_shape(shapes[:, :1]))[:, 1:]).abs().sum(1)
    return (
        EARLY_STAGE_WEIGHT * sum(errors[:-1])
        + errors[-1]
        + 0.15 * surprise(said, shapes, prior)
        + 0.5 * (form_miss * (shapes[:, 0] > 0)).mean()
    )


def report(network: SingleFrameNet, pool: Pool, count: int, prior: Tensor) -> str:
    """Mean errors in RMS stops: of each stage's fit, then of the posterior's median."""
    figures = []
    with torch.no_grad():
        for rows in torch.arange(count).split(BATCH):
            columns, rings, shapes = pool.take(rows)
            said = network(columns, rings, torch.bfloat16)
            median = AMOUNTS[((said.log_likelihood + prior).softmax(1).cumsum(1) < 0.5).sum(1)]
            errors = [(fit - shapes).norm(dim=1).mean() for fit in said.fits]
            errors += [(median - shapes[:, 0].clamp(min=0)).abs().mean()]
            figures.append(torch.stack([*errors, surprise(said, shapes, prior)]))
    return " ".join(f"{figure:.4f}" for figure in torch.stack(figures).mean(0))


def main(probe: Probe, folder: Path, seconds: float, checkpoint: Path) -> None:
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(0)
    photos = sorted(folder.glob("*/*.jpg"))
    unseen = {photo for photo in photos if zlib.crc32(photo.name.encode()) % HELD_OUT == 0}
    pool = Pool(examples(probe, [photo for photo in photos if photo not in unseen], 0), POOL)
    validation = Pool(examples(probe, sorted(unseen), 1), FIRST_EXAMPLES)
    pool.add(FIRST_EXAMPLES)
    validation.add(FIRST_EXAMPLES)

    network = SingleFrameNet()
    if checkpoint.exists():
        network.load_state_dict(torch.load(checkpoint))
    optimiser = Optimiser(network)
    prior = log_prior(pool.shapes[: pool.made, 0])
    began, step, reports = time.monotonic(), 0, 0
    while reports < REPORTS:
        step += 1
        progress = (time.monotonic() - began) / seconds
        pool.add(FRESH)
        rows = torch.randint(min(pool.made, POOL), (BATCH,))
        columns, rings, shapes = pool.take(rows, mirrored=step % 2 == 0)
        network.zero_grad(set_to_none=True)
        loss_of(network(columns, rings, torch.bfloat16), shapes, prior).backward()
        if nn.utils.clip_grad_norm_(network.parameters(), 1).isfinite():
            optimiser.step(RATE * min(step / WARM_UP_STEPS, max(1 - progress, 0)))
        if progress * REPORTS > reports + 1:
            reports += 1
            prior = log_prior(pool.shapes[: min(pool.made, POOL), 0])
            seen, new = (report(network, one, FIRST_EXAMPLES, prior) for one in (pool, validation))
            print(f"step {step}: training {seen}; validation {new}", flush=True)
            torch.save(network.state_dict(), checkpoint)


if __name__ == "__main__":
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    library, photo_dir, minutes, saved = sys.argv[1:]
    main(Probe(Path(library).resolve()), Path(photo_dir), 60 * float(minutes), Path(saved))
