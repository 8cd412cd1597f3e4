"""A scikit-learn transformer from point clouds or filtrations to harmonic diagrams."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from exacthcb.algebra.values import Number
from exacthcb.barcodes.kinds import barcode_of_kind
from exacthcb.barcodes.names import HARMONIC
from exacthcb.errors import InputError, ReadingWarning, import_extra
from exacthcb.interop.bridges import from_gudhi, from_networkx, to_array
from exacthcb.interop.tables import from_array
from exacthcb.topology.filtration import Filtration, as_degrees
from exacthcb.topology.images import from_image
from exacthcb.topology.rips.matrices import is_frame

import_extra("sklearn", "sklearn")

from joblib import Parallel, delayed  # noqa: E402
from sklearn.base import BaseEstimator, TransformerMixin  # noqa: E402


def _without_rounding(sample: Any) -> Any:
    """The lower triangle of floats that are a distance matrix but for their last bits; else the sample."""
    if not isinstance(sample, np.ndarray) or sample.dtype.kind != "f" or sample.shape != (len(sample),) * 2:
        return sample
    lower = np.tril(sample, -1)
    slack = 100 * np.finfo(sample.dtype).eps * abs(lower[np.isfinite(lower)]).max(initial=0)
    same = np.allclose(sample, lower + lower.T, rtol=1e-10, atol=slack)
    return lower + lower.T if same and len(sample) > 1 else sample


class HarmonicDiagrams(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """A scikit-learn transformer: each sample becomes an n × 2 float array of its bars.

    A sample is a `Filtration`, a GUDHI `SimplexTree` or cubical complex, a NetworkX graph, or an array as
    `from_array` takes it. A graph without weights has edges of length 1. A float matrix that is symmetric
    with a zero diagonal but for rounding in its last bits, as scikit-learn's `pairwise_distances` is, is read
    by its lower triangle. Mirror cells must agree to 1e-10 of their size, or to 100 machine epsilons of the
    largest distance, and the diagonal may be off by the latter.

    Parameters
    ----------
    dim : int or list of int, default 1
        The degree. With a list, each sample becomes a list of arrays.
    threshold : number, optional
        The longest edge that enters.
    distances : bool, optional
        Whether an array holds distances or points; by default its shape and cells decide.
    kind : str
        "harmonic", "ordinary", "first-attempt" or "basu-cox".
    finite : bool, default True
        Whether to leave out endless bars, which most vectorisers cannot take.
    n_jobs : int, optional
        The number of processes, as in joblib.
    pixels : str, optional
        "top" or "vertices" says that each array is an image, and how `from_image` reads it.
    periodic, superlevel
        As for `from_image`. Either one also says that each array is an image.

    Raises
    ------
    InputError
        From `transform`, with the number of the sample that cannot be read.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.HarmonicDiagrams().fit_transform([[(0, 0), (3, 0), (3, 4), (0, 4)]])
    [array([[4., 5.]])]
    """

    # For a transformer that an earlier release pickled.
    pixels: str | None = None
    periodic: bool | Sequence[bool] = False
    superlevel: bool = False

    def __init__(
        self,
        dim: int | Sequence[int] = 1,
        *,
        threshold: Number | None = None,
        distances: bool | None = None,
        kind: str = HARMONIC,
        finite: bool = True,
        n_jobs: int | None = None,
        pixels: str | None = None,
        periodic: bool | Sequence[bool] = False,
        superlevel: bool = False,
    ) -> None:
        self.dim = dim
        self.threshold = threshold
        self.distances = distances
        self.kind = kind
        self.finite = finite
        self.n_jobs = n_jobs
        self.pixels = pixels
        self.periodic = periodic
        self.superlevel = superlevel

    def fit(self, X: Any, y: Any = None) -> HarmonicDiagrams:
        """There is nothing to learn."""
        return self

    def transform(self, X: Iterable[Any]) -> list[Any]:
        """The diagram of each sample."""
        samples = list(X.to_numpy() if self._reads_images() and is_frame(X) else X)  # type: ignore[attr-defined]
        if self._reads_images():
            self._warn_of_other_samples(samples)
        return list(Parallel(n_jobs=self.n_jobs)(delayed(self._diagram)(i, x) for i, x in enumerate(samples)))

    def set_output(self, *, transform: str | None = None) -> HarmonicDiagrams:
        """For `Pipeline.set_output`. Diagrams differ in length, so they stay a list and no data frame."""
        return self

    def _reads_images(self) -> bool:
        return self.pixels is not None or bool(self.superlevel or np.any(self.periodic))

    def _warn_of_other_samples(self, samples: Sequence[Any]) -> None:
        """A signal has no bar above degree 0, and its length is seldom a square."""
        if any(isinstance(sample, Filtration) for sample in samples):
            message = "pixels, periodic and superlevel have no effect on a sample that is a Filtration"
            warnings.warn(message, ReadingWarning, stacklevel=4)
            return
        shape = np.asarray(samples[0], object).shape if samples else ()
        if len(shape) == 1 and (any(as_degrees(self.dim)) or math.isqrt(shape[0]) ** 2 == shape[0]):
            message = f"each sample is read as a signal of {shape[0]:,} values; if it is a flattened image"
            warnings.warn(f"{message}, use X.reshape(-1, height, width)", ReadingWarning, stacklevel=4)

    def _diagram(self, index: int, sample: Any) -> Any:
        dims = as_degrees(self.dim)
        top = max(dims, default=0)
        try:
            if self._reads_images() and not isinstance(sample, Filtration):
                pixels = self.pixels or "top"
                sample = from_image(sample, pixels, periodic=self.periodic, superlevel=self.superlevel)
            if hasattr(sample, "get_simplices") or hasattr(sample, "all_cells"):
                sample = from_gudhi(sample)
            if hasattr(sample, "is_multigraph"):
                weighted = any("weight" in attributes for *_, attributes in sample.edges(data=True))
                sample = from_networkx(sample, self.threshold, top, weight="weight" if weighted else None)
            elif not isinstance(sample, Filtration):
                sample = sample if self.distances is False else _without_rounding(sample)
                sample = from_array(sample, self.threshold, top, distances=self.distances)
            elif self.threshold is not None:
                sample = sample.until(self.threshold)
            barcode = barcode_of_kind(sample, self.kind, dims, simplices=False)
        except InputError as error:
            raise InputError(f"sample {index}: " + error.message) from None
        if isinstance(self.dim, Iterable):
            return [to_array(barcode, dim, self.finite) for dim in self.dim]
        return to_array(barcode, self.dim, self.finite)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.requires_fit = False
        return tags
