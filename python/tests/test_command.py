"""The `lambdac` command of the wheel, and the example."""

import json
import re
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

import lambdac

COMMAND = str(Path(sysconfig.get_path("scripts")) / "lambdac")
CHECKOUT = Path(__file__).parents[2]


def run(*words: str | Path, given: str = "") -> tuple[int, str]:
    finished = subprocess.run(words, input=given, capture_output=True, encoding="utf-8", timeout=120)
    return finished.returncode, finished.stdout


def test_the_package_is_the_installed_one() -> None:
    assert Path(lambdac.__file__).is_relative_to(sys.prefix)


def test_the_command_works(tmp_path: Path) -> None:
    assert run(COMMAND, "run", "-e", '"λ" ++ show (6 * 7)') == (0, '"λ42"\n')
    assert run(sys.executable, "-m", "lambdac", "check", "-e", "1 + true")[0] == 1
    assert run(COMMAND, "frobnicate")[0] == 2
    (tmp_path / "main.lambda").write_text("pub let double n = 2 * n")
    assert run(COMMAND, "call", tmp_path / "main.lambda", "double", given="4\n") == (0, '{"ok":8}\n')


def test_ctrl_c_ends_the_command() -> None:
    words = [COMMAND, "run", "-e", 'print "started"; while true ()']
    with subprocess.Popen(words, stdout=subprocess.PIPE, preexec_fn=obey_ctrl_c) as process:
        assert process.stdout and process.stdout.readline() == b"started\n"
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == -signal.SIGINT


def obey_ctrl_c() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def test_the_playground_can_start_its_workers() -> None:
    words = [COMMAND, "playground", "--port", "0"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8") as process:
        try:
            assert process.stdout
            address = re.search(r"http://127\.0\.0\.1:\d+", process.stdout.readline())
            assert address
            question = json.dumps({"pane": "result", "source": "6 * 7"}).encode()
            request = Request(address[0] + "/pane", question, {"Content-Type": "application/json"})
            with build_opener(ProxyHandler({})).open(request, timeout=60) as answer:
                assert "42" in answer.read().decode()
        finally:
            process.kill()


def test_the_billing_example_gives_the_invoices() -> None:
    folder = CHECKOUT / "examples" / "billing"
    assert run(sys.executable, folder / "invoices.py") == (0, (folder / "invoices.csv").read_text())
