"""The finished sheet, and the files that are made from it. This work is done in a worker."""

import io
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from plotkit.errors import InputError, get_message
from plotkit.preview.editing.controls import edit_recipe
from plotkit.preview.editing.source import Source, check_job_size
from plotkit.preview.editing.text import Edit
from plotkit.preview.wire import pack_drawing, pack_reply, word_message, word_messages
from plotkit.recipe.fields import Edition
from plotkit.recipe.schema.values import Moment, Stretch
from plotkit.recipe.sweep import Sweep, read_sweep
from plotkit.sheet.batch.plan import list_sheet_recipes, plan_batch
from plotkit.sheet.batch.records import Ledger
from plotkit.sheet.destination import make_safe_name, name_sheet, resolve_destination
from plotkit.sheet.export import Sheet
from plotkit.sheet.finish.remainder import cut_remainder
from plotkit.sheet.job import Job
from plotkit.sheet.plotting.session import Order

#: The last sheet is kept, by its recipe and inputs, so that a second download need not draw it.
_drawn: dict[str, Sheet] = {}
_MOST_FAULTS = 10


@dataclass(frozen=True)
class Download:
    name: str
    content: bytes
    remarks: list[dict[str, Any]]


def draw_plot(source: Source) -> bytes:
    """Draw the sheet as it will be plotted, with its route, its times and its messages."""
    sheet = _draw_sheet(_make_job_on_paper(source))
    refusals = _foresee_refusal(sheet)
    header = {
        "warnings": word_messages(dict.fromkeys([*sheet.warnings, *refusals])),
        "refusals": word_messages(refusals),
        "notes": word_messages(sheet.notes),
        "advice": word_messages(sheet.advice),
        "tiles": len(sheet.tiles),
        "seams": sheet.windows,
    }
    return pack_drawing(header, sheet.drawing, sheet)


def prepare_order(source: Source) -> Order:
    """Draw the sheet for the plotter."""
    return Order.of(_draw_sheet(_make_job_on_paper(source)), source.name)


def _foresee_refusal(sheet: Sheet) -> list[str]:
    """Give the reason why an export would be refused, so that it shows beside the picture."""
    try:
        sheet.check(resolve_destination(None, "sheet", sheet.plotter.output, ()))
    except InputError as refusal:
        return [get_message(refusal)]
    return []


def check_edition(source: Source) -> dict[str, Any]:
    """List the faults that would stop an edition's export, each with the place of its sheet."""
    try:
        faults = _list_sweep_faults(read_sweep(source.read_raw()))
    except InputError as refusal:
        faults = [{"message": word_message(get_message(refusal))}]
    return {"faults": faults[:_MOST_FAULTS], "more": len(faults) > _MOST_FAULTS}


def _list_sweep_faults(sweep: Sweep) -> list[dict[str, Any]]:
    """List the first sheets that have a fault. Raise a fault that belongs to no single sheet."""
    # The usual fault is a letter that the font lacks, so first try the sheets with new letters.
    if faults := list(islice(_find_faults(sweep, only_new_letters=True), _MOST_FAULTS + 1)):
        return faults
    try:
        with TemporaryDirectory(prefix="plotkit-") as folder:
            plan_batch([sweep], Ledger(Path(folder), force=True))
    except InputError:
        faults = list(islice(_find_faults(sweep, only_new_letters=False), _MOST_FAULTS + 1))
        if not faults:
            raise
    return faults


def _find_faults(sweep: Sweep, *, only_new_letters: bool) -> Iterator[dict[str, Any]]:
    drawn: set[str] = set()
    for place, raw in enumerate(sweep):
        letters = set("".join(str(cell or "") for cell in raw.edition.words.values()))
        if only_new_letters and letters <= drawn:
            continue
        try:
            Job(raw)
            drawn |= letters
        except InputError as error:
            yield {"sheet": place, "message": word_message(get_message(error))}


def estimate_time(source: Source, edits: list[Edit], with_ink: bool) -> bytes:
    """Give the plot time that the sheet would have after the edits. In a gang, time one piece."""
    source, _ = edit_recipe(source, edits)
    raw = source.read_shown_sheet()
    output = {key: x for key, x in raw.data.get("output", {}).items() if key != "gang"}
    sheet = check_job_size(Job(replace(raw, data=raw.data | {"output": output}))).draw()
    header = {"seconds": sheet.stats.seconds}
    return pack_drawing(header, sheet.drawing) if with_ink else pack_reply(header)


def _make_job_on_paper(source: Source) -> Job:
    """Make the job for the chosen sheet, or in a ganged edition, for the gang that holds it."""
    job = source.make_job()
    if not job.recipe.output.gang or job.raw.edition == Edition():
        return job
    sweep = read_sweep(source.read_raw())
    wanted = job.raw.edition.index
    gangs = list_sheet_recipes([sweep])
    return next(
        Job(x) for x in gangs if any(y.edition.index == wanted for y in (x, *(x.others or ())))
    )


def export_all(source: Source, scratch: Path) -> Download:
    """Give what `plotkit render` would write. An edition is assembled in the `scratch` folder."""
    sweep = read_sweep(source.read_raw())
    if sweep.is_swept:
        return _export_edition(sweep, scratch)
    job = source.make_job()
    return _export_sheet(job, name_sheet(job.recipe, job.raw), lambda sheet: sheet)


def export_rest(source: Source, layer: int, seconds: float) -> Download:
    """Give what is left to plot after so many seconds of one layer."""

    def take_rest(sheet: Sheet) -> Sheet:
        if sheet.tiles:
            raise InputError("a poster is plotted tile by tile. Use `plotkit resume` on that tile.")
        wanted = Stretch(Moment(seconds=seconds), layer=str(layer + 1))
        drawing = cut_remainder(sheet.drawing, wanted, sheet.plotter.profile)
        return replace(sheet, drawing=drawing, embedded=None)

    job = _make_job_on_paper(source)
    return _export_sheet(job, f"{name_sheet(job.recipe, job.raw)}-rest", take_rest)


def _draw_sheet(job: Job) -> Sheet:
    identity = f"{job.embedded.to_element().text}{job.recipe.model_dump_json()}{job.setup_text}"
    if identity not in _drawn:
        _drawn.clear()
        _drawn[identity] = job.draw()
    return _drawn[identity]


def _export_sheet(job: Job, name: str, part_of: Callable[[Sheet], Sheet]) -> Download:
    target = resolve_destination(None, name, job.recipe.output, ())
    sheet = part_of(_draw_sheet(job))
    files, warnings = sheet.encode_files(target)
    remarks = [*warnings, *sheet.list_setup_notes(target)]
    return _bundle_files(name, {path.name: content for path, content in files.items()}, remarks)


def _export_edition(sweep: Sweep, folder: Path) -> Download:
    from plotkit.sheet.batch.run import run_batch  # It brings joblib, which is slow to load.

    entries = run_batch(plan_batch([sweep], Ledger(folder, force=True)), {}, 1, lambda: None)
    if failed := next((entry for entry in entries if "error" in entry), None):
        raise InputError(f"{failed['name']} failed: {failed['error']}")
    paths = (path for path in sorted(folder.rglob("*")) if path.is_file())
    files = {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}
    files = {name: content for name, content in files.items() if not name.startswith(".")}
    remarks = (remark for entry in entries for remark in (*entry["warnings"], *entry["notes"]))
    return _bundle_files(
        make_safe_name(sweep.base.stem), files, [*sweep.table.warnings, *dict.fromkeys(remarks)]
    )


def _bundle_files(name: str, files: dict[str, bytes], remarks: list[str]) -> Download:
    """Offer a single file as it is, and several as a ZIP archive."""
    if len(files) == 1:
        return Download(*files.popitem(), word_messages(remarks))
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for file, content in files.items():
            archive.writestr(file, content)
    return Download(f"{name}.zip", buffer.getvalue(), word_messages(remarks))
