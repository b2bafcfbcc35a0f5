"""What a command tells its user beside the result. A warning needs a look; a note needs no action."""

import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TextIO

from weightfn.errors import FreeSurfaceWarning
from weightfn.reporting.notices import Notice

MOST_NOTICES = 30


@contextmanager
def notices() -> Iterator[list[Notice]]:
    """Collects each distinct warning, up to a limit."""
    found: list[Notice] = []

    def keep(message: object, category: type[Warning], *_: object, **__: object) -> None:
        notice = Notice(str(message), not issubclass(category, FreeSurfaceWarning))
        alike = [one for one in found if one.is_warning == notice.is_warning]
        if notice not in alike and len(alike) <= MOST_NOTICES:
            found.append(
                notice if len(alike) < MOST_NOTICES else notice._replace(text="further ones are left out")
            )

    with warnings.catch_warnings(action="always", category=UserWarning):
        warnings.showwarning = keep
        yield found


def tell(told: Iterable[Notice], notes_to: TextIO | None = None) -> None:
    """Warnings always go to standard error, and notes do unless they are sent elsewhere."""
    sys.stdout.flush()
    for notice in told:
        print(notice, file=sys.stderr if notice.is_warning or notes_to is None else notes_to)
