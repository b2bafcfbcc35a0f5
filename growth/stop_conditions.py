"""What ends a stage of a life. Each condition has a margin, which is 0 or more while the life goes on."""

import math
from dataclasses import dataclass

import numpy as np

from weightfn.arrays import Array, Size
from weightfn.assessment.crack_states import SLACK
from weightfn.assessment.criterion import COLLAPSE, FRACTURE, Judge
from weightfn.assessment.loaded_cracks import FrontK
from weightfn.cracks.transition import LIGAMENT
from weightfn.numerics.crossing import pulled_back

from .rates import GrowthRates
from .shape_rules import advance

# A crack that nothing has stopped by this many times its first size never will be; or by the second figure,
# if it has a toughness or a size to end at.
MOST_GROWTH, MOST_TO_AN_END = 1e7, 1e20
# A shape rule that follows less than this share of the fastest point's growth describes the crack no more.
LEAST_FOLLOWED = 1e-4
# Two conditions are met together if their margins are this near; the one that is listed first then counts.
TOGETHER = 1e-6
# A tip that is within this share of a sharp change in the stress has reached it.
AT_A_PEAK = 1e-4
_STALLED = "the shape rule '{}' follows points that have all but stopped, while others grow on"
_USE_FRONT = '; use --shape front (shape="front")'


@dataclass(frozen=True)
class StopCondition:
    stop: str
    text: str
    limit: str = ""  # at which the crack may become its next kind
    side: str = ""


class StopConditions:
    """`listed` has first those that need K, then those that need only the sizes, and then those that an
    integrator finds for itself. `through` is as in a `Transition`.
    """

    def __init__(self, rates: GrowthRates, through: tuple[str, float] | None = None) -> None:
        self._rates, self._through, self._loaded = rates, through, rates.loaded
        problem = self._problem = rates.problem
        self.judge = Judge(problem.criterion, self._loaded, problem.toughness_factor)
        self.most_cycles, having_run = problem.most_cycles(rates.spectrum)
        self._until = {name: problem.until[name] for name in "ac" if name in problem.until}
        unit = problem.material.units[0]
        has_end = bool(self._until) or problem.criterion.checks_fracture
        self._most_growth = MOST_TO_AN_END if has_end else MOST_GROWTH
        advice = "; give a toughness or a size to end at" * (not has_end)
        of_k = [
            StopCondition("fracture", problem.criterion.failure_text(FRACTURE)),
            StopCondition("yield", problem.criterion.failure_text(COLLAPSE), LIGAMENT),
            StopCondition("range", "Delta K reached the end of the table of rates"),
            StopCondition("range", _STALLED.format(problem.shape) + _USE_FRONT * (problem.shape != "front")),
        ]
        of_size = [
            *(StopCondition("size", f"{name} reached {size:g} {unit}") for name, size in self._until.items()),
            *(StopCondition("range", *end) for end in self._loaded.range_ends),
            StopCondition(
                "range",
                f"the crack has grown {self._most_growth:.0e} times over{advice}",
            ),
        ]
        found = [
            StopCondition("cycles", having_run),
            StopCondition("arrest", "the crack has stopped growing"),
            StopCondition("range", "there is no K further on"),
        ]
        self.listed, self.first_of_size = [*of_k, *of_size, *found], len(of_k)
        self.stalled, self.cycles, self.arrest, self.refused = len(of_k) - 1, *range(len(self.listed))[-3:]
        law = problem.material.law
        self._has_table = law is not None and law._has_limits
        criterion = problem.criterion
        self.checks_fracture = criterion.checks_fracture
        self.need_k = (
            criterion.checks_fracture
            or criterion.checks_collapse
            or self._has_table
            or problem.shape != "front"
        )

    def most_cycles_of(self, rows: Array) -> Array:
        shares = self._problem.time_shares
        return self.most_cycles * (np.ones(len(rows)) if shares is None else shares[self._loaded.ids[rows]])

    def _lengths(self, rows: Array, state: Array) -> dict[str, Size]:
        own = self._loaded.family.lengths(self._loaded.columns(rows, state))
        if self._through:
            name, other = self._through
            own = {name: np.array(list(own.values())).max(axis=0), "c" if name == "a" else "a": other}
        return own

    def lengths(self, rows: Array, state: Array) -> dict[str, Array]:
        """a and c as the first crack had them, and as `until` means them."""
        own = self._lengths(rows, state)
        return {name: np.broadcast_to(own[name], len(rows)) for name in "ac" if name in own}

    def size_margins(self, rows: Array, state: Array) -> Array:
        loaded, lengths = self._loaded, self._lengths(rows, state) if self._until else {}
        margins = np.empty((len(rows), self.cycles - self.first_of_size))
        for column, (name, size) in enumerate(self._until.items()):
            margins[:, column] = np.log(size / lengths[name]) + SLACK
        margins[:, len(self._until) : -1] = loaded.range_margins(rows, state)
        margins[:, -1] = math.log(self._most_growth) - (state - loaded.start[rows]).max(axis=1)
        return margins

    def within_sizes(self, rows: Array, start: Array, trial: Array) -> Array:
        """A trial step may leave a range that the crack itself never leaves."""
        return pulled_back(self.size_margins, rows, start, trial)

    def within_ranges(self, rows: Array, start: Array, trial: Array) -> Array:
        """As `within_sizes`, but it may lie past the sizes of `until`."""
        return pulled_back(lambda *at: self.size_margins(*at)[:, len(self._until) :], rows, start, trial)

    def followed(self, rows: Array, state: Array, front: FrontK, fastest: Array) -> Array:
        """The share of the fastest point's growth that the shape rule gives to any size."""
        change = advance(self._loaded, self._problem.shape, rows, state, fastest, front.ends)
        sizes, most = self._loaded.sizes(state), fastest.max(axis=1)
        moved = (change[:, : sizes.shape[1]] * sizes).max(axis=1)
        return np.where(most > 0, moved / np.maximum(most, 1e-300), 1)

    def grow_between_points(self, rows: Array, state: Array) -> Array:
        """Of cracks whose sampled points have stopped, those that still grow where K peaks between them."""
        k = self._loaded.k_where_known(rows, state).k
        rates, material, law = self._rates, self._problem.material, self._problem.material.law
        assert law is not None

        def score(places: Array, k: Array) -> Array:
            """The law's range over its threshold. It is over 1 only where the point grows."""
            k_max, k_min = rates.spectrum.extreme_cycles(*rates.point_k(rows[places], k))
            grows = material.rate(k_max, k_min, np.exp(state[places, :1, None])) > 0
            used = law._range_used(k_max, k_min) / (material.threshold or 1)
            return np.where(grows, np.maximum(used, 1 + 1e-9), np.minimum(used, 1)).max(axis=2)

        sought = self.judge.search(rows, state, k, score, by_sign=True).k[..., self._loaded.points :]
        if not sought.size:  # as at tips, which have nothing between them
            return np.zeros(len(rows), bool)
        return score(np.arange(len(rows)), np.nan_to_num(sought)).max(axis=1, initial=0) > 1

    def to_next_peak(self, state: Array) -> Array:
        """The growth in the logarithm of a to where K may next peak sharply, if that can matter."""
        if not self._problem.criterion.checks_fracture:
            return np.full(len(state), np.inf)
        ahead = self._loaded.stresses.to_sharp_depths(state)
        return np.where(ahead > AT_A_PEAK, ahead, np.inf).min(axis=1, initial=np.inf)

    def k_ratio(self, rows: Array, k: Array) -> Array:
        """The largest K over the toughness. It is a quick guide to where the criterion may change."""
        if not self._problem.criterion.checks_fracture:
            return np.zeros(len(rows))
        largest = (self._loaded.case.weights(self._loaded.ids[rows]) @ k).max(axis=(1, 2))
        return np.nan_to_num(largest) / self._problem.material.toughness

    def k_margins(self, rows: Array, state: Array, front: FrontK) -> Array:
        """NaN where there is no K."""
        margins, has_k = np.ones((len(rows), self.first_of_size)), ~np.isnan(front.k[:, 0, 0])
        if self.need_k and has_k.any():
            rows, state, k = rows[has_k], state[has_k], front.k[has_k]
            margins[has_k, :2] = self.judge.margins(rows, state, k)
            if self._has_table:
                material = self._problem.material
                ends = self._rates.spectrum.extreme_cycles(*self._rates.driving_k(rows, k))
                reach = material.law._reach(*(material.to_own_k * end for end in ends))  # type: ignore[union-attr]
                margins[has_k, 2] = 1 - reach.max(axis=(1, 2))
            if self._problem.shape != "front":
                own = FrontK(k, None if front.ends is None else front.ends[has_k])
                followed = self.followed(rows, state, own, self._rates.fastest(rows, state, k))
                margins[has_k, 3] = np.clip(followed / LEAST_FOLLOWED - 1, -1, 1)
        margins[~has_k] = math.nan
        return margins

    def first_met(self, margins: Array, offset: int = 0) -> Array:
        """The condition whose margin is least, among the `margins` of those from `offset` on."""
        least = np.maximum(margins.min(axis=1, keepdims=True), 0)
        first = offset + (margins <= least + TOGETHER).argmax(axis=1)
        return np.where(np.isnan(least[:, 0]), self.refused, first)

    def met_at_once(self, rows: Array, state: Array, is_redrawn: bool) -> Array:
        """For each crack, the condition that it starts beyond; or -1.

        A crack that the life has drawn beyond its range has no K, but may still fail by Lr alone.
        """
        front, of_size = self._loaded.k_where_known(rows, state), self.size_margins(rows, state)
        margins, no_k = self.k_margins(rows, state, front), np.isnan(front.k[:, 0, 0])
        if is_redrawn and no_k.any():
            margins[no_k, COLLAPSE] = self.judge.collapse_margin(rows[no_k], state[no_k])
        of_size[:, : len(self._until)] -= 5 * SLACK
        is_met = np.hstack([margins, of_size]) < 0
        is_met[no_k] &= is_redrawn  # a user's crack beyond a range is refused, as it is when alone
        return np.where(is_met.any(axis=1), is_met.argmax(axis=1), np.where(no_k, self.refused, -1))
