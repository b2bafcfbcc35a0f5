"""Error against cost for designed fits and grids, drawn from the shipped results of `surface`.

A design may choose only among that grid's geometries, so nothing is solved. Errors of K are against the
fine solves that validate the shipped dataset, and against the grid's own solves that a fit has not seen.
The argument `mixed` instead solves a real design, mostly on the coarse mesh, which takes 15 minutes.
"""

import itertools
import sys
import time
import warnings
from dataclasses import replace

import numpy as np
from sklearn.linear_model import MultiTaskLassoCV
from threadpoolctl import threadpool_limits

import weightfn as wf
from weightfn.catalogue import RAW
from weightfn.catalogue.dataset import stored_arrays
from weightfn.meshing.meshers import mesh_of
from weightfn.meshing.presets import PRESETS
from weightfn.numerics.quadrature import legendre_values
from weightfn.pipeline.publishing.writing import fit_dataset
from weightfn.pipeline.recipes.plate import SurfaceRecipe
from weightfn.pipeline.studies.parsing import parse_study, study_of
from weightfn.pipeline.sweep.cost import GROWTH
from weightfn.pipeline.sweep.design import stages
from weightfn.solving.memory import keep_freed_memory

threadpool_limits(1)
shipped = wf.datasets()["surface"]
grid_study, raw = study_of(shipped.manifest), stored_arrays(shipped, RAW)
points = np.array(grid_study.points())
row_of = {tuple(point): row for row, point in enumerate(points.tolist())}


class OnTheGrid(SurfaceRecipe):
    def pool(self, study):
        ranks = np.column_stack([np.unique(column, return_inverse=True)[1] for column in points.T])
        return points, np.sin(np.pi * (ranks / ranks.max(axis=0) - 0.5)) / 2


def work(geometry):
    return mesh_of(recipe.crack(*geometry), PRESETS["standard"]).nodes.size ** GROWTH


recipe = OnTheGrid()
grid_work = np.array([work(point) for point in points])
cost = grid_work / grid_work.sum()
checks = {name: values for name, values in raw.items() if name.startswith("check.")}
everything = recipe.correction_samples(np.pad(points, ((0, 0), (0, 1))), raw["grid.cell_ends"], raw["grid.k"])
truth = everything.values @ everything.probes


def rows_of(study):
    return [row_of[geometry[:-1]] for geometry in study.chosen]


def results(study):
    rows = rows_of(study)
    return {"design.geometry": np.array(study.chosen)} | {
        f"design.{n}": raw[f"grid.{n}"][rows] for n in ("k", "cell_ends")
    }


def worst_fresh(study, results):
    """At the shipped dataset's own validation cracks."""
    dataset = fit_dataset(
        replace(study, sections=study.sections | {"validation": {"cracks": 0, "seed": 0, "spots": 0}}),
        results | {name: values[:0] for name, values in checks.items()},
    )
    return max(group["worst"] for group in recipe.errors(grid_study, checks, dataset).values())


def worst_unseen(levels, shapes, rows):
    errors = np.abs(np.exp(levels)[:, None, None] * shapes.reshape(truth.shape) - truth) / everything.scale
    return 100 * np.delete(errors, rows, axis=0).max()


def outputs(rows):
    amplitude = everything.amplitude[rows, None]
    return np.hstack([np.log(amplitude), truth[rows].reshape(len(rows), -1) / amplitude])


def by_process(study):
    process, known = recipe.fits(study, results(study))["correction"].process, outputs(rows_of(study))
    features = np.pad(everything.features, ((0, 0), (0, 1)))
    fitted = known.mean(axis=0) + process.between(features, process.points) @ process.weights(known)
    return worst_unseen(fitted[:, 0], fitted[:, 1:], rows_of(study))


def by_sparse_polynomial(study, degree=7, rank=12):
    features, rows = everything.features[:, [0, 1, 3]], rows_of(study)
    factors = legendre_values((features - features.min(axis=0)) / np.ptp(features, axis=0), degree + 1)
    powers = [p for p in itertools.product(range(degree + 1), repeat=3) if 0 < sum(p) <= degree]
    terms = np.column_stack([factors[:, range(3), p].prod(axis=1) / 1.5 ** sum(p) for p in powers])
    known = outputs(rows)
    vectors = np.linalg.svd(known - known.mean(axis=0), full_matrices=False)[2][:rank]
    model = MultiTaskLassoCV(alphas=np.geomspace(1e-3, 1e-6, 4), cv=4, max_iter=3000, tol=1e-6)
    with warnings.catch_warnings(action="ignore"):
        fitted = model.fit(terms[rows], (known - known.mean(axis=0)) @ vectors.T).predict(terms) @ vectors
    fitted += known.mean(axis=0)
    return worst_unseen(fitted[:, 0], fitted[:, 1:], rows)


def designed(**design):
    ranges = {key: [nodes[0], nodes[-1]] for key, nodes in grid_study.as_table()["grid"].items()}
    return parse_study({"kind": "surface", "ranges": ranges, "design": design})


def mixed():
    """The grid's time follows from what this design's own standard solves take for their size."""
    free, solved, seconds = SurfaceRecipe(), {}, {}

    def solve(study):
        for task in free.solves(study)["design"]:
            if task.geometry not in solved:
                start = time.process_time()
                solved[task.geometry] = task.run() | {"geometry": np.array(task.geometry)}
                seconds[task.geometry] = time.process_time() - start
        rows = [solved[row] for row in study.chosen]
        return {f"design.{name}": np.array([row[name] for row in rows]) for name in rows[0]}

    keep_freed_memory()
    print("solves  standard  share of time  fresh cracks")
    study = designed(tolerance=0.5, first_solves=120, max_solves=340, coarse_share=0.8)
    for stage in stages(free, study, solve):
        if stage.estimate is None:
            worst = worst_fresh(stage.study, solve(stage.study))
            standard = [row for row in solved if not row[-1]]
            rate = sum(seconds[row] for row in standard) / sum(work(row[:-1]) for row in standard)
            share = sum(seconds.values()) / (rate * grid_work.sum())
            print(f"{len(solved):6d}{len(standard):10d}{share:15.1%}{worst:13.2f}%", flush=True)


def drawn_from_the_grid():
    print(
        "design  solves  share of time  estimate  fresh cracks  unseen grid points  sparse polynomial there"
    )
    for stage in stages(recipe, designed(tolerance=0.01, max_solves=120), results):
        study, rows = stage.study, rows_of(stage.study)
        if len(rows) > 50 and stage.estimate is None:
            estimate = (
                100
                * recipe.fits(study, results(study))["correction"].expected_errors(everything.features).max()
            )
            print(
                f"{len(rows):14d}{cost[rows].sum():15.1%}{estimate:9.2f}%"
                f"{worst_fresh(study, results(study)):13.2f}%"
                f"{by_process(study):19.2f}%{by_sparse_polynomial(study):24.2f}%",
                flush=True,
            )
    print("grid    solves  share of time            fresh cracks")
    for counts in ((5, 4, 3), (5, 5, 4), (7, 5, 4), (7, 6, 5), (9, 7, 6)):
        nodes = {
            axis: tuple(np.take(values, np.linspace(0, len(values) - 1, count).round().astype(int)).tolist())
            for (axis, values), count in zip(grid_study.grid.items(), counts)
        }
        study = replace(grid_study, grid=nodes)
        rows = [row_of[point] for point in study.points()]
        part = {f"grid.{name}": raw[f"grid.{name}"][rows] for name in ("k", "cell_ends")}
        print(f"{len(rows):14d}{cost[rows].sum():15.1%}{worst_fresh(study, part):23.2f}%", flush=True)


if __name__ == "__main__":
    (mixed if "mixed" in sys.argv else drawn_from_the_grid)()
