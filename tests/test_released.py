"""A program written against the release keeps working, and gets the same K."""

import json

import pytest
import released
from helpers import FROZEN, assert_close

from weightfn.cli import build_parser, main

RECORDED = json.loads((FROZEN / "v1" / "interface.json").read_text("utf-8"))
# Another machine's round-off, and a quicker route to the same integral, stay below this.
SAME = 5e-4
# The release's weight function rippled by this much at single points, which made small hot spots wrong.
CORRECTED = {("weight_function", 2): 0.07}


@pytest.mark.parametrize("name", RECORDED["signatures"])
def test_a_name_keeps_its_arguments(name):
    before, now = RECORDED["signatures"][name], released.signatures()[name]
    by_position = [argument for argument in before if argument[1]]
    assert now[: len(by_position)] == by_position
    assert {(name, default) for name, _, default in before} <= {(name, default) for name, _, default in now}
    assert [new for new in now if new not in before and new[2] == "required"] == []


def test_every_flag_and_choice_remains():
    assert set(RECORDED["flags"]) - set(released.flags(build_parser())) == set()


@pytest.mark.parametrize("name", released.CALLS)
def test_a_call_gives_what_it_gave(name):
    for index, (now, before) in enumerate(zip(released.call(name), RECORDED["calls"][name], strict=True)):
        assert_close(now, before, CORRECTED.get((name, index), SAME))


@pytest.mark.parametrize("line", released.COMMANDS, ids=lambda line: released.label(line)[:40])
def test_a_command_gives_what_it_gave(line, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    before, now = RECORDED["commands"][released.label(line)], released.command(main, line)
    assert now["columns"][: len(before["columns"])] == before["columns"]
    assert set(before["keys"]) <= set(now["keys"])
    assert_close(now["numbers"], before["numbers"], SAME)


def test_the_dataset_commands_still_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert all(released.command(main, line)["numbers"] == [True] for line in released.OTHER_COMMANDS)
