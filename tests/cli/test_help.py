import re

import click
import pytest

from plotkit.cli import plotkit as command_group
from plotkit.cli.help import MAIN, OTHER

COMMANDS = command_group.commands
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
def test_a_few_options_come_first_and_the_rest_have_a_section(run, name):
    listed = sections(run(name, "--help").out)
    assert next(iter(listed)) == MAIN
    assert 5 <= len(listed[MAIN]) <= 8
    assert set(listed[OTHER]) <= {"--seed", "--set", "--quiet", "--help"}
    assert max(map(len, listed.values())) <= 12


@pytest.mark.parametrize("name", COMMANDS)
def test_every_option_is_listed_once(run, name):
    listed = [flag for flags in sections(run(name, "--help").out).values() for flag in flags]
    options = [param for param in COMMANDS[name].params if isinstance(param, click.Option)]
    assert sorted(listed) == sorted(["--help", *(option.opts[-1] for option in options)])
