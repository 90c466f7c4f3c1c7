"""The routes behind the page. They are private to it, and may change in any release.

`_Api` has the routes that draw or change a recipe. `_list_keeping_routes` has those that keep the
user's work: designs, their unsaved states and their stars.
"""

import json
from collections.abc import AsyncIterator, Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

from pydantic import BaseModel
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import JSONResponse, Response, StreamingResponse
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles
from watchfiles import awatch

from plotkit.errors import PlotkitError
from plotkit.files.inputs import compute_digest
from plotkit.geometry.kernels import COMPILING
from plotkit.preview import drafting, exporting
from plotkit.preview.editing.designs import DesignState
from plotkit.preview.editing.lists import show_table
from plotkit.preview.editing.new_layers import NEW_LAYERS
from plotkit.preview.editing.source import Source
from plotkit.preview.editing.store import Shelf
from plotkit.preview.editing.studio import Studio
from plotkit.preview.editing.text import Edit
from plotkit.preview.editing.variations import Star, changes_with_seed, list_sheets, make_sweep
from plotkit.preview.plotting import Desk
from plotkit.preview.requests import (
    M,
    SameMachineOnly,
    read_body,
    read_content,
    read_design_name,
    read_source,
    run_alone,
    run_aside,
)
from plotkit.preview.sitters import Scout, draw_matte
from plotkit.preview.wire import describe_error, pack_reply, word_message
from plotkit.preview.workers import AbandonedError, Pool, Spare
from plotkit.process import count_cores
from plotkit.recipe.examples import SHOWCASE, list_examples
from plotkit.recipe.schema.description import describe_section
from plotkit.recipe.schema.layers import KINDS
from plotkit.recipe.schema.parsing import PAPERS
from plotkit.recipe.schema.recipe import Recipe
from plotkit.sheet.plotting.session import Order

T = TypeVar("T")
_BYTES = "application/octet-stream"
# The page offers these machines. A recipe may also name a profile of the user's own.
_MACHINES = {
    "gcode": ["grbl-servo", "z-axis", "marlin", "marlin-z"],
    "hpgl": [
        "hp7475a",
        "hp7440a",
        "hp7550",
        "designmate",
        "artisan",
        "dmp_161",
        "dxy",
        "sketchmate",
    ],
}


class _Body(BaseModel):
    text: str
    edits: list[Edit] = []
    #: Which sheet of an edition, from 0.
    sheet: int | None = None


class _Drafting(_Body):
    mend: bool = False


class _Exploring(_Body):
    #: The seed to try. Without one, the picture is the variation with the number below.
    seed: int | None = None
    variation: int = 0


class _Timing(_Body):
    ink: bool = False


class _Starting(BaseModel):
    kind: str
    given: str = ""
    #: For a list, this says how to read it.
    choice: dict[str, Any] = {}


class _Exporting(_Body):
    #: To export the rest of a plot, these give the layer and how long it has been plotting.
    layer: int | None = None
    seconds: float = 0


class _Named(BaseModel):
    name: str


class _Photo(_Named):
    large: bool = False


class _Matting(_Body):
    layer: int


class _Shown(_Named):
    text: str
    seed: int = 0


class _Adding(BaseModel):
    text: str
    kind: str
    file: str | None = None
    chosen: str = ""
    choice: dict[str, Any] = {}


class _Keeping(DesignState):
    #: Whether the text is the same as its file or example. If so, it needs no record.
    is_clean: bool = False
    #: The key and the time of a record that this one takes over from.
    replaces: tuple[str, float] | None = None


class _Design(BaseModel):
    name: str = ""
    #: Unsaved or removed work goes by the key of its record.
    key: str | None = None
    to: str = ""


class _Starring(BaseModel):
    text: str = ""
    stars: list[Star] = []


def create_app(
    studio: Studio,
    desk: Desk,
    port: int,
    stopping: Callable[[], bool],
    compiling: Callable[[], bool],
) -> Starlette:
    api = _Api(studio, compiling)
    routes = [
        Route("/api/start", api.describe_start),
        Route("/api/waiting", api.describe_wait),
        *_list_keeping_routes(studio, stopping),
        *desk.list_routes(api.prepare_order),
        *(
            Route(f"/api/{path}", handler, methods=["POST"])
            for path, handler in {
                "example/{name}": api.open_example,
                "draft": api.draw_draft,
                "thumbnail": api.draw_thumbnail,
                "picture": api.shrink_photo,
                "matte": api.draw_matte,
                "plot": api.draw_plot,
                "export": api.export_files,
                "file": api.add_file,
                "add": api.add_layer,
                "new": api.start_sheet,
                "time": api.estimate_time,
                "explore": api.draw_choice,
                "design-picture": api.draw_design,
                "table": api.show_table,
                "check": api.check_edition,
            }.items()
        ),
        Mount("/", _Page(directory=Path(__file__).with_name("static"), html=True)),
    ]
    return Starlette(
        routes=routes,
        middleware=[Middleware(SameMachineOnly, port=port, folder=studio.folder_key)],
        exception_handlers={
            PlotkitError: _answer_error,
            HTTPException: _answer_error,
            AbandonedError: lambda *_: Response(status_code=204),
        },
    )


class _Page(StaticFiles):
    def file_response(self, full_path: Any, *args: Any, **kwargs: Any) -> Response:
        response = super().file_response(full_path, *args, **kwargs)
        if str(full_path).endswith(".js"):  # Windows' registry may call scripts plain text.
            response.headers["content-type"] = "text/javascript; charset=utf-8"
        return response


def _answer_error(_: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return JSONResponse({"error": error.detail}, error.status_code)
    return Response(json.dumps(describe_error(error)), 422, media_type="application/json")


async def _run_in_pool(pool: Pool, request: Request, work: Callable[[], T]) -> T:
    """Do the work until the page hangs up, which is all that `receive` reports after the body."""
    return await pool.run(work, request.receive)


async def _answer_from_pool(pool: Pool, request: Request, work: Callable[[], bytes]) -> Response:
    return Response(await _run_in_pool(pool, request, work), media_type=_BYTES)


class _Api:
    """The handlers. Each kind of job has its own pool, so that a long one holds up no draft."""

    def __init__(self, studio: Studio, compiling: Callable[[], bool]) -> None:
        self._studio, self._compiling = studio, compiling
        spare = Spare()
        self._drafts = Pool(spare, grace=0.05)
        self._plots = Pool(spare, grace=1)
        self._checks = Pool(spare, grace=1)
        self._exports = Pool(spare, grace=0)
        self._pictures = Pool(spare, grace=0.3, size=min(3, count_cores()))
        self._mattes = Pool(spare, grace=3)
        self._scout = Scout()

    async def _prepare_source(self, request: Request, body: _Body) -> Source:
        """Give a request's recipe once it is ready for a worker."""
        source = read_source(self._studio, request, body.text, body.edits, sheet=body.sheet)
        await self._scout.look_ahead(source, body.edits)
        return source

    async def describe_wait(self, _: Request) -> Response:
        compiling = COMPILING if self._compiling() else None
        looking = await run_aside(self._scout.describe_wait)
        return JSONResponse({"compiling": compiling, "looking": looking})

    async def describe_start(self, _: Request) -> Response:
        return JSONResponse(
            {
                "given": self._studio.given,
                "folder": self._studio.folder_key,
                "schema": describe_section(Recipe),
                "kinds": list(KINDS),
                "examples": list_examples(),
                "new": list(NEW_LAYERS),
                "machines": _MACHINES,
                "papers": PAPERS,
                "showcase": SHOWCASE,
            }
        )

    async def open_example(self, request: Request) -> Response:
        name = request.path_params["name"]
        text = await run_alone(self._studio, lambda: self._studio.open_example(name))
        return JSONResponse({"text": text, "name": self._studio.designs.name_new(name)})

    async def draw_draft(self, request: Request) -> Response:
        body = await read_body(request, _Drafting)
        source = await self._prepare_source(request, body)
        work = partial(drafting.edit_and_draw, source, body.edits, body.mend)
        packed, inputs = await _run_in_pool(self._drafts, request, work)
        self._studio.watch_inputs(source.name, inputs)
        return Response(packed, media_type=_BYTES)

    async def draw_thumbnail(self, request: Request) -> Response:
        body = await read_body(request, _Drafting)
        source = await self._prepare_source(request, body)
        work = partial(drafting.draw_thumbnail, source, body.edits)
        return await _answer_from_pool(self._pictures, request, work)

    async def draw_choice(self, request: Request) -> Response:
        body = await read_body(request, _Exploring)
        source = await self._prepare_source(request, body)
        work = partial(drafting.draw_variation, source, body.variation)
        if body.seed is not None:
            work = partial(drafting.draw_seed, source, body.seed)
        return await _answer_from_pool(self._pictures, request, work)

    async def draw_design(self, request: Request) -> Response:
        body = await read_body(request, _Shown)
        source = self._studio.make_source(body.text, name=body.name, seed=body.seed)
        await self._scout.look_ahead(source, [])
        work = partial(drafting.draw_design, source, Shelf(self._studio.folder, "pictures"))
        return JSONResponse({"url": await _run_in_pool(self._pictures, request, work)})

    async def show_table(self, request: Request) -> Response:
        body = await read_body(request, _Adding)
        source = read_source(self._studio, request, body.text, body.file)
        return JSONResponse(
            await run_aside(lambda: word_table(source, str(body.file), body.choice))
        )

    async def shrink_photo(self, request: Request) -> Response:
        body = await read_body(request, _Photo)
        source = read_source(self._studio, request, body.name)
        work = partial(drafting.shrink_photo, source, body.name, body.large)
        return JSONResponse(await _run_in_pool(self._pictures, request, work))

    async def draw_matte(self, request: Request) -> Response:
        body = await read_body(request, _Matting)
        source = await self._prepare_source(request, body)
        work = partial(draw_matte, source, body.layer, body.edits)
        return JSONResponse(await _run_in_pool(self._mattes, request, work))

    async def draw_plot(self, request: Request) -> Response:
        source = await self._prepare_source(request, await read_body(request, _Body))
        work = partial(exporting.draw_plot, source)
        return await _answer_from_pool(self._plots, request, work)

    async def prepare_order(self, request: Request) -> Order:
        source = await self._prepare_source(request, await read_body(request, _Body))
        return await _run_in_pool(self._exports, request, partial(exporting.prepare_order, source))

    async def check_edition(self, request: Request) -> Response:
        source = await self._prepare_source(request, await read_body(request, _Body))
        work = partial(exporting.check_edition, source)
        return JSONResponse(await _run_in_pool(self._checks, request, work))

    async def export_files(self, request: Request) -> Response:
        body = await read_body(request, _Exporting)
        source = await self._prepare_source(request, body)
        with TemporaryDirectory(prefix="plotkit-", ignore_cleanup_errors=True) as scratch:
            work = partial(exporting.export_all, source, Path(scratch))
            if body.layer is not None:
                work = partial(exporting.export_rest, source, body.layer, body.seconds)
            download = await _run_in_pool(self._exports, request, work)
        header = {"name": download.name, "remarks": download.remarks}
        return Response(pack_reply(header, download.content), media_type=_BYTES)

    async def add_file(self, request: Request) -> Response:
        content = await read_content(request, 60)
        name = request.query_params.get("name", "file")
        return JSONResponse(
            await run_alone(self._studio, lambda: self._studio.add_file(name, content))
        )

    async def add_layer(self, request: Request) -> Response:
        body = await read_body(request, _Adding)
        adding = body.text, body.kind, body.file, body.chosen, body.choice
        work = partial(self._studio.add_layer, *adding, name=read_design_name(request))
        return JSONResponse((await run_aside(work))._asdict())

    async def start_sheet(self, request: Request) -> Response:
        body = await read_body(request, _Starting)
        work = partial(self._studio.start_sheet, body.kind, body.given, body.choice)
        return JSONResponse((await run_aside(work))._asdict())

    async def estimate_time(self, request: Request) -> Response:
        body = await read_body(request, _Timing)
        source = await self._prepare_source(request, body)
        work = partial(exporting.estimate_time, source, body.edits, body.ink)
        return await _answer_from_pool(self._pictures, request, work)


def word_table(source: Source, file: str, choice: dict[str, Any]) -> dict[str, Any]:
    """Give a list's table, with its messages worded for the page."""
    shown = show_table(source, file, choice)
    if review := shown["review"]:
        review["trouble"] = review["trouble"] and word_message(review["trouble"])["text"]
        for note in review["notes"].values():
            note[1] = word_message(note[1])["text"]
    return shown


def _list_keeping_routes(studio: Studio, stopping: Callable[[], bool]) -> list[Route]:
    designs, stars = studio.designs, studio.stars

    def list_designs(_: _Design) -> object:
        saved, unsaved = designs.list_saved(), designs.list_unsaved()
        return {"saved": saved, "unsaved": unsaved, "removed": designs.list_removed()}

    def find(body: _Design) -> object:
        return {"work": body.key and designs.find_work(body.key), "text": designs.read(body.name)}

    def keep(body: _Keeping) -> object:
        work = DesignState(**body.model_dump())
        if body.is_clean:
            designs.forget(work.key, work.time)
        else:
            designs.keep(work)
        if body.replaces:
            designs.forget(*body.replaces)
        studio.note_equipment(work)
        return {"name": studio.suggest_name(work)}

    def save(work: DesignState) -> object:
        name, text = studio.save(work)
        if work.opened is None:
            stars.hand_over(work.name, name)
        return {"name": name, "text": text}

    def rename(body: _Design) -> object:
        name = designs.rename(body.name, body.to, body.key)
        stars.hand_over(body.name, name)
        return {"name": name}

    def remove(body: _Design) -> None:
        if body.key:
            designs.discard(body.key)
        else:
            designs.remove(body.name)

    def change_stars(change: Callable[[Star], None]) -> Callable[[_Starring], object]:
        return lambda body: [*map(change, body.stars)]

    def list_stars(source: Source, _: _Starring) -> object:
        sheets = list_sheets(source)
        return {
            "stars": stars.list_all(),
            "sheets": sheets and [sheet.model_dump() for sheet in sheets],
            "hasSeeds": any(map(changes_with_seed, source.read_recipe().layers)),
        }

    def route(path: str, model: type[M], action: Callable[[M], object]) -> Route:
        """Make a route whose action has the folder to itself."""

        async def answer(request: Request) -> Response:
            body = await read_body(request, model)
            return JSONResponse(await run_alone(studio, lambda: action(body)))

        return Route(f"/api/{path}", answer, methods=["POST"])

    def route_with_source(path: str, action: Callable[[Source, _Starring], object]) -> Route:
        """Make a route whose action only reads the recipe in the request."""

        async def answer(request: Request) -> Response:
            body = await read_body(request, _Starring)
            source = read_source(studio, request, body.text)
            return JSONResponse(await run_aside(lambda: action(source, body)))

        return Route(f"/api/{path}", answer, methods=["POST"])

    async def stream_changes(request: Request) -> Response:
        name = request.query_params.get("name", "")
        designs.locate(name)  # Refuse a name outside the folder before the stream starts.
        return StreamingResponse(
            _follow_file(studio, name, stopping), media_type="text/event-stream"
        )

    return [
        Route("/api/changes", stream_changes),
        route("designs/list", _Design, list_designs),
        route("designs/find", _Design, find),
        route("designs/name", _Design, lambda x: {"name": designs.name_new(x.name)}),
        route("designs/keep", _Keeping, keep),
        route("designs/save", DesignState, save),
        route("designs/rename", _Design, rename),
        route("designs/copy", _Design, lambda x: {"name": designs.copy(x.name)}),
        route("designs/remove", _Design, remove),
        route("designs/put-back", _Design, lambda x: designs.put_back(str(x.key))),
        route("stars/add", _Starring, change_stars(stars.add)),
        route("stars/remove", _Starring, change_stars(stars.remove)),
        route_with_source("stars/list", list_stars),
        route_with_source("stars/sweep", lambda source, body: make_sweep(source, body.stars)),
    ]


async def _follow_file(
    studio: Studio, name: str, stopping: Callable[[], bool]
) -> AsyncIterator[str]:
    """Send a design's text whenever its file, or one of its inputs, changes."""
    # The folder is watched, and not the file, since editors often save by replacing it.
    watching = awatch(
        studio.designs.locate(name).resolve().parent,
        watch_filter=None,
        recursive=False,
        step=20,
        rust_timeout=400,
        yield_on_timeout=True,
    )
    seen = None
    async for _ in watching:
        if stopping():
            return
        if (now := studio.read_stamps(name)) != seen:
            try:
                text = studio.designs.read(name)
            except PlotkitError:
                continue  # The file is in the middle of being saved.
            event, seen = {"text": text, "stamp": compute_digest(repr(now).encode())}, now
            yield f"data: {json.dumps(event)}\n\n"
