"""Both links as linear combinations of the data, whose covariance matrix is known."""

from collections.abc import Mapping

import numpy as np

from estimators.arrays import Floats
from estimators.errors import EvaluationError
from estimators.least_squares import solve
from estimators.linking.parent import Parent
from estimators.sample import Sample


class LinkModel:
    """The data are the parent's reference value, its results y, and the follow-up's results z.

    Each comparison is centred on its own level, and both are on the follow-up's scale. A link
    gives two rows of coefficients: for the parent's level and for the follow-up's reference.
    """

    def __init__(self, parent: Parent, sample: Sample, correlations: Mapping[str, float]) -> None:
        used = [
            result
            for result in parent.results
            if result.laboratory in correlations
            or (result.enters_reference and result.standard_uncertainty)
        ]
        first_z, scale = 1 + len(used), sample.scale
        in_parent = {result.laboratory: 1 + i for i, result in enumerate(used)}
        in_follow_up = {result.laboratory: i for i, result in enumerate(sample.results)}
        earlier = [used[in_parent[name] - 1] for name in correlations]
        later = [sample.results[in_follow_up[name]] for name in correlations]

        self.names = ["", *(result.laboratory for result in used), *sample.labels]
        self.y = np.array([in_parent[name] for name in correlations])
        self.z = first_z + np.array([in_follow_up[name] for name in correlations])
        self.follow_up = np.arange(first_z, first_z + len(sample.results))
        self.included = 1 + np.flatnonzero([result.enters_reference for result in used])
        deviations = [sample.scaled(result.value - parent.value, "parent") for result in used]
        self.data = np.concatenate([[0.0], deviations, sample.all_x])

        of_parent = np.array([parent.standard_uncertainty, *map(parent.uncertainty_of, used)])
        self.variances = np.concatenate([of_parent / scale, np.nan_to_num(sample.all_u)]) ** 2
        # The spread between bottles is not the laboratory's own, so it is not correlated.
        own = np.array([[r.standard_uncertainty for r in side] for side in (earlier, later)])
        self.shared = np.array(list(correlations.values())) * (own / scale).prod(axis=0)
        self.slopes = self.shared / self.variances[self.y]
        self.unexplained = self.variances[self.z] - self.slopes * self.shared
        if np.any(self.unexplained <= 1e-12 * self.variances[self.z]):
            raise EvaluationError(
                "With a correlation of 1 or −1 and no spread between bottles, a linking result "
                "would have no uncertainty of its own. Give a correlation between these limits."
            )
        self.covariance = self._covariance(np.array([parent.weight_of(each) for each in used]))

    def _covariance(self, weights: Floats) -> Floats:
        matrix = np.diag(self.variances)
        matrix[self.y, self.z] = matrix[self.z, self.y] = self.shared
        with_reference = weights @ matrix[1 : 1 + weights.size, 1:]
        matrix[0, 1:] = matrix[1:, 0] = with_reference
        return matrix

    def joint(self) -> Floats:
        """Generalised least squares on the included y and the linking z."""
        used = np.concatenate([self.included, self.z])
        design = np.repeat(np.eye(2), [self.included.size, self.z.size], axis=0)
        names = [self.names[index] for index in used]
        solution = solve(design, self.covariance[np.ix_(used, used)], names)
        coefficients = np.zeros((2, self.data.size))
        coefficients[:, used] = solution.coefficients
        return coefficients

    def fixed(self) -> Floats:
        """The parent's value μ as it is, and the weighted mean of z − β(y − μ)."""
        shares = 1 / self.unexplained / (1 / self.unexplained).sum()
        coefficients = np.zeros((2, self.data.size))
        coefficients[:, 0] = 1, shares @ self.slopes
        coefficients[1, self.y] = -shares * self.slopes
        coefficients[1, self.z] = shares
        return coefficients

    def uncertainty(self, coefficients: Floats) -> float:
        return float(np.sqrt(np.maximum(0, coefficients @ self.covariance @ coefficients)))

    def doe_uncertainties(self, reference: Floats) -> Floats:
        """u(z − reference) for each result of the follow-up."""
        own = self.variances[self.follow_up]
        shared = (reference @ self.covariance)[self.follow_up]
        return np.sqrt(np.maximum(own - 2 * shared + self.uncertainty(reference) ** 2, 1e-15 * own))

    def differences(self) -> tuple[Floats, Floats]:
        """Each linking laboratory's z − y, and its variance."""
        variances = self.variances[self.z] + self.variances[self.y] - 2 * self.shared
        return self.data[self.z] - self.data[self.y], variances
