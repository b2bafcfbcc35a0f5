"""The two ways in which a command gets K: a weight function, or a solve."""

import argparse
import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from weightfn.arrays import Array
from weightfn.cracks import Crack
from weightfn.cracks.front import FrontPoints
from weightfn.errors import InputError, InputWarning, warn
from weightfn.extras import require
from weightfn.methods import METHODS, method_name
from weightfn.methods.base import WeightFunction
from weightfn.methods.part import mixed_mode_warning
from weightfn.methods.section import SYMMETRIC
from weightfn.methods.ways_out import with_ways_out
from weightfn.reporting.magnification import magnification
from weightfn.reporting.results import Results
from weightfn.stresses.term import Stress, StressLike, as_stress, total_of

from .stress_options import Term

STEEL_MODULUS = {"MPa": 200_000.0, "ksi": 29_000.0}
POINTS_AT_ONCE = 128


class Answers(ABC):
    def __init__(self, options: argparse.Namespace, terms: list[Term], results: Results, count: int) -> None:
        self.options, self.terms, self.results = options, terms, results

    def stresses(self, crack: Crack, side: str) -> list[StressLike]:
        """Their sum, and then each term if there are several."""
        parts = [term.on(crack, side) for term in self.terms]
        for part in parts:
            self.results.datasets |= {dataset.name: dataset for dataset in as_stress(part).datasets}
        return parts if len(parts) == 1 else [total_of(parts), *parts]

    def parts(self, front: FrontPoints) -> list[FrontPoints]:
        return [front]

    def mk(self, crack: Crack, front: FrontPoints, k: Array) -> Array:
        """Like `k`, for a crack whose K is stated as a factor on a plain plate's."""
        mk, datasets = magnification(crack, self.stresses(crack, front.side), front, k, self.options.data)
        self.results.datasets |= {dataset.name: dataset for dataset in datasets}
        return mk

    @abstractmethod
    def k(self, crack: Crack, front: FrontPoints) -> Array:
        """(stresses, front points)"""


class ByWeightFunction(Answers):
    def parts(self, front: FrontPoints) -> list[FrontPoints]:
        return front.in_parts(POINTS_AT_ONCE)

    def k(self, crack: Crack, front: FrontPoints) -> Array:
        options, results = self.options, self.results
        results.method = method_name(crack, options.method, options.data)
        with with_ways_out(crack, options.data, options.method):
            prepared = METHODS[results.method](crack, front, options.data)
            prepared._require_covered()
        results.note_errors(crack, front)
        results.datasets |= {dataset.name: dataset for dataset in prepared.datasets.values()}
        if not prepared.dataset:
            results.accuracy = "none, as this weight function is exact"
        total, *terms = self.stresses(crack, front.side)
        shares = [prepared.sif(term, options.resolution) for term in terms]
        if shares and isinstance(prepared, WeightFunction):
            return np.array([np.sum(shares, axis=0), *shares])
        if shares:
            warn(f"method {results.method} is not linear, so the terms' K do not quite add up", InputWarning)
        return np.array([prepared.sif(total, options.resolution), *shares])


class BySolve(Answers):
    def __init__(self, options: argparse.Namespace, terms: list[Term], results: Results, count: int) -> None:
        super().__init__(options, terms, results, count)
        self._direct = require("weightfn.pipeline.direct", "generate")
        if (options.vtu or options.inp) and count > 1:
            raise InputError("--vtu and --inp write one model; give one size, not a range")
        if options.young is not None and not 0 < options.young < math.inf:
            raise InputError(f"--young {options.young:g} must be finite and greater than 0")
        require("weightfn.solving.memory", "generate").keep_freed_memory()
        self._last: tuple[Any, Any] | None = None

    def k(self, crack: Crack, front: FrontPoints) -> Array:
        options, results = self.options, self.results
        fields = [as_stress(stress).on(crack) for stress in self.stresses(crack, front.side)]
        if self._last and self._last[0] is crack:  # its other side, or a plot's further points
            return self._last[1].k(fields, front).T
        first, self._last = self._last is None, None
        settings = options.mesh, options.poisson, options.backend, options.data
        k, body = self._direct.solve_fields(crack, fields, front, *settings)
        self._last = crack, body
        if first:
            poisson = body.material.poisson
            results.method = f"finite elements, {body.mesh.nodes.size} unknowns, poisson = {poisson:g}"
            results.accuracy = (
                "coarse mesh, for a first look" if options.mesh == "coarse" else self._direct.STATED_ERROR
            )
            if abs(getattr(body, "mode_ratio", 0)) > SYMMETRIC:
                warn(
                    "K is mode I; under face pressure, this crack has K_II / K_I = "
                    f"{abs(body.mode_ratio):.2g}",
                    InputWarning,
                )
            if text := mixed_mode_warning(*getattr(body, "mode_ratios", (0, 0))):
                warn(text, InputWarning)
            self._write_model(body, fields[0])
        return k.T

    def _write_model(self, body: Any, stress: Stress) -> None:
        options = self.options
        if options.vtu or options.inp:
            files, cases = require("weightfn.reporting.fe_files", "generate"), body.load_cases(stress)
            young = options.young or STEEL_MODULUS[self.results.units["stress"]]
            for path, write in ((options.vtu, files.write_vtu), (options.inp, files.write_inp)):
                if path:
                    write(path, body.mesh, body.material, cases, young)
