"""Coefficients in the forms that the evaluator reads."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from weightfn.arrays import Array


def table_arrays(
    name: str,
    grid: Mapping[str, Sequence[float]],
    order: int,
    values: Array,
    amplitude: Array,
    front: tuple[str, Sequence[float]] | None = None,
) -> dict[str, Array]:
    """A `Table`'s arrays, from values (grid points, [front nodes,] terms) and a positive amplitude."""
    if not (amplitude > 0).all():
        raise FloatingPointError(f"an opening load gave K <= 0 in table '{name}', so a solve has gone wrong")
    arrays = {
        "axes": np.array(list(grid)),
        "order": np.array(order),
        "log_amplitude": np.log(amplitude).astype(np.float32),
        "shape": (values / amplitude[..., None]).astype(np.float32),
        **{f"nodes{index}": np.array(nodes) for index, nodes in enumerate(grid.values())},
        **({"front_axis": np.array(front[0]), "front": np.array(front[1])} if front else {}),
    }
    return {f"{name}.{key}": array for key, array in arrays.items()}


def csv_bytes(table: pd.DataFrame) -> bytes:
    return table.to_csv(index=False, float_format="%.10g", lineterminator="\n").encode()
