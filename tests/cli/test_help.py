import re

import click
import pytest

from plotkit.cli import plotkit as command_group
from plotkit.cli.help import MAIN, OTHER

COMMANDS = {x: command_group.get_command(None, x) for x in command_group.list_commands(None)}
PICTURES = ["photo", "engrave", "stipple", "curve", "chaos"]
LONG = [name for name, command in COMMANDS.items() if len(command.params) > 8]


def sections(text):
    """The first column of each titled list, by its title."""
    parts = re.split(r"(?m)^(\S.*):$", text)[1:]
    return {
        title: re.findall(r"(?m)^  (?:-\w, )?([-a-z]+)", body.split("\n\n")[0])
        for title, body in zip(parts[::2], parts[1::2], strict=True)
    }


def test_the_commands_start_with_photo_and_serve(run):
    listed = sections(run("--help").out)
    assert listed.pop("Options") == ["--version", "--help"]
    assert next(iter(listed.values())) == ["photo", "serve"]
    assert sorted(name for names in listed.values() for name in names) == sorted(COMMANDS)


@pytest.mark.parametrize("name", LONG)
def test_help_shows_a_dozen_options_at_most_and_points_to_the_rest(run, name):
    text = run(name, "--help").out
    listed = sections(text)
    assert list(listed) == [MAIN]
    assert 5 <= len(listed[MAIN]) <= 12
    assert len(text.splitlines()) <= 65
    assert text.splitlines()[-1].endswith(f"plotkit {name} --help-all")
    assert run(name, "-h").out == text


@pytest.mark.parametrize("name", LONG)
def test_help_all_starts_with_the_same_options_and_gives_the_rest_a_section(run, name):
    text = run(name, "--help-all").out
    listed = sections(text)
    assert next(iter(listed.items())) == (MAIN, sections(run(name, "--help").out)[MAIN])
    assert set(listed[OTHER]) <= {"--seed", "--set", "--quiet", "--help"}
    assert max(map(len, listed.values())) <= 12
    assert "--help-all" not in text


@pytest.mark.parametrize("name", COMMANDS)
def test_help_all_lists_every_option_once(run, name):
    listed = [flag for flags in sections(run(name, "--help-all").out).values() for flag in flags]
    options = [param for param in COMMANDS[name].params if isinstance(param, click.Option)]
    flags = ["--help", *(option.opts[-1] for option in options)]
    assert sorted([*listed, "--help-all"]) == sorted(flags)


@pytest.mark.parametrize("words", [[], *([name] for name in COMMANDS if name not in LONG)], ids=str)
def test_a_short_command_shows_everything_either_way(run, words):
    result = run(*words, "--help-all")
    assert (result.code, result.out) == (0, run(*words, "--help").out)


def test_a_long_description_is_whole_only_in_help_all(run):
    brief, full = (" ".join(run("curve", flag).out.split()) for flag in ("--help", "--help-all"))
    assert "How fine the curve is" in brief
    assert "the finest iteration to use" not in brief
    assert "the finest iteration to use" in full


def test_help_all_comes_before_any_other_option_is_checked(run, here):
    assert run("photo", "--set", "broken", "--help-all").code == 0
    assert not list(here.iterdir())


@pytest.mark.parametrize("name", PICTURES)
def test_a_picture_is_named_in_one_way_at_most(name):
    ways = [param for param in COMMANDS[name].params if param.opts[-1].strip("-") == "image"]
    assert len(ways) == (name != "chaos")
