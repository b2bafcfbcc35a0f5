"""Writing files so that a crash or a full disk leaves nothing half written, and no input is lost."""

import os
import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import InputError


@contextmanager
def drafted(path: str | Path) -> Iterator[Path]:
    """Gives a draft, which takes the file's name only once it is whole."""
    if Path(path).exists() and not Path(path).is_file():  # a pipe or a device, which must stay one
        yield Path(path)
        return
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        yield draft
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from error
    finally:
        draft.unlink(missing_ok=True)


def write_whole(path: str | Path, content: bytes) -> None:
    with drafted(path) as draft:
        draft.write_bytes(content)


def require_no_overwrite(output: str | Path, inputs: Iterable[str | Path], option: str = "") -> None:
    """By whatever name or link."""
    for source in inputs if os.path.isfile(output) else ():
        if os.path.exists(source) and os.path.samefile(output, source):
            raise InputError(
                f"{option} {output} would overwrite the input {source}; give another name".lstrip()
            )
