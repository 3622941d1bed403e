"""What training minimises. Errors are in RMS stops."""

from typing import NamedTuple

import torch
from torch import Tensor

from constants import cells
from network import AMOUNTS, Answer, student

# A photograph has a lens of its own, which is unknown. These amounts stand for equal shares of
# whole photographs. Without them, the network reads real cameras too low by about their mean.
OWN_AMOUNTS = torch.tensor([0, 0.03, 0.09, 0.16, 0.3])

EARLY_STAGE_WEIGHT = 0.3
TINT_WEIGHT = 0.7
FORM_WEIGHT = 0.5
PAIR_WEIGHT = 0.4
LIKELIHOOD_WEIGHTS = (0.15, 0.02)  # For the luminance, and for the tint.


class Batch(NamedTuple):
    """Examples, stacked."""

    columns: Tensor
    guess: Tensor
    shapes: Tensor
    own_share: Tensor

    def truth(self) -> Tensor:
        """The added lens, and the usual share of the photograph's own."""
        own = OWN_AMOUNTS.mean() * self.own_share
        return self.shapes + torch.nn.functional.pad(own[:, None], (0, 2, 0, 2))


def distance(misses: Tensor) -> Tensor:
    lengths = (misses.square().sum(-1) + 2e-5).sqrt().mean(0)
    return lengths[0] + TINT_WEIGHT * lengths[1:].sum()


def shape_loss(said: Answer, batch: Batch) -> Tensor:
    errors = [distance(fit - batch.truth()) for fit in said.fits]
    form_miss = (said.shapes - batch.shapes)[:, 0, 1:].abs().sum(1) * (batch.shapes[:, 0, 0] > 0)
    return EARLY_STAGE_WEIGHT * sum(errors[:-1]) + errors[-1] + FORM_WEIGHT * form_miss.mean()


def paired_loss(said: Answer, batch: Batch, pairs: int) -> Tensor:
    """One scene with and without a lens differs by exactly that lens, whatever its own is."""
    misses = (said.fits[-1] + said.shapes - said.fits[-1].detach() - batch.shapes)[: 2 * pairs]
    return PAIR_WEIGHT * distance(misses[::2] - misses[1::2])


def log_prior(amounts: Tensor) -> Tensor:
    """Of the added lenses. Training adds it, so the network learns a pure likelihood."""
    some = amounts[amounts > 0][:10_000]
    prior = torch.exp(-(((AMOUNTS[:, None] - some) / 0.05) ** 2) / 2).sum(1) + 1
    prior *= len(some) / prior.sum()
    prior[0] = len(some) * (amounts <= 0).sum() / (amounts > 0).sum()
    return prior.log()


def posterior(said: Answer, batch: Batch, prior: Tensor) -> Tensor:
    """The log-probability of each added amount, over all that the photograph's own may be."""
    totals = [said.log_likelihood(AMOUNTS + own * batch.own_share) for own in OWN_AMOUNTS]
    return (torch.stack(totals).logsumexp(0) + prior).log_softmax(1)


def likelihood_loss(said: Answer, batch: Batch, prior: Tensor) -> Tensor:
    index = (batch.shapes[:, 0, :1] / cells.kAmountStep).round().long().clamp(0, len(AMOUNTS) - 1)
    luminance = posterior(said, batch, prior).gather(1, index).mean()
    sigmas = said.sigmas[:, 2:]
    tint = (student((said.shapes - batch.shapes)[:, 1:, 0] / sigmas) - sigmas.log()).mean()
    return -LIKELIHOOD_WEIGHTS[0] * luminance - LIKELIHOOD_WEIGHTS[1] * tint


def summary(said: Answer, batch: Batch, prior: Tensor) -> str:
    """Mean errors: of the luminance's shape, of the posterior's median, and of red and blue."""
    luminance, red, blue = (said.shapes - batch.truth()).norm(dim=2).mean(0)
    median = AMOUNTS[(posterior(said, batch, prior).exp().cumsum(1) < 0.5).sum(1)]
    amount = (median - batch.shapes[:, 0, 0]).abs().mean()
    return (
        f"shape {luminance:.4f}, amount {amount:.4f}, red {red:.4f}, blue {blue:.4f}, "
        f"likelihood loss {likelihood_loss(said, batch, prior):.4f}"
    )
