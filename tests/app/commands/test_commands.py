"""The freshshelf command."""

import json
import os
import pty
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from app.cli import main
from app.examples import example_problem
from tests.support.problems import item, slow, small
from tests.support.processes import ROOT


@pytest.fixture
def run(tmp_path, capfd):
    def command(content, *flags, name="problem.json"):
        (tmp_path / name).write_text(content if isinstance(content, str) else json.dumps(content))
        return main(["solve", str(tmp_path / name), *flags]), *capfd.readouterr()

    return command


def test_a_table_for_people(run):
    status, table, _ = run(example_problem("produce-department"))
    assert status == 0
    assert all(
        part in table for part in ("Strawberries (400 g)", "proven optimal", "Dropped Fennel")
    )


def test_a_name_cannot_drive_the_terminal(run):
    assert "\x1b" not in run({"items": [item("a\x1b[2Jb")], "shelf_width": 1})[1]


def test_flags_override_the_file_and_every_format_matches_the_service(run, client):
    flags = "--shelf-width", "2", "--algorithm", "gh3", "--format"
    asked = small(shelf_width=2, algorithm="gh3")
    expected = client.post("/solve", json=asked).json()
    assert json.loads(run(small(), *flags, "json")[1])["items"] == expected["items"]
    assert run(small(), *flags, "svg")[1] == client.post("/solve?format=svg", json=asked).text


def test_json_lines_give_one_result_each(run):
    lines = [json.dumps(small(id="north")), "{broken", "", json.dumps(small(shelf_width=0.1))]
    status, output, errors = run("\n".join(lines), "--seed", "4", name="stores.jsonl")
    north, broken, narrow = map(json.loads, output.splitlines())
    assert (north["id"], north["result"]["seed"]) == ("north", 4)
    assert (broken["id"], broken["error"]["code"]) == ("line-2", "malformed_json")
    assert (narrow["id"], narrow["error"]["code"]) == ("line-4", "infeasible")
    assert (status, "2 of 3" in errors) == (1, True)


def test_json_lines_are_not_written_into_a_workbook(run, tmp_path):
    status, _, errors = run(json.dumps(small()), "-o", str(tmp_path / "a.xlsx"), name="a.jsonl")
    assert (status, "only JSON Lines" in errors) == (1, True)


def test_a_shelf_width_overrides_the_shelves_of_a_line(run):
    line = json.dumps({"items": [item("a")], "shelves": [{"id": "top", "width": 9}]})
    output = run(line, "--shelf-width", "2", name="stores.jsonl")[1]
    assert json.loads(output)["result"]["space_available"] == 2


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="Needs a device that is full.")
@pytest.mark.parametrize("name", ["problem.json", "stores.jsonl"])
def test_a_full_disk_is_named(run, name):
    status, _, errors = run(small(), "-o", "/dev/full", name=name)
    assert (status, "Cannot write /dev/full: No space" in errors) == (1, True)


def test_a_preview_of_several_stores_names_a_missing_column(tmp_path, capfd):
    (file := tmp_path / "a.csv").write_text("store,date,id\nn,2025-03-03,a\ns,2025-03-03,a\n")
    assert main(["preview", str(file), "--table", "history"]) == 1
    assert "quantity" in capfd.readouterr().err
    file.write_text("store,date,id,quantity\nn,2025-03-03,a,1\ns,2025-03-03,a,2\n")
    assert main(["preview", str(file), "--table", "history"]) == 0


def test_a_bad_problem_is_one_line_and_no_traceback(run):
    assert run(small(shelf_width=-1))[::2] == (
        1,
        "freshshelf: shelf_width must be at least 1e-09, but is -1.\n",
    )


@pytest.mark.parametrize(
    ("arguments", "settings", "words"),
    [
        (["solve", "no-such.json"], {}, "Cannot read no-such.json"),
        (["serve", "--host", "0.0.0.0"], {}, "Set FRESHSHELF_API_KEYS"),
        (["serve"], {"MAX_ITEMS": "many"}, "FRESHSHELF_MAX_ITEMS"),
        (["worker"], {"DATABASE_URL": "mysql://a:secret@127.0.0.1/b"}, "must be sqlite"),
        (["worker"], {"DATABASE_URL": "postgres://a:secret@127.0.0.1:1,[::1]/b"}, "several hosts"),
        (["worker"], {"DATABASE_URL": "postgres://a:secret@127.0.0.1,[::1]:1/b"}, "several hosts"),
        (["serve"], {"DATABASE_URL": "sqlite:///~/jobs.sqlite"}, "Write the full path"),
    ],
)
def test_a_command_that_cannot_start_says_why(arguments, settings, words, monkeypatch, capsys):
    for name, value in settings.items():
        monkeypatch.setenv(f"FRESHSHELF_{name}", value)
    assert main(arguments) == 1
    errors = capsys.readouterr().err
    assert (words in errors, "secret" in errors) == (True, False)


def test_a_later_start_does_not_compile(server):
    assert "Compiling" not in server.output


def test_a_terminal_gets_a_progress_bar_and_ctrl_c_keeps_the_plan(compiled, tmp_path):
    (tmp_path / "slow.json").write_text(json.dumps(slow(60)))
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "app", "solve", tmp_path / "slow.json", "--format", "json"]
    environment = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(
        command, cwd=ROOT, stdout=subprocess.PIPE, stderr=terminal, env=environment
    ) as process:
        os.close(terminal)
        shown = b""
        while b"gap" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        assert json.load(process.stdout)["stop_reason"] == "cancelled"
    os.close(screen)


def test_the_example_client(server):
    command = [sys.executable, ROOT / "examples" / "client.py", server.url]
    environment = os.environ | {"NO_PROXY": "127.0.0.1"}
    lines = subprocess.check_output(command, text=True, env=environment).splitlines()
    assert (lines[0][:8], lines[1], len(lines)) == ("optimal:", "store-1: infeasible", 4)


def test_an_earlier_file_keeps_its_link_and_its_permissions(tmp_path):
    (problem := tmp_path / "problem.json").write_text(json.dumps(example_problem("paper-item")))
    (plan := tmp_path / "plan.json").touch(0o600)
    (link := tmp_path / "latest.json").symlink_to(plan)
    assert main(["solve", str(problem), "-o", str(link)]) == 0
    assert json.loads(plan.read_text())["status"] == "optimal"
    assert (link.is_symlink(), plan.stat().st_mode & 0o777) == (True, 0o600)
    assert len(list(tmp_path.iterdir())) == 3
