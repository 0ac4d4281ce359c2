"""What an estimator returns."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hurstwatch.base.arrays import Floats, Frozen, Ints
from hurstwatch.base.display import Displayed, Exhibit
from hurstwatch.wrmsm.clustering import Clustering
from hurstwatch.wrmsm.settings import METHOD_SETTINGS, Settings
from hurstwatch.wrmsm.wavelets import Spectra

MEANING = (
    "Several modes mean that some combinations of the series are less persistent than others. That is no test of "
    "cointegration: unrelated series give it too, if they differ in persistence or in short-run dynamics."
)


@dataclass(frozen=True, eq=False)
class Selection(Frozen):
    """How `paper` chose its clusters. The arrays follow the order of the exponents."""

    grid_max: float
    path: tuple[Clustering, ...]
    chosen: Clustering
    eigenvalue_ranks: Ints
    single_scale: Floats


@dataclass(frozen=True, eq=False)
class Inference(Frozen):
    """How sure `robust` is. Intervals are (low, high) at 90%, given the count of modes.

    Attributes:
        noise_sd: the spread of exponents that a single mode would give by chance.
        count_shares: the share of resamples that gave each count.
        weights: series × rank, on series divided by the deviation of their first differences.
        octave_variances: octave × rank, the wavelet variances behind each exponent.
        at_limit: exponents that hit an end of the map, and so are only bounds.
    """

    p_value: float
    mean_interval: Floats
    sd_interval: Floats
    noise_sd: float
    mode_intervals: Floats
    probability_intervals: Floats
    count_shares: dict[int, float]
    weights: Floats
    octave_variances: Floats
    at_limit: NDArray[np.bool_]


@dataclass(frozen=True, eq=False, repr=False)
class Estimate(Frozen, Displayed):
    """An estimated Hurst distribution.

    Exponents and modes ascend; `labels` gives each exponent's mode, counting from 0. An exponent belongs
    to a combination of the series, never to one of them. `paper` fills `selection`, `robust` `inference`.
    """

    settings: Settings
    series: tuple[str, ...]
    n_observations: int
    spectra: Spectra
    exponents: Floats
    labels: Ints
    modes: Floats
    selection: Selection | None = None
    inference: Inference | None = None

    @property
    def n_modes(self) -> int:
        return len(self.modes)

    @property
    def probabilities(self) -> Floats:
        return np.bincount(self.labels) / len(self.labels)

    @property
    def mean_exponent(self) -> float:
        return float(self.exponents.mean())

    @property
    def exponent_sd(self) -> float:
        return float(self.exponents.std())

    @property
    def p_value(self) -> float | None:
        """For one mode against several. None for `paper`, which has no test, and for a single series."""
        return self.inference.p_value if self.inference and len(self.series) > 1 else None

    @property
    def directions(self) -> pd.DataFrame | None:
        """The combination that carries each exponent: a row a series, a column a rank. None for `paper`."""
        if self.inference is None:
            return None
        ranks = pd.RangeIndex(1, len(self.series) + 1, name="rank")
        return pd.DataFrame(self.inference.weights, index=pd.Index(self.series, name="series"), columns=ranks)

    def tabulate_modes(self) -> dict[str, NDArray[Any]]:
        """The columns of `to_frame`."""
        unknown = np.full((self.n_modes, 2), np.nan)
        hurst = self.inference.mode_intervals if self.inference else unknown
        probability = self.inference.probability_intervals if self.inference else unknown
        return {
            "mode": np.arange(1, self.n_modes + 1),
            "hurst": self.modes,
            "hurst_low": hurst[:, 0],
            "hurst_high": hurst[:, 1],
            "probability": self.probabilities,
            "probability_low": probability[:, 0],
            "probability_high": probability[:, 1],
            "n_exponents": np.bincount(self.labels),
        }

    def to_frame(self) -> pd.DataFrame:
        """A row a mode. The intervals are NaN for `paper`."""
        return pd.DataFrame(self.tabulate_modes())

    def to_dict(self) -> dict[str, Any]:
        """The result in plain types, ready for JSON."""
        method = self.settings.method
        plain: dict[str, Any] = {
            "method": method,
            "settings": {name: np.asarray(getattr(self.settings, name)).tolist() for name in METHOD_SETTINGS[method]},
        }
        shared = "series n_observations n_modes modes probabilities exponents labels mean_exponent exponent_sd"
        plain |= {name: getattr(self, name) for name in [*shared.split(), "p_value"]}
        if self.selection:
            plain["grid_max"] = self.selection.grid_max
            plain["epsilon"] = self.selection.chosen.epsilon
            plain["single_scale_exponents"] = self.selection.single_scale
            plain["epsilon_path"] = [
                {"epsilon": step.epsilon, "n_modes": step.n_modes, "icsd": step.icsd} for step in self.selection.path
            ]
        if self.inference:
            plain |= vars(self.inference) | {"p_value": self.p_value}
            plain["weights"] = dict(zip(self.series, self.inference.weights.tolist(), strict=True))
        return {key: value.tolist() if isinstance(value, np.ndarray) else value for key, value in plain.items()}

    def summary(self) -> str:
        """The finding in a few lines of text."""
        lines = [f"Method {self._describe_setting()}"]
        if len(self.series) > 1:
            lines += [
                f"{self.n_modes} mode{'s' * (self.n_modes > 1)}",
                self.to_frame().dropna(axis=1).to_string(index=False, float_format="{:.3f}".format),
                "Exponents: " + " ".join(f"{exponent:.3f}" for exponent in self.exponents),
            ]
        return "\n".join(lines + self._describe_finding())

    def _tabulate(self) -> Exhibit:
        def spell(values: Floats) -> list[str]:
            return [f"{value:.3f}" for value in values]

        def spell_intervals(intervals: Floats) -> list[str]:
            return [f"{low:.3f} to {high:.3f}" for low, high in intervals]

        columns = [("Mode", [str(mode + 1) for mode in range(self.n_modes)]), ("Hurst exponent", spell(self.modes))]
        if self.inference:
            columns.append(("90% interval", spell_intervals(self.inference.mode_intervals)))
        if len(self.series) > 1:
            columns.append(("Probability", spell(self.probabilities)))
        if self.inference and self.n_modes > 1:
            columns.append(("90% interval", spell_intervals(self.inference.probability_intervals)))
        header, cells = zip(*columns, strict=True)
        title = f"Hurst distribution by the method {self._describe_setting()}"
        notes = [f"Series: {', '.join(self.series)}.", *(f"{line.rstrip('.')}." for line in self._describe_finding())]
        return Exhibit(title, header, list(zip(*cells, strict=True)), notes)

    def _describe_setting(self) -> str:
        finest, coarsest = self.settings.octaves
        return (
            f"{self.settings.method}: {len(self.series)} series, {self.n_observations} observations, "
            f"octaves {finest} to {coarsest}"
        )

    def _describe_finding(self) -> list[str]:
        if len(self.series) == 1:
            return [self._describe_single()]
        if self.inference:
            lines = self._describe_inference(self.inference)
        else:
            lines = [
                f"Mean {self.mean_exponent:.3f}, spread {self.exponent_sd:.3f}",
                "This method has no test, and finds several modes in short random walks too: see 'robust'.",
            ]
        return [*lines, MEANING] if self.n_modes > 1 else lines

    def _describe_single(self) -> str:
        text = f"Exponent of {self.series[0]}: {self.exponents[0]:.3f}"
        if self.inference:
            text += " (90% interval {:.3f} to {:.3f})".format(*self.inference.mean_interval)
            text += ", at an end of the scale: read it as a bound" * bool(self.inference.at_limit[0])
        return f"{text}. A random walk has 0.5, and a lower exponent is less persistent."

    def _describe_inference(self, inference: Inference) -> list[str]:
        verdict = "rejected" if self.n_modes > 1 else "not rejected"
        lines = [
            "Mean {:.3f} ({:.3f} to {:.3f}), ".format(self.mean_exponent, *inference.mean_interval)
            + "spread {:.3f} ({:.3f} to {:.3f}); ".format(self.exponent_sd, *inference.sd_interval)
            + f"one mode would spread by {inference.noise_sd:.3f}. Intervals are 90%.",
            f"A single mode is {verdict} at the {self.settings.level * 100:g}% level: "
            f"p = {inference.p_value:.3g} from {self.settings.draws} draws.",
            "Count in resamples: "
            + ", ".join(f"{count} in {share:.0%}" for count, share in inference.count_shares.items()),
        ]
        if self.n_modes > 1:
            weights = inference.weights[:, 0]
            largest = " ".join(f"{weights[i]:+.2f} {self.series[i]}" for i in np.argsort(-abs(weights))[:4])
            lines.append(f"Least persistent combination, largest weights: {largest}")
        if inference.at_limit.any():
            lines.append(f"{inference.at_limit.sum()} of the exponents hit an end of the scale: read as bounds.")
        return lines

    def __repr__(self) -> str:
        modes = ", ".join(f"{mode:.3f}" for mode in self.modes)
        return f"<{type(self).__name__} {self.settings.method}: modes {modes}; p_value {self.p_value}>"
