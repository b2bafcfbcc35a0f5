"""What is said beside a result."""

from typing import NamedTuple

from .tabular import one_line


class Notice(NamedTuple):
    text: str
    is_warning: bool = False

    def __str__(self) -> str:
        return f"{'warning' if self.is_warning else 'note'}: {one_line(self.text)}"
