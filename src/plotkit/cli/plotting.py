"""The commands for the machine itself: machine and plot."""

from __future__ import annotations

import signal
import sys
import time
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from plotkit.cli import report
from plotkit.cli.help import Command
from plotkit.cli.options import (
    REFILL,
    SET,
    FileName,
    apply_overrides,
    combine_options,
    recipe_option,
)
from plotkit.cli.svgs import make_svg_job, open_svg
from plotkit.errors import InputError, make_printable, suggest
from plotkit.files.settings import list_machine_names
from plotkit.machines.profiles import PROFILES
from plotkit.process import stop_in_own_time
from plotkit.recipe import setups
from plotkit.recipe.loading import load_one_recipe
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.recipe import SvgSettings
from plotkit.recipe.schema.setup import Setup
from plotkit.recipe.stored import read_embedded

if TYPE_CHECKING:
    from plotkit.sheet.plotting.dialogue import Question
    from plotkit.sheet.plotting.session import Order, Session

_GCODE_KEYS = ("profile", "origin", "feed", "servo", "servo_up", "z_up", "z_down", "start", "end")
_PLOTTER_KEYS = ("bed_width", "bed_height", "draw_speed", "travel_speed")
_SETUP_KEYS = ("port", "baud", "pen_up", "pen_down", "quick_lift")
# Where there is no terminal, progress is printed once in so many seconds.
_SELDOM = 30


def _make_setup_option(key: str) -> Any:
    return recipe_option(key, "--" + key.split(".")[-1].replace("_", "-"), root=Setup)


@click.command(
    cls=Command,
    main="--plotter --bed-width --bed-height --profile --origin --port --pen-up --pen-down "
    "--remove",
)
@click.argument("name", required=False)
@recipe_option("plotter.model", "--plotter", root=Setup)
@combine_options(
    *(_make_setup_option(f"plotter.{key}") for key in _PLOTTER_KEYS),
    *(_make_setup_option(f"gcode.{key}") for key in _GCODE_KEYS),
    *map(_make_setup_option, _SETUP_KEYS),
)
@SET
@click.option("--remove", is_flag=True, help="Forget this machine.")
def machine(name: str | None, remove: bool) -> None:
    """Set your plotter up once, under a NAME of your choice.

    Estimates, budgets, bed checks, G-code and `plotkit plot` then use it. Give the name again to
    change some of its settings, or alone to make it the usual machine. With no name, this lists
    your machines. The value null takes a setting away.

    \b
    Examples:
      plotkit machine desk --plotter axidraw-se-a3 --pen-down 35
      plotkit machine big --plotter grbl --profile z-axis --z-up 5 --bed-width 594 --bed-height 841
      plotkit machine big --set plotter.cornering=0.02
      plotkit machine
    """
    if name is None:
        if remove or apply_overrides(RawRecipe({}, root=Setup)).data:
            raise InputError(
                "give the machine a name, as in `plotkit machine desk --plotter grbl`."
            )
        _list_machines()
    elif remove:
        setups.remove_setup(name := setups.read_machine_name(name))
        report.say(f"{name} is forgotten.")
    else:
        from plotkit.sheet.stages import save_machine

        name = setups.read_machine_name(name)
        old = setups.load_keys(name)
        new = apply_overrides(old)
        _check_change(name, old.data.get("plotter", {}), new.data)
        path = save_machine(name, new)
        report.say(f"{name} is now your usual machine. It is saved in {path}")


def _check_change(name: str, old: dict[str, Any], keys: dict[str, Any]) -> None:
    """Refuse a mistyped name, and a new model that would inherit the old one's bed or speeds."""
    names = list_machine_names()
    if names and not keys and name not in (*PROFILES, *names):
        raise InputError(
            f"there is no saved machine {name!r}. {suggest(name, names)} For a new one, say which "
            "model it is with --plotter."
        )
    if len(old) > 1 and old.get("model") not in (None, keys.get("plotter", {}).get("model")):
        raise InputError(
            f"{name} has the bed or speeds of a {old['model']}. Save the other model under a new "
            f"name, or first run `plotkit machine {name} --remove`."
        )


def _list_machines() -> None:
    if not (usual := setups.find_usual_name()):
        report.say("No machine is set up. For how, see `plotkit machine --help`.")
    for name in list_machine_names():
        click.secho(name + " (the usual one)" * (name == usual), bold=True)
        try:
            keys = setups.load_setup(name).model_dump(mode="json", exclude_unset=True)
        except InputError as error:
            report.warn([str(error)])
            continue
        for key, value in keys.items():
            inner = value if isinstance(value, dict) else {"": value}
            for own, x in inner.items() if key != "version" else ():
                click.echo(make_printable(f"  {key}{'.' * bool(own)}{own}: {x}"))


@click.command(cls=Command, main="--plotter --port --quick-lift --refill --restart --yes")
@click.argument("file", type=FileName())
@recipe_option("plotter.model", "--plotter", default="your usual machine")
@click.option("--port", help="The plotter's port, such as COM3.  [default: the one plugged in]")
@recipe_option("output.gcode.profile", "--profile")
@click.option(
    "--quick-lift/--no-quick-lift",
    default=None,
    help="For an AxiDraw: lift the pen only a little, and fast.  [default: offered for dots]",
)
@REFILL
@SET
@click.option("--restart", is_flag=True, help="Start from the beginning, even if it was stopped.")
@click.option("-y", "--yes", is_flag=True, help="Answer yes to every question, for scripts.")
def plot(file: Path, port: str | None, quick_lift: bool | None, restart: bool, yes: bool) -> None:
    """Plot a recipe or any SVG, on GRBL, an AxiDraw or a NextDraw.

    Nothing moves until you say so. Enter pauses, and Ctrl-C stops; both lift the pen. After a stop
    or a failure, the same command goes on from the last stroke that is known to be drawn.

    \b
    Examples:
      plotkit plot card.yaml
      plotkit plot drawing.svg --plotter axidraw-v3
      plotkit plot drawing.svg --plotter grbl --port /dev/ttyUSB0
    """
    order = _prepare_order(file, port, restart, yes)
    from plotkit.sheet.plotting.session import Session

    given = {"port": port, "quick_lift": quick_lift}
    changes = {key: value for key, value in given.items() if value is not None}
    # From here on, Ctrl-C must wait until the machine has stopped and the pen is up.
    stop_in_own_time()
    _attend(Session(order, not restart, **changes), yes)


def _prepare_order(file: Path, port: str | None, restart: bool, yes: bool) -> Order:
    is_svg = file.suffix.lower() == ".svg"
    content, raw, ours = b"", RawRecipe({}), False
    if is_svg:
        content, raw, ours = open_svg(file, keeps_machine=True)
    else:
        raw = apply_overrides(load_one_recipe(file))
    settings = raw.validate_as(SvgSettings) if is_svg else raw.validate()
    if getattr(settings, "sweep", None):
        raise InputError(f"{file} makes many sheets. Render it, and plot each of its SVGs.")
    setup = setups.choose_setup(settings.plotter)
    model = settings.plotter.model or (setup and setup.plotter.model)
    if port and not model:  # Only GRBL needs a port to be found.
        raw, model = raw.set("plotter.model", "grbl"), "grbl"
    if model == "grbl":
        raw = report.ask_for_trust(raw, settings.output.gcode, yes)
    from plotkit.sheet.plotting.record import find_bookmark
    from plotkit.sheet.plotting.session import Order

    source, seed = str(file.resolve()), None
    if is_svg:
        sheet = make_svg_job(content, raw, ours).prepare_to_plot(read_embedded(content, str(file)))
    else:
        from plotkit.sheet.job import Job

        old = None if restart else find_bookmark(source)
        if raw.wants_seed:  # A plot that goes on must be of the same picture.
            raw = raw.set("seed", old.seed) if old and old.seed is not None else raw.pick_seed()
            report.say(f"Seed: {(seed := int(raw.data['seed']))}")
        sheet = Job(raw).draw()
    order = Order.of(sheet, source, seed)
    report.warn(sheet.drawing.warnings)
    return order


def _attend(session: Session, yes: bool) -> None:
    """Show the plot and pass on the answers, until it ends."""
    signals = [getattr(signal, x) for x in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, x)]
    handlers = {number: signal.signal(number, signal.default_int_handler) for number in signals}
    terminal = _Terminal(session, yes)
    try:
        while session.thread.is_alive():
            terminal.update()
            time.sleep(0.05)
    except KeyboardInterrupt:
        pass
    except click.Abort:
        if not (sys.stdin and sys.stdin.isatty()):
            report.say("\nThere is nobody to answer. In a script, add --yes.")
    finally:
        for number in signals:
            signal.signal(number, signal.SIG_IGN)
        session.dialogue.stop()
        session.thread.join()
        for number, handler in handlers.items():
            signal.signal(number, handler)
        terminal.end_line()
    if session.trouble:
        raise session.trouble
    report.say("The plot is finished.")


class _Terminal:
    """Shows one plot in the terminal."""

    def __init__(self, session: Session, yes: bool) -> None:
        self._session, self._dialogue, self._yes = session, session.dialogue, yes
        self._is_live = sys.stderr.isatty()
        self._told, self._line, self._shown = 0, "", 0.0

    def update(self) -> None:
        question = self._dialogue.question
        for note in self._dialogue.notes[self._told :]:
            report.say(note)
            self._told += 1
        if question:
            self.end_line()
            self._dialogue.answer(question.number, self._ask(question))
        elif self._session.is_drawing:
            self._show_progress()
            if not self._yes and _is_enter_pressed():
                self._dialogue.pause()

    def end_line(self) -> None:
        if self._line and self._is_live:
            click.echo(err=True)
        self._line = ""

    def _ask(self, question: Question) -> int:
        text, is_choice = make_printable(question.text), question.choices[0] != "Yes"
        if is_choice and self._yes:
            ports = ", ".join(question.choices)
            raise InputError(f"there are several ports: {ports}. Name one with --port.")
        if is_choice:
            for number, choice in enumerate(question.choices, 1):
                report.say(f"  {number}. {choice}")
            numbers = click.IntRange(1, len(question.choices))
            return int(click.prompt(text, type=numbers, err=True)) - 1
        # Someone who has pressed the plotter's own pause button does not want it to run on.
        if self._yes:
            is_refused = self._dialogue.wants_pause
            report.say(f"{text} {'No' if is_refused else 'Yes'}.")
            return int(is_refused)
        return 0 if click.confirm(text, default=None, err=True) else 1

    def _show_progress(self) -> None:
        from plotkit.machines.stats import format_duration

        session = self._session
        if time.monotonic() - self._shown < (0.3 if self._is_live else _SELDOM) and self._line:
            return
        layers = session.order.drawing.layers
        name = make_printable(layers[min(session.layer, len(layers) - 1)].name)[:24]
        line = f"{session.share:4.0%}, about {format_duration(session.seconds_left)} left: {name}"
        if self._is_live:
            keys = "" if self._yes else "  (Enter pauses)"
            click.echo(f"\r{line}{keys}".ljust(len(self._line) + len(keys) + 1), nl=False, err=True)
        else:
            report.say(line)
        self._line, self._shown = line, time.monotonic()


def _is_enter_pressed() -> bool:
    if not (sys.stdin and sys.stdin.isatty()):
        return False
    if sys.platform == "win32":
        import msvcrt

        return msvcrt.kbhit() and msvcrt.getwch() == "\r"
    import select

    return bool(select.select([sys.stdin], [], [], 0)[0] and sys.stdin.readline())
