"""Running compiled code in a process of its own, as a damaged file or shape can crash it or hang it."""

import importlib
import pickle
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

Answer = TypeVar("Answer")


class KernelError(RuntimeError):
    """The code that ran apart gave up, crashed or hung."""


def run_apart(function: Callable[..., Answer], *arguments: object, seconds: float) -> Answer:
    """A `ValueError` of the function's is raised here as it is, and any other failure as a `KernelError`."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "call").write_bytes(pickle.dumps((function.__module__, function.__name__, arguments)))
        # -P keeps modules in the working folder from standing in for ours.
        command = [sys.executable, "-P", "-m", __name__, folder, str(int(seconds) + 5)]
        try:
            subprocess.run(command, capture_output=True, timeout=seconds, check=True)
            answer = pickle.loads(Path(folder, "answer").read_bytes())
        except subprocess.TimeoutExpired:
            raise KernelError(f"the kernel did not finish within {seconds:.0f} s") from None
        except (subprocess.SubprocessError, OSError):
            raise KernelError("the kernel crashed") from None
    if isinstance(answer, Exception):
        raise answer if isinstance(answer, ValueError) else KernelError(str(answer))
    return answer


def _serve(folder: Path, seconds: int) -> None:
    if hasattr(signal, "alarm"):  # so that a hang ends even if the caller was killed
        signal.alarm(seconds)
    module, name, arguments = pickle.loads((folder / "call").read_bytes())
    try:
        answer = getattr(importlib.import_module(module), name)(*arguments)
    except Exception as error:  # Gmsh raises nothing narrower
        answer = error
    (folder / "answer").write_bytes(pickle.dumps(answer))


if __name__ == "__main__":
    _serve(Path(sys.argv[1]), int(sys.argv[2]))
