"""An event's histories as spectra, and the statistics that tell its signal from its noise."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import fft

from bladefea.arrays import Floats
from bladefea.shaftline.modes import Phasors

# No lumped model of a shaft line holds beyond this frequency.
HIGHEST_HZ = 200.0
# A frame of the noise filter lasts about one revolution, which is enough to separate the harmonics of the impacts.
_FRAME_S = 0.4
# The exponential window falls by this exponent over the padded record. That keeps undamped modes and rigid rotation
# finite.
_DECAY = 2.0
# This is added to a divisor, or to a logarithm's argument, that may be zero.
TINY = 1e-300


@dataclass(frozen=True, eq=False)
class Grid:
    """Turns a history of `count` samples into its Laplace transform at `s` and back, by an exponential window."""

    count: int
    step_s: float
    lead: int
    window: Floats
    s: Phasors

    @classmethod
    def of(cls, count: int, step_s: float) -> Self:
        size = fft.next_fast_len(2 * count + 2, real=True)
        hertz = fft.rfftfreq(size, step_s)
        s = _DECAY / (size * step_s) + 2j * np.pi * hertz[: max(np.count_nonzero(hertz <= HIGHEST_HZ), 2)]
        return cls(count, step_s, max(count // 4, 1), np.exp(-_DECAY * np.arange(size) / size), s)

    def spectrum(self, history: Floats) -> Phasors:
        """The history is continued at both ends with its value and slope, and faded out."""
        fade = np.sin(np.linspace(0, np.pi / 2, self.lead)) ** 2
        padded = np.pad(history, self.lead, mode="reflect", reflect_type="odd")
        padded *= np.r_[fade, np.ones(self.count), fade[::-1]] * self.window[: len(padded)]
        return np.asarray(fft.rfft(padded, len(self.window))[: len(self.s)])

    def history(self, spectrum: Phasors) -> Floats:
        return np.asarray((fft.irfft(spectrum, len(self.window)) / self.window)[..., self.lead :][..., : self.count])

    def speed(self, angle: Phasors) -> Floats:
        """The history of an angle's rate. It is summed from the acceleration, as a lasting speed would wrap round."""
        return np.cumsum(self.history(self.s * self.s * angle)) * self.step_s

    @property
    def energy(self) -> float:
        """The squared magnitude that a white noise of variance 1 has in the spectrum."""
        return float(np.sum(self.window[self.lead : self.lead + self.count] ** 2))

    def rms(self, powers: Floats) -> float:
        """The r.m.s. of a noise with these squared magnitudes, by Parseval's theorem."""
        return float(np.sqrt(2 * powers.sum() / (len(self.window) * self.energy)))


def denoised(grid: Grid, spectrum: Phasors, noise: Floats) -> Floats:
    """The history, less what does not stand out from a `noise` of these squared magnitudes at its time and frequency.

    It is spectral subtraction in Hann frames that overlap by three quarters. Milling has its power at the harmonics
    of the impacts, and these move as the speed drops; the noise between them is removed.
    """
    hop = max(round(_FRAME_S / grid.step_s / 4), 2)
    window = np.sin(np.pi * np.arange(4 * hop) / (4 * hop)) ** 2
    padded = np.pad(grid.history(spectrum), (3 * hop, 3 * hop - grid.count % -hop), mode="reflect")
    frames = fft.rfft(np.lib.stride_tricks.sliding_window_view(padded, 4 * hop)[::hop] * window)
    variance = np.interp(2 * np.pi * fft.rfftfreq(4 * hop, grid.step_s), grid.s.imag, noise) / grid.energy
    power = np.pad(np.abs(frames) ** 2, ((1, 1), (0, 0)), mode="edge")
    power = (power[:-2] + power[1:-1] + power[2:]) / 3 + TINY
    # Twice the noise's mean power is taken off, since a frame's own is often above the mean.
    kept = 1 - np.minimum(2 * variance * (window @ window), power) / power
    quarters = (fft.irfft(frames * kept) * window * hop / (window @ window)).reshape(-1, 4, hop)
    return np.asarray(np.sum([quarters[3 - i : len(quarters) - i, i] for i in range(4)], axis=0).ravel()[: grid.count])


def likeliest_weight(ratio: Floats, measured: Phasors, weights: Floats) -> tuple[int, float]:
    """The index of Tikhonov's weight by generalised maximum likelihood (Wahba), and the noise as a squared magnitude.

    `ratio` is the transfer function's squared magnitude over that of the penalty.
    """
    power = np.abs(measured) ** 2 + TINY
    noises = np.array([np.mean(power / (1 + ratio / weight)) for weight in weights])
    best = int(np.argmin(np.log(noises) + [np.mean(np.log1p(ratio / weight)) for weight in weights]))
    return best, float(noises[best])
