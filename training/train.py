#!/usr/bin/python3
"""Trains the single-frame network, and saves it for training/export.py.

usage: training/train.py PROBE PHOTO_DIR STEPS CHECKPOINT

PROBE is built by `ninja -C build training/libprobe.so`, and PHOTO_DIR is made by
training/photos.py. If CHECKPOINT exists, training goes on from its step, on new examples.
Needs Debian's python3-torch, python3-pil and liblensfun-data-v1, 9 GB of memory, and a processor
with bfloat16 to be quick. It uses one core.
"""

import sys
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from constants import cells, net
from examples import COLUMNS, Example, Probe, pictures, shoot
from losses import Batch, likelihood_loss, log_prior, paired_loss, shape_loss, summary
from network import Answer, SingleFrameNet, by_row
from optimiser import Optimiser

FROM_POOL = 42  # A batch has so many earlier examples, and so many new pairs.
PAIRS = 3
FRESH = 8  # Further examples for the pool in each step. Each is seen about three times.
POOL = 100_000
FIRST_EXAMPLES = 4000
RATE = 2e-3
WARM_UP_STEPS = 150
REPORT_STEPS = 1000


class Pool:
    """The latest examples of some photographs."""

    def __init__(self, probe: Probe, photos: list[Path], size: int, seed: int) -> None:
        self.probe, self.size, self.made = probe, size, 0
        self.rng = np.random.default_rng(seed)
        self.pictures = pictures(self.rng, photos)
        self.stores = (
            torch.empty(size, COLUMNS, cells.kCells, dtype=torch.float16),
            *(torch.empty(size, *shape) for shape in ([3], [3, 3], [1])),
        )
        self.add(FIRST_EXAMPLES)

    def __len__(self) -> int:
        return min(self.made, self.size)

    def add(self, scenes: int, paired: bool = False) -> Tensor:
        """Returns the new rows."""
        first = self.made
        for _ in range(scenes):
            for example in shoot(self.rng, self.probe, *next(self.pictures), paired):
                self._store(example)
        return torch.arange(first, self.made) % self.size

    def _store(self, example: Example) -> None:
        for store, part in zip(self.stores, example):
            store[self.made % self.size] = torch.from_numpy(part)
        self.made += 1

    def take(self, rows: Tensor, mirrored: bool = False) -> Batch:
        columns, *rest = (store.index_select(0, rows) for store in self.stores)
        return Batch((by_row(columns).flip(-1).flatten(2) if mirrored else columns).float(), *rest)

    def prior(self) -> Tensor:
        return log_prior(self.stores[2][: len(self), 0, 0])


def answers(network: SingleFrameNet, pool: Pool) -> tuple[Answer, Batch]:
    """To the first examples of a pool."""
    batch = pool.take(torch.arange(FIRST_EXAMPLES))
    with torch.no_grad():
        parts = zip(batch.columns.split(FROM_POOL), batch.guess.split(FROM_POOL))
        each = [network(columns, guess, torch.bfloat16)[1:] for columns, guess in parts]
    return Answer([], *map(torch.cat, zip(*each))), batch


def calibrate(network: SingleFrameNet, held_out: Pool) -> None:
    """The network errs less on the sources that it learnt from, so its sigmas are fitted again."""
    summaries: list[Tensor] = []
    hook = network.output.register_forward_hook(lambda _, __, output: summaries.append(output))
    said, batch = answers(network, held_out)
    hook.remove()
    logits, prior = torch.cat(summaries).flatten(1)[:, net.kSigmaUnder:], held_out.prior()
    offsets = torch.zeros(logits.shape[1], requires_grad=True)
    adam = torch.optim.Adam([offsets], lr=0.02)
    for _ in range(100):
        adam.zero_grad()
        wider = said._replace(sigmas=network.sigmas(logits + offsets))
        likelihood_loss(wider, batch, prior).backward()
        adam.step()
    network.output.bias.data[net.kSigmaUnder:] += offsets.detach()
    print("offsets of the sigmas:", offsets.detach())


def main(probe: Probe, folder: Path, steps: int, checkpoint: Path) -> None:
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(0)
    network = SingleFrameNet()
    optimiser, done = Optimiser(network), 0
    if checkpoint.exists():
        saved = torch.load(checkpoint)
        network.load_state_dict(saved["network"])
        optimiser.load(saved["optimiser"])
        done = saved["step"]
    torch.manual_seed(done)
    pool = Pool(probe, sorted(folder.glob("train/*/*.jpg")), POOL, seed=1 + done)
    held_out = Pool(probe, sorted(folder.glob("held-out/*/*.jpg")), FIRST_EXAMPLES, seed=0)
    network(*pool.take(torch.arange(500))[:2])  # Sets the inputs' scales, if it is new.

    prior = pool.prior()
    for step in range(done + 1, steps + 1):
        pool.add(FRESH)
        rows = torch.cat([pool.add(PAIRS, paired=True), torch.randint(len(pool), (FROM_POOL,))])
        network.zero_grad(set_to_none=True)
        batch = pool.take(rows, mirrored=step % 2 == 0)
        said = network(batch.columns, batch.guess, torch.bfloat16)
        loss = shape_loss(said, batch) + likelihood_loss(said, batch, prior)
        (loss + paired_loss(said, batch, PAIRS)).backward()
        if nn.utils.clip_grad_norm_(network.parameters(), 1).isfinite():
            optimiser.step(RATE * min(step / WARM_UP_STEPS, 1 - step / steps))
        if step == steps:
            calibrate(network, held_out)
        if step % REPORT_STEPS == 0 or step == steps:
            prior = pool.prior()
            for name, one in ("training", pool), ("held out", held_out):
                print(f"step {step}, {name}: {summary(*answers(network, one), prior)}", flush=True)
            state = {"network": network.state_dict(), "optimiser": optimiser.state(), "step": step}
            torch.save(state, checkpoint)


if __name__ == "__main__":
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    library, photo_dir, count, path = sys.argv[1:]
    main(Probe(Path(library).resolve()), Path(photo_dir), int(count), Path(path))
