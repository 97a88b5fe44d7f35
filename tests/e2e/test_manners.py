"""What every subcommand owes its user: help, suggestions, exit statuses, quiet streams."""

import json
import os
import pty
import re
import socket
import subprocess
import time
from pathlib import Path

import pytest
import support

COMMANDS = ("analyze", "electrode", "voxels", "generate", "study", "series", "view")
SQUARE = [(x + 0.5, y + 0.5) for x in range(4) for y in range(3)]


def square(path="square.dump", **options):
    return support.write_dump(path, SQUARE, 0.5, [4, 3], **options)


def test_help_lists_every_command():
    text = support.condnet("--help").stdout
    assert re.findall(r"^  (\w+)  +\w", text, re.M) == list(COMMANDS)
    assert "--help" in support.condnet(status=2).stderr


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help_with_examples(command):
    done = support.condnet(command, "--help")
    assert done.stdout.startswith(f"Usage: condnet {command}") and done.stderr == ""
    assert f"condnet {command}" in done.stdout.split("Examples:")[1]
    assert max(map(len, done.stdout.splitlines())) <= 100
    assert support.condnet("help", command).stdout == done.stdout
    assert support.condnet(command, "-h").stdout == done.stdout


@pytest.mark.parametrize("command", COMMANDS)
def test_no_arguments_is_bad_usage(command):
    done = support.condnet(command, status=2)
    assert done.stdout == "" and done.stderr.startswith("condnet: error: ")


def test_version_names_the_back_ends():
    assert re.match(r"condnet \d+\.\d+\.\d+\nback ends: klu ", support.condnet("--version").stdout)


@pytest.mark.parametrize(
    ("words", "meant"),
    [
        ("analyse", "analyze"),
        ("--verison", "version"),
        ("analyze a.dump --windw box", "window"),
        ("analyze a.dump --colums x,y", "columns"),
        ("analyze a.dump --jsno", "json"),
        ("analyze a.dump --law herz 1", "hertz"),
        ("generate dence -o a.dump", "dense"),
        ("generate dense --sead 1 -o a.dump", "seed"),
        ("study --agregate 1 -o a", "aggregate"),
        ("series k.csv --step 1:2", "steps"),
        ("view net --state curent", "current"),
    ],
)
def test_did_you_mean(words, meant):
    message = support.condnet(*words.split(), status=2).stderr
    assert re.search(f"did you mean '(--)?{meant}'", message)


def test_a_report_that_cannot_be_written_is_a_failure():
    with open("/dev/full", "w") as full:
        command = [support.CONDNET, "analyze", square()]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 1 and "standard output" in done.stderr


def test_report_for_people():
    done = support.condnet("analyze", square(step=40), "--law", "constant", "0.5")
    assert done.stderr == ""
    for line in (
        r"Step 40: 12 particles, 24 contacts, 2D",
        r"K +2 +2 +0",
        r"Klat +2 +2 +0",
        r"A +2 +2 +0",
        r"principal K +2 +along \( 1.000  0.000\)",
        r"z +4 contacts a particle",
        r"spans +x y",
        r"backbone +12 particles, 100.0% of those sampled",
        r"solid fraction 0.7854",
        r"window +x 0 to 4, periodic",
    ):
        assert re.search(f"^ *{line}$", done.stdout, re.M), line


def test_report_between_plates():
    words = ("analyze", square(), "--boundary", "plates", "y", "--window", "y", "0.75", "2.25")
    text = support.condnet(*words).stdout
    assert re.search(r"Kyy +1 between the plates, whose conductance is 2.666667\n", text)
    report = json.loads(support.condnet(*words, "--json").stdout)
    assert report["K"][:2] == [None, pytest.approx(1)]


def test_json_holds_any_file_name():
    name = os.fsdecode(b"caf\xe9 \t\xf0\x9f\x94\x8b\xed\xa0.dump")
    report = json.loads(support.condnet("analyze", square(name), "--json").stdout)
    assert "caf\ufffd \t\U0001f50b\ufffd\ufffd.dump" in report["input"].values()
    assert (report["z"], report["spans"]) == (4, [True, True, False])


def test_ranks_speak_once():
    support.need_backend("mpi")
    assert support.condnet("analyze", square(), ranks=2).stdout.count("12 particles, 24") == 1
    failed = support.condnet("analyze", "absent.dump", ranks=2, status=1)
    assert failed.stderr.count("condnet: error") == 1


def test_another_mpis_launcher_is_refused():
    env = {"PMI_SIZE": 4, **support.NO_LEAK_CHECK}
    assert "MPI" in support.condnet("analyze", square(), env=env, status="failure").stderr
    support.condnet("analyze", square(), env={**env, "CONDNET_MPI": 0})


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_only_on_a_terminal(terminal):
    reading, writing = pty.openpty() if terminal else os.pipe()
    os.mkfifo("late.dump")
    command = [support.CONDNET, "analyze", square(), "late.dump", "--csv", "k.csv"]
    with subprocess.Popen(command, stderr=writing, env=support.environment()) as process:
        os.close(writing)
        while process.poll() is None and not (Path("k.csv").exists() and support.read_csv("k.csv")):
            time.sleep(0.05)
        time.sleep(1.1)  # work shorter than a second shows none
        square("late.dump", step=1)
    shown = os.read(reading, 1000)
    os.close(reading)
    assert process.returncode == 0
    assert (b"2 frames" in shown) if terminal else shown == b""


def test_a_long_message_is_one_write():
    ours, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
    with ours, theirs:
        words = [support.CONDNET, "analyze", "long" * 50]
        assert subprocess.run(words, stderr=theirs, env=support.environment(None)).returncode == 1
        first = ours.recv(10000).decode()
    assert first.startswith("condnet: error: ") and "long" * 50 in first and first.endswith("\n")


def test_an_output_goes_through_a_link_and_a_pipe():
    words = ("generate", "dense", "--n", 20, "-o")
    Path("link.dump").symlink_to("target")
    os.mkfifo("pipe.dump")
    pipe = os.open("pipe.dump", os.O_RDONLY | os.O_NONBLOCK)
    for name in ("plain.dump", "link.dump", "pipe.dump"):
        support.condnet(*words, name)
    assert os.read(pipe, 60000) == Path("target").read_bytes() == Path("plain.dump").read_bytes()
    os.close(pipe)
    assert Path("link.dump").is_symlink() and Path("pipe.dump").is_fifo()
