"""The routes behind the page."""

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

from pydantic import BaseModel
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from plotkit.errors import PlotkitError
from plotkit.geometry.kernels import COMPILING
from plotkit.preview import drafting, exporting, keeping
from plotkit.preview import drafting as exploring
from plotkit.preview.editing.lists import show_table
from plotkit.preview.editing.new_layers import NEW_LAYERS
from plotkit.preview.editing.source import Source
from plotkit.preview.editing.store import Shelf
from plotkit.preview.editing.studio import Studio
from plotkit.preview.editing.text import Edit
from plotkit.preview.requests import (
    SameMachineOnly,
    capped_body,
    read_body,
    read_design,
    read_source,
    run_alone,
    run_aside,
)
from plotkit.preview.wire import describe_error, pack, word
from plotkit.preview.workers import AbandonedError, Pool, Spare
from plotkit.process import cores
from plotkit.recipe.examples import SHOWCASE, examples
from plotkit.recipe.schema.description import describe
from plotkit.recipe.schema.layers import KINDS
from plotkit.recipe.schema.parsing import PAPERS
from plotkit.recipe.schema.recipe import Recipe

# WAS web.listing:
# A list's table, with its messages worded for the page.


def word_table(source: Source, file: str, choice: dict[str, Any]) -> dict[str, Any]:
    shown = show_table(source, file, choice)
    if review := shown["review"]:
        review["trouble"] = review["trouble"] and word(review["trouble"])["text"]
        for note in review["notes"].values():
            note[1] = word(note[1])["text"]
    return shown


# WAS web.app:
# The routes behind the page. Other programs use them too, so they must keep working.

T = TypeVar("T")
_BYTES = "application/octet-stream"
# A recipe may also name a user's own.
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
    #: A seed to try, or else the number of a variation.
    seed: int | None = None
    variation: int = 0


class _Timing(_Body):
    ink: bool = False


class _Starting(BaseModel):
    kind: str
    given: str = ""
    #: For a list: how to read it.
    choice: dict[str, Any] = {}


class _Exporting(_Body):
    #: For the rest of a plot: the place of a plotted layer, and how long it has been going.
    layer: int | None = None
    seconds: float = 0


class _Named(BaseModel):
    name: str


class _Shown(_Named):
    text: str
    seed: int = 0


class _Adding(BaseModel):
    text: str
    kind: str
    file: str | None = None
    chosen: str = ""
    choice: dict[str, Any] = {}


def create_app(
    studio: Studio, port: int, stopping: Callable[[], bool], compiling: Callable[[], bool]
) -> Starlette:
    api = _Api(studio, compiling)
    routes = [
        Route("/api/start", api.start),
        *keeping.list_routes(studio, stopping),
        *(
            Route(f"/api/{path}", handler, methods=["POST"])
            for path, handler in {
                "example/{name}": api.example,
                "draft": api.draft,
                "thumbnail": api.thumbnail,
                "picture": api.picture,
                "plot": api.plot,
                "export": api.export,
                "file": api.file,
                "add": api.add,
                "new": api.new,
                "time": api.time,
                "explore": api.explore,
                "design-picture": api.design_picture,
                "table": api.table,
                "check": api.check,
            }.items()
        ),
        Mount("/", _Page(directory=Path(__file__).with_name("static"), html=True)),
    ]
    return Starlette(
        routes=routes,
        middleware=[Middleware(SameMachineOnly, port=port, folder=studio.folder_key)],
        exception_handlers={
            PlotkitError: _refusal,
            HTTPException: _refusal,
            AbandonedError: lambda *_: Response(status_code=204),
        },
    )


class _Page(StaticFiles):
    def file_response(self, full_path: Any, *args: Any, **kwargs: Any) -> Response:
        response = super().file_response(full_path, *args, **kwargs)
        if str(full_path).endswith(".js"):  # Windows' registry may call scripts plain text.
            response.headers["content-type"] = "text/javascript; charset=utf-8"
        return response


def _refusal(_: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return JSONResponse({"error": error.detail}, error.status_code)
    return Response(json.dumps(describe_error(error)), 422, media_type="application/json")


async def _in_pool(pool: Pool, request: Request, work: Callable[[], T]) -> T:
    """Once a request's body has been read, all that it can still receive is the hang-up."""
    return await pool.run(work, request.receive)


class _Api:
    def __init__(self, studio: Studio, compiling: Callable[[], bool]) -> None:
        self._studio, self._compiling = studio, compiling
        spare = Spare()
        self._drafts = Pool(spare, grace=0.05)
        self._plots = Pool(spare, grace=1)
        self._checks = Pool(spare, grace=1)
        self._exports = Pool(spare, grace=0)
        self._pictures = Pool(spare, grace=0.3, size=min(3, cores()))

    def _source(self, request: Request, body: _Body) -> Source:
        return read_source(self._studio, request, body.text, body.edits, sheet=body.sheet)

    async def start(self, _: Request) -> Response:
        return JSONResponse(
            {
                "given": self._studio.given,
                "folder": self._studio.folder_key,
                "schema": describe(Recipe),
                "kinds": list(KINDS),
                "examples": examples(),
                "new": list(NEW_LAYERS),
                "machines": _MACHINES,
                "papers": PAPERS,
                "showcase": SHOWCASE,
                "compiling": COMPILING if self._compiling() else None,
            }
        )

    async def example(self, request: Request) -> Response:
        name = request.path_params["name"]
        text = await run_alone(self._studio, lambda: self._studio.example(name))
        return JSONResponse({"text": text, "name": self._studio.designs.name_new(name)})

    async def draft(self, request: Request) -> Response:
        """Apply the controls' edits, and draw the result as generated."""
        body = await read_body(request, _Drafting)
        source = self._source(request, body)
        work = partial(drafting.draft, source, body.edits, body.mend)
        packed, inputs = await _in_pool(self._drafts, request, work)
        self._studio.watch(source.name, inputs)
        return Response(packed, media_type=_BYTES)

    async def thumbnail(self, request: Request) -> Response:
        """The same for a sample of a shape or a font."""
        body = await read_body(request, _Drafting)
        work = partial(drafting.thumbnail, self._source(request, body), body.edits)
        return Response(await _in_pool(self._pictures, request, work), media_type=_BYTES)

    async def explore(self, request: Request) -> Response:
        """The same for another seed or a variation, with its edits and its star."""
        body = await read_body(request, _Exploring)
        source = self._source(request, body)
        work = partial(exploring.draw_variation, source, body.variation)
        if body.seed is not None:
            work = partial(exploring.draw_seed, source, body.seed)
        return Response(await _in_pool(self._pictures, request, work), media_type=_BYTES)

    async def design_picture(self, request: Request) -> Response:
        body = await read_body(request, _Shown)
        source = self._studio.source(body.text, name=body.name, seed=body.seed)
        work = partial(exploring.draw_design, source, Shelf(self._studio.folder, "pictures"))
        return JSONResponse({"url": await _in_pool(self._pictures, request, work)})

    async def table(self, request: Request) -> Response:
        """A list's rows, as the page shows them before it makes an edition."""
        body = await read_body(request, _Adding)
        source = read_source(self._studio, request, body.text, body.file)
        return JSONResponse(
            await run_aside(lambda: word_table(source, str(body.file), body.choice))
        )

    async def picture(self, request: Request) -> Response:
        name = (await read_body(request, _Named)).name
        work = partial(drafting.photo, read_source(self._studio, request, name), name)
        return JSONResponse(await _in_pool(self._pictures, request, work))

    async def plot(self, request: Request) -> Response:
        """The sheet as it will be plotted. The page hangs up on a request that has gone stale."""
        work = partial(exporting.plot, self._source(request, await read_body(request, _Body)))
        return Response(await _in_pool(self._plots, request, work), media_type=_BYTES)

    async def check(self, request: Request) -> Response:
        """Whatever would stop an edition's export, on any of its sheets."""
        work = partial(exporting.check, self._source(request, await read_body(request, _Body)))
        return JSONResponse(await _in_pool(self._checks, request, work))

    async def export(self, request: Request) -> Response:
        """All that `plotkit render` would write, or what is left from a moment on."""
        body = await read_body(request, _Exporting)
        source = self._source(request, body)
        with TemporaryDirectory(prefix="plotkit-", ignore_cleanup_errors=True) as scratch:
            work = partial(exporting.everything, source, Path(scratch))
            if body.layer is not None:
                work = partial(exporting.rest, source, body.layer, body.seconds)
            download = await _in_pool(self._exports, request, work)
        header = {"name": download.name, "remarks": download.remarks}
        return Response(pack(header, download.content), media_type=_BYTES)

    async def file(self, request: Request) -> Response:
        content = await capped_body(request, 60)
        name = request.query_params.get("name", "file")
        return JSONResponse(
            await run_alone(self._studio, lambda: self._studio.add_file(name, content))
        )

    async def add(self, request: Request) -> Response:
        """The text with a new layer in it, and that layer's name."""
        body = await read_body(request, _Adding)
        adding = body.text, body.kind, body.file, body.chosen, body.choice
        work = partial(self._studio.add_layer, *adding, name=read_design(request))
        return JSONResponse((await run_aside(work))._asdict())

    async def new(self, request: Request) -> Response:
        """The same for a whole new sheet."""
        body = await read_body(request, _Starting)
        work = partial(self._studio.new_sheet, body.kind, body.given, body.choice)
        return JSONResponse((await run_aside(work))._asdict())

    async def time(self, request: Request) -> Response:
        body = await read_body(request, _Timing)
        work = partial(exporting.timed, self._source(request, body), body.edits, body.ink)
        return Response(await _in_pool(self._pictures, request, work), media_type=_BYTES)
