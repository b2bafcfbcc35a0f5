"""The study files and published tables that come with the package."""

import csv
from pathlib import Path

from weightfn.errors import InputError

_HERE = Path(__file__).parent
BUILT_IN = {path.stem: path for path in sorted(_HERE.glob("*.toml"))}


def study_path(name: str) -> Path:
    if name not in BUILT_IN and not Path(name).is_file():
        raise InputError(f"'{name}' is neither a file nor a built-in study ({', '.join(BUILT_IN)})")
    return BUILT_IN.get(name) or Path(name)


def published(name: str) -> list[dict[str, str]]:
    """A table from the literature. These are only ever compared with; each file's head names its source."""
    lines = (_HERE.parent / "published" / f"{name}.csv").read_text("utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))
