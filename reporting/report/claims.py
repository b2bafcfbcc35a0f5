"""What each paper says of its method, beside what a dataset measures."""

from typing import NamedTuple

from weightfn.catalogue import Dataset

from ..comparisons import li_shares


class Claim(NamedTuple):
    quantity: str
    paper: str
    ours: str


def kou(dataset: Dataset) -> list[Claim]:
    rows = dataset.manifest["findings"]["worst plain relative error"]
    return [
        Claim(
            f"Worst error under the {load} load",
            *(
                f"{max(row[key] for row in rows if row['load'] == load):.3g}%"
                for key in ("claimed, %", "measured, %")
            ),
        )
        for load in dict.fromkeys(row["load"] for row in rows)
    ]


def li(dataset: Dataset) -> list[Claim]:
    return [
        Claim(f"Cases {row['quantity'].removesuffix(', %')}", f"{row['paper']:.0f}%", f"{row['ours']:.0f}%")
        for row in li_shares(dataset)
        if row["quantity"].startswith("within")
    ]


def ma(dataset: Dataset) -> list[Claim]:
    return [
        Claim(row["quantity"], f"{row['paper']:g}", f"{row['ours']:g}")
        for row in dataset.manifest["findings"].get("top face", [])
        if row["quantity"].startswith("K")
    ]


def xu(dataset: Dataset) -> list[Claim]:
    shares = dataset.manifest["findings"]["points within 8% of FE, %"]
    worst = max(group["worst"] for group in dataset.errors.values())
    ours = f"{min(shares.values()):.0f}% of points within 8%; worst {worst:.2g}%"
    return [Claim("Error against FE", "mostly within 8 to 10%", ours)]
