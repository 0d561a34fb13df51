"""Progress, Ctrl-C, and the command."""

import json
import signal
import subprocess
import sys
import sysconfig
import threading
from pathlib import Path

import pytest

import pdec

pytestmark = pytest.mark.filterwarnings("ignore:do not trust")

DECAY = "time t in [0, 1]\nfield y\nequation y' = -y\ninitial y = 1\nnetwork { hidden = [8] }\n"
BRIEF = DECAY + "train { adam(steps = 50); levenberg(steps = 50) }"
ENDLESS = DECAY + "train { adam(steps = 100000000) }"
COMMAND = str(Path(sysconfig.get_path("scripts")) / "pdec")


def test_python_runs_during_training_and_ctrl_c_keeps_the_solution() -> None:
    seen: list[pdec.Progress] = []

    def watch(progress: pdec.Progress) -> None:
        seen.append(progress)
        if len(seen) == 3:
            signal.raise_signal(signal.SIGINT)

    with pytest.warns(pdec.ProblemWarning, match="interrupted"):
        solution = pdec.solve(source=ENDLESS, progress=watch, out="run", threads=1)
    assert solution.summary["stop"] == "interrupted" and solution.evaluate("y", t=0) == 1
    assert seen[0].stage == "adam" and seen[0].step < seen[2].step <= solution.summary["steps"]

    def look_once(progress: pdec.Progress) -> None:
        raise LookupError(progress.step)

    with pytest.raises(LookupError) as raised:
        pdec.solve(source=ENDLESS, progress=look_once, out="run", resume=True)
    assert raised.value.args[0] > seen[2].step


def test_a_second_ctrl_c_is_raised() -> None:
    def press(_: pdec.Progress) -> None:
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        pdec.solve(source=ENDLESS, progress=press)
    for thread in threading.enumerate():
        if thread.name == "pdec":
            thread.join()


def test_progress_goes_to_standard_error_unless_it_is_off(
    capfd: pytest.CaptureFixture[str],
) -> None:
    pdec.solve(source=BRIEF, progress=False)
    assert capfd.readouterr() == ("", "") and not list(Path().iterdir())
    pdec.solve(source=BRIEF)
    printed = capfd.readouterr()
    assert printed.out == "" and "levenberg step" in printed.err


def test_a_seed_repeats_and_an_earlier_solution_is_a_start() -> None:
    first, same, other = (
        pdec.solve(source=BRIEF, seed=seed, threads=1, progress=False) for seed in (1, 1, 2)
    )
    assert first.evaluate("y", t=1) == same.evaluate("y", t=1) != other.evaluate("y", t=1)
    idle = DECAY + "train { adam(steps = 1, rate = 1e-12) }"
    later = pdec.solve(source=idle, start_from=first, device="reference", progress=False)
    assert later.evaluate("y", t=1) == pytest.approx(first.evaluate("y", t=1), abs=1e-4)


def run(*arguments: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(arguments, capture_output=True, text=True, check=False)


def test_the_command_and_the_package_read_each_others_folders() -> None:
    Path("decay.pde").write_text(BRIEF)
    summary = json.loads(run(COMMAND, "run", "decay.pde", "--json").stdout)
    assert pdec.load("runs/decay").summary == summary
    solution = pdec.solve("decay.pde", progress=False)
    solution.save("saved")
    printed = run(sys.executable, "-m", "pdec", "eval", "saved", "--fix", "t=1").stdout
    assert float(printed.split(",")[-1]) == solution.evaluate("y", t=1)


def test_the_commands_exit_statuses() -> None:
    assert run(COMMAND, "--version").stdout == f"pdec {pdec.__version__}\n"
    assert run(COMMAND, "check", "absent.pde").returncode == 1
    assert run(COMMAND, "fly").returncode == 2


@pytest.mark.skipif(sys.platform == "win32", reason="there Ctrl-C cannot be sent to one process")
def test_ctrl_c_ends_the_command_without_a_traceback() -> None:
    Path("decay.pde").write_text(ENDLESS)
    with subprocess.Popen(
        [COMMAND, "run", "decay.pde"], stderr=subprocess.PIPE, text=True
    ) as child:
        assert child.stderr is not None and any("adam step" in line for line in child.stderr)
        child.send_signal(signal.SIGINT)
        rest = child.stderr.read()
    assert child.returncode == 130 and "--resume" in rest and "Traceback" not in rest
    assert pdec.load("runs/decay").summary["stop"] == "interrupted"
