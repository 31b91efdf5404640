"""The `subsum` command that the package installs."""

import json
import shutil
import signal
import subprocess
import sys
import sysconfig
from subprocess import PIPE

import pytest

import subsum

COMMAND = shutil.which("subsum", path=sysconfig.get_path("scripts"))


def run(*args, items=""):
    return subprocess.run([COMMAND, *args], input=items, capture_output=True, text=True)


def start(*args):
    return subprocess.Popen([COMMAND, *args], stdin=PIPE, stdout=PIPE, stderr=PIPE, text=True)


def test_answers_and_exit_codes():
    found = run("find", "--target", "0.3", "--json", items="0.1 0.2")
    assert (found.returncode, json.loads(found.stdout)["sum"]) == (0, "0.3")
    assert run("find", "--target", "4", items="1 2").returncode == 1
    assert run("find", items="1 2").returncode == 2
    assert run("--version").stdout == f"subsum {subsum.__version__}\n"


def test_it_checks_a_certificate_from_python(tmp_path):
    subsum.sums([3, 5, 9], mod=10, certificate=tmp_path / "proof")
    assert run("check", tmp_path / "proof", items="3 5 9").returncode == 0


def test_a_closed_pipe_ends_quietly():
    with start("sums", "--mod", str(2**61 - 1)) as process:
        process.stdin.write("1*1000000000000")
        process.stdin.close()
        assert process.stdout.readline() == "0\n"
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (0, "")


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_ends_a_blocked_read():
    with start("sums", "--stream", "--mod", "10") as process:
        print(3, file=process.stdin, flush=True)
        assert process.stdout.readline() == "3\n"
        process.send_signal(signal.SIGINT)
        assert (process.wait(60), process.stderr.read()) == (130, "")


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_ends_a_search_without_a_traceback(hopeless):
    items, target = hopeless
    with start("find", "--target", str(target), "--all", "--json") as process:
        print(target, *items, file=process.stdin)
        process.stdin.close()
        assert json.loads(process.stdout.readline())["status"] == "found"
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
        assert "KeyboardInterrupt" not in process.stderr.read()


def test_numpy_and_pandas_stay_optional():
    code = "import subsum, sys; subsum.find({1: 0.5}, 1); print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
