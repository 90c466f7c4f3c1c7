"""The stages that every job shares, from a fused drawing to a finished sheet."""

from collections.abc import Iterable
from pathlib import Path

from plotkit.drawing import Drawing, count_points
from plotkit.errors import InputError, Key, blame_key, say
from plotkit.files.inputs import Inputs
from plotkit.files.names import expand_home
from plotkit.limits import check_size
from plotkit.machines.gcode import load_dialect
from plotkit.machines.profiles import PROFILES, Size
from plotkit.optimize.optimizer import Optimizer, merge_by_pen
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.output import Output
from plotkit.recipe.schema.parsing import measure_paper
from plotkit.recipe.schema.recipe import Recipe, SvgSettings
from plotkit.recipe.schema.setup import Setup
from plotkit.recipe.setups import choose_setup, complete_keys, save_setup
from plotkit.sheet.destination import Destination
from plotkit.sheet.export import Sheet
from plotkit.sheet.finish import finish_drawing
from plotkit.sheet.finish.gangs import arrange_gang, lay_out_gang
from plotkit.sheet.finish.paper import add_guide_marks, turn_for_loading
from plotkit.sheet.finish.tiles import LEAST_BORDER, count_most_tiles, cut_into_tiles, draw_plan
from plotkit.sheet.machine import Machine

Settings = Recipe | SvgSettings


def make_optimizer(settings: Settings) -> Optimizer:
    """Make an optimiser. It ignores the format, so an SVG and its G-code have one route."""
    return Optimizer(settings.optimize, settings.plotter.profile, int(settings.seed))


def check_paper(output: Output, size: Size) -> None:
    """Refuse a sheet that cannot be cut into its tiles, or does not fit its gang's paper."""
    if output.tile:
        count_most_tiles(size, output.tile)
    if output.gang:
        lay_out_gang(size, output.gang)


def check_gang(pieces: list[Recipe]) -> None:
    """Refuse a stored gang whose pieces no longer fit, because an option has changed a size."""
    paper, size = pieces[0].output.gang, pieces[0].page.dimensions
    if not paper or lay_out_gang(size, paper).places < len(pieces):
        raise InputError(
            f"its {len(pieces)} pieces no longer fit on one sheet. Render their recipe instead."
        )


def make_machine(raw: RawRecipe, settings: Settings, formats: Iterable[str]) -> Machine:
    # An SVG's recipe is taken as it was stored, unless the command line has changed it.
    is_stored = isinstance(settings, Recipe) and raw.source.lower().endswith(".svg")
    plotter, output = settings.plotter, settings.output
    with raw.blame(), blame_key("plotter"):
        setup = choose_setup(plotter)
    if setup:
        plotter, gcode = complete_keys(plotter, output.gcode, setup)
        output = output.model_copy(update={"gcode": gcode})
    return Machine(
        plotter,
        output,
        frozenset(formats),
        raw.inputs,
        raw.untrusted,
        is_stored and not raw.fixed,
        setup,
    )


def save_machine(name: str, raw: RawRecipe) -> Path:
    """Save a machine's keys, unless it could not draw with them."""
    if name in PROFILES and "model" not in raw.data.get("plotter", {}):
        raw = raw.set("plotter.model", name)
    if config := raw.data.get("gcode", {}).get("config"):
        raw = raw.set("gcode.config", str(Path(expand_home(str(config))).absolute()))
    setup = raw.validate_as(Setup)
    if setup.plotter.model == "grbl" or setup.gcode.model_fields_set:
        dialect = load_dialect(setup.gcode, setup.plotter, Inputs().read_content)
        with raw.blame(), blame_key("gcode"):
            dialect.check()
    return save_setup(name, setup)


def plan_files(
    target: Destination,
    machine: Machine,
    size: Size,
    pens: Iterable[str],
    *,
    one_tile: bool = False,
) -> list[Path]:
    """List the files that may be written, and refuse settings with which none could be."""
    output = machine.output
    other_paper = output.tile.size if output.tile else output.gang
    for format in sorted(target.formats):
        machine.check_settings(format, measure_paper(other_paper) if other_paper else size)
    split_by = list(pens) if output.split else []
    if one_tile or not output.tile:
        return list(target.list_files(split_by))
    tiles = (target.name_tile(number + 1) for number in range(count_most_tiles(size, output.tile)))
    parts = (path for tile in tiles for path in tile.list_files(split_by))
    return [*target.name_overview().list_files(), *parts, *target.name_plan().list_files()]


def make_sheet(fused: Drawing, settings: Settings, machine: Machine) -> Sheet:
    """Route and finish a drawing on its own paper, and on any tiles."""
    output, margin = settings.output, settings.page.margin
    drawing = make_optimizer(settings).merge_pens(fused) if output.merge_pens else fused
    if not output.tile:
        return Sheet(_route_and_finish(drawing, settings, machine, margin), machine)
    poster = cut_into_tiles(drawing, output.tile)
    if output.tile.border < LEAST_BORDER:
        drawing = drawing.add_warnings(
            say(
                "a border under {} mm has no room for the tiles' marks or labels. Widen {} to "
                "get them.",
                LEAST_BORDER,
                Key("output.tile.border", typed="--tile-border"),
            )
        )
    pages = (turn_for_loading(x, output.tile.size, machine.profile) for x in poster.tiles.values())
    tiles = tuple(_route_and_finish(page, settings, machine, output.tile.border) for page in pages)
    whole = _route_and_finish(drawing, settings, machine, margin)
    grid = poster.grid
    windows = tuple(
        (*grid.find_corner(x, y).tolist(), *grid.window.tolist()) for y, x in poster.tiles
    )
    plan = draw_plan(drawing, poster)
    return Sheet(whole, machine, tiles=tiles, plan=plan, windows=windows)


def make_ganged_sheet(
    fused: list[Drawing], settings: Settings, machine: Machine, *, repeat: bool
) -> Sheet:
    """Lay pieces on larger paper, then route and finish it. `repeat` fills it with one piece."""
    paper = str(settings.output.gang)
    layout = lay_out_gang(fused[0].size, paper)
    pieces = fused * layout.places if repeat else fused
    check_size(sum(count_points(piece.layers) for piece in pieces))
    drawing = merge_by_pen(arrange_gang(pieces, layout))
    if len(marks := layout.draw_cut_marks(machine.find_unreached_edge(layout.paper))):
        drawing = add_guide_marks(drawing, "cut marks", marks)
    margin = min(settings.page.margin, float(layout.spare.max()))
    if margin < LEAST_BORDER:
        margin = settings.page.margin
        if settings.output.registration:
            drawing = drawing.add_warnings(
                "the registration marks fall in the corner pieces' margins, since the sheet has "
                "no spare edge. Use larger paper to keep them off."
            )
    drawing = turn_for_loading(drawing, paper, machine.profile)
    return Sheet(_route_and_finish(drawing, settings, machine, margin), machine)


def _route_and_finish(
    drawing: Drawing, settings: Settings, machine: Machine, margin: float
) -> Drawing:
    return finish_drawing(make_optimizer(settings).route_drawing(drawing), machine, margin)
