"""Training on a thread of its own, so that the caller's can show progress and take Ctrl-C."""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import Future

from . import _native
from ._progress import Progress

SECONDS_BETWEEN_LOOKS = 0.1


def train(
    problem: _native.Problem, options: _native._Options, watch: Callable[[Progress], object]
) -> _native.Solution:
    """The first Ctrl-C ends training with the solution so far, and the second is raised."""
    control, has_ended = _native.Control(), threading.Event()
    outcome: Future[_native.Solution] = Future()

    def work() -> None:
        try:
            outcome.set_result(problem.train(options, control))
        except BaseException as error:  # noqa: BLE001 - the caller's thread raises it
            outcome.set_exception(error)
        finally:
            has_ended.set()

    def wait() -> None:
        is_over = False
        while not is_over:
            is_over = has_ended.wait(SECONDS_BETWEEN_LOOKS)
            if latest := control.take_progress():
                watch(Progress(*latest))

    try:
        threading.Thread(target=work, name="pdec", daemon=True).start()
        try:
            wait()
        except KeyboardInterrupt:
            control.stop()
            wait()
    except Exception:
        # A fault in `watch` must not leave a run that holds the cores and its folder.
        control.stop()
        has_ended.wait()
        raise
    finally:
        control.stop()
    return outcome.result()
