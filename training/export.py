#!/usr/bin/python3
"""Writes a trained network into the library, and its answers to some examples into the tests.

usage: training/export.py PROBE CHECKPOINT

The examples are shot from a drawn picture, so the tests hold nobody's photograph.
"""

import sys
from pathlib import Path

import numpy as np
import torch
from PIL import Image
from torch import Tensor

import scenes
from constants import FUSED
from examples import Probe, shoot
from network import AMOUNTS, Convolution, SingleFrameNet

WEIGHTS = FUSED / "learnt/network_weights.f16"
ANSWERS = FUSED.parents[2] / "tests/core/estimate/network_answers.f32"
EXAMPLES = 3


def write(path: Path, parts: list[Tensor], kind: str) -> None:
    path.write_bytes(torch.cat([part.flatten() for part in parts]).numpy().astype(kind).tobytes())


def main(probe: Probe, checkpoint: Path) -> None:
    torch.set_grad_enabled(False)
    network = SingleFrameNet()
    network.load_state_dict(torch.load(checkpoint)["network"])
    network.half().float()  # Rounds the weights as the file does.
    layers = [layer for layer in network.modules() if isinstance(layer, Convolution)]
    weights = [part for layer in layers for part in (layer.weight.permute(2, 3, 1, 0), layer.bias)]
    write(WEIGHTS, [*network.buffers(), *weights], "<f2")

    rng = np.random.default_rng(0)
    size = (640, 480)
    clouds = Image.fromarray(rng.integers(0, 256, (12, 16, 3), np.uint8)).resize(size)
    picture = Image.blend(clouds, scenes.graphic(rng, size, clouds), 0.6)
    records = []
    for _ in range(EXAMPLES):
        example = shoot(rng, probe, picture, "photos", paired=True)[0]
        columns, guess = torch.from_numpy(example.columns), torch.from_numpy(example.guess)
        said = network(columns[None], guess[None])
        records += [columns, guess, said.shapes, said.sigmas[:, 2:], said.log_likelihood(AMOUNTS)]
    write(ANSWERS, records, "<f4")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Probe(Path(sys.argv[1]).resolve()), Path(sys.argv[2]))
