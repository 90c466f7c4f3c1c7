import json
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import unquote

import joblib
import pytest
from helpers import few, groups, labels

from plotkit.process import count_cores
from plotkit.sheet.batch.run import _start_workers

SWEEP = """
layers:
  - {name: tree, chaos: {points: 30}}
sweep:
  seed: 1..2
  layers.tree.chaos.points: [10, 20]
"""
LINE = '<svg xmlns="http://www.w3.org/2000/svg" width="9mm" height="9mm"><path d="M1,1H%d"/></svg>'


def names(folder, pattern="*.svg"):
    return sorted(path.name for path in Path(folder).glob(pattern))


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in Path(folder).rglob("*") if p.is_file()}


@pytest.fixture
def render(run, here):
    (here / "r.yaml").write_text(SWEEP)
    return lambda *args: run("render", "-j", 1, *args)


def test_a_sweep_makes_every_combination_with_manifest_and_contact_sheet(render, here):
    assert render("r.yaml", "--no-fuse").code == 0
    assert names("out") == [f"r_seed-{s}_points-{n}.svg" for s in (1, 2) for n in (10, 20)]
    last = json.loads((here / "out/manifest.json").read_text())["sheets"][-1]
    assert last["values"] == {"seed": 2, "layers.tree.chaos.points": 20}
    assert (last["files"], last["stats"]["strokes"]) == (["r_seed-2_points-20.svg"], 20)
    links = re.findall(r'(?:src|href)="([^"]+)"', (here / "out/index.html").read_text())
    assert len(links) == 12
    assert all((here / "out" / unquote(link)).is_file() for link in links)
    render(
        "r.yaml", "--no-fuse", "--seed", 2, "--set", "layers.tree.chaos.points=20", "-o", "one.svg"
    )
    assert (here / "one.svg").read_bytes() == (here / "out" / last["files"][0]).read_bytes()


# The test of spawned workers, below, checks the same with another way of starting them.
@pytest.mark.exhaustive
def test_jobs_never_changes_a_byte(render):
    assert render("r.yaml", "-o", "a").code == render("r.yaml", "-o", "b", "-j", 2).code == 0
    assert contents("a") == contents("b")


def test_folders_documents_and_extends(render, here):
    (here / "set/common").mkdir(parents=True)
    (here / "set/common/logo.svg").write_text(LINE % 5)
    (here / "set/common/logo.yaml").write_text("layers: [svg: logo.svg]")
    (here / "set/base.yml").write_text(
        "page: {size: a5, margin: 9}\npens: {ink: {color: red, width: 2}}"
    )
    (here / "set/two.yaml").write_text(
        "extends: base.yml\npens: {ink: blue}\nlayers: [curve: 1]\n"
        "---\nextends: [base.yml, common/logo.yaml]"
    )
    assert render("set").code == 0
    assert names("out") == ["two-1.svg", "two-2.svg"]
    pens = [
        (g.get("stroke"), g.get("stroke-width")) for n in (1, 2) for g in groups(f"out/two-{n}.svg")
    ]
    assert pens == [("#0000ff", "2"), ("#000000", "0.3")]
    assert labels("out/two-2.svg") == ["1 svg"]


@pytest.mark.parametrize(
    ("template", "first"),
    [
        ("{name}-{index:03}", "r-001.svg"),
        ("../../{seed}/{points}", "1-10.svg"),
        ("nul.{page.size} <{index}>?", "_nul.a4 -1.svg"),
    ],
)
def test_names_from_a_template_stay_safe(render, template, first):
    assert render("r.yaml", "--set", f"output.name={template}").code == 0
    assert (names("out")[0], len(names("out"))) == (first, 4)


@pytest.mark.parametrize(
    ("args", "words"),
    [
        (["--set", "output.name=x{seed}"], ["overwrite each other", "x1.svg"]),
        (["--set", "output.name={sead}"], ["Did you mean 'seed'?"]),
        (["--set", "sweep.page.margin=[5, 500]"], ["no room"]),
        (["--set", "sweep.layers.tre.pen=[a]"], ["Did you mean 'tree'?"]),
        (["--set", "sweep.seed=1..9999"], ["10,000"]),
        (["--set", "sweep.extends=[a.yaml]"], ["extends", "Write it in the recipe"]),
        (["r.yaml"], ["overwrite each other"]),
        (["-o", "one.svg"], ["4 sheets", "folder"]),
        (["-o", "one.nc"], ["4 sheets", "folder"]),
    ],
)
def test_a_bad_plan_draws_nothing(render, here, args, words):
    render("r.yaml", *args).refused(*words)
    assert names(here, "*") == ["r.yaml"]


def test_a_dry_run_lists_and_writes_nothing(render, here):
    assert len(render("r.yaml", "--dry-run").out.splitlines()) == 4
    assert names(here, "*") == ["r.yaml"]


def test_someone_elses_index_is_left_alone(render, here):
    (here / "index.html").write_text("my site")
    render("r.yaml", "-o", ".").refused("index.html")


def test_one_failing_sheet_does_not_stop_the_others(render, here):
    (here / "r.yaml").write_text(
        "layers: [{curve: 1, place: {width: 9}}]\nsweep: {layers.curve.place.x: [0, 900, 5]}"
    )
    result = render("r.yaml")
    assert (result.code, names("out")) == (1, ["r_x-0.svg", "r_x-5.svg"])
    assert "Failed r_x-900" in result.err
    assert "nothing is left" in (here / "out/index.html").read_text()


def test_only_what_changed_is_redrawn(render, here):
    (here / "a.svg").write_text(LINE % 5)
    (here / "b.yaml").write_text("seed: random\nlayers: [svg: a.svg]")

    def drawn(*args):
        return int(re.search(r"Drew (\d+)", render("r.yaml", "b.yaml", *args).err)[1])

    assert drawn() == 5
    first = contents("out")
    assert drawn() == 0
    (here / "out/r_seed-1_points-10.svg").write_text("damaged")
    (here / "out/r_seed-2_points-10.svg").unlink()
    assert drawn() == 2
    assert contents("out") == first
    (here / "a.svg").write_text(LINE % 6)
    assert drawn() == 1
    assert drawn("--pen-width", 1) == drawn("--pen-width", 1, "--force") == 5


def wait_for(condition):
    for _ in range(1200):
        if condition():
            return
        time.sleep(0.05)
    pytest.fail("it never happened")


def living(group):
    rows = subprocess.check_output(["ps", "-A", "-o", "pgid=,stat="], text=True).splitlines()
    return [row for row in map(str.split, rows) if row[0] == str(group) and row[1][0] != "Z"]


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
@pytest.mark.parametrize("stop", few(["SIGINT", "SIGTERM", "SIGKILL"]))
def test_a_stopped_run_leaves_no_scrap_or_orphan_and_resumes(run, here, stop):
    (here / "r.yaml").write_text("layers: [curve: 10]\nsweep: {seed: 1..30}")
    command = [sys.executable, "-m", "plotkit", "render", "r.yaml", "-j", "2"]
    process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True)
    wait_for(lambda: len(names("out")) > 2)
    (os.killpg if stop == "SIGINT" else os.kill)(process.pid, getattr(signal, stop))
    log = process.communicate(timeout=60)[1]
    wait_for(lambda: not living(process.pid))
    assert process.returncode != 0
    assert "Traceback" not in log
    assert all(len(groups(path)) == 1 for path in Path("out").glob("*.svg"))
    skipped = re.search(r"skipped (\d+)", run("render", "r.yaml", "-j", 1).err)[1]
    assert 2 <= int(skipped) < 30
    assert len(names("out")) == 30
    assert not list(here.rglob("*.tmp"))


SPAWNING = """
from joblib.externals.loky.backend import context
context.set_start_method("spawn")
from plotkit.__main__ import main
main()
"""


@pytest.mark.exhaustive
def test_spawned_workers_draw_the_same_and_mention_compiling_once(run, here):
    recipe = "layers: [chaos: {points: 20, skip: 900000}]\nsweep: {seed: 1..4}"
    (here / "r.yaml").write_text(recipe)
    command = [sys.executable, "-c", SPAWNING, "render", "r.yaml", "-j", "2", "--effort", "off"]
    cold = os.environ | {"PLOTKIT_CACHE_DIR": str(here / "cache")}
    log = subprocess.run(command, env=cold, capture_output=True, text=True, check=True).stderr
    assert log.count("Compiling") == 1
    run("render", "r.yaml", "-j", 1, "--effort", "off", "-o", "alone")
    assert contents("out") == contents("alone")


def test_workers_share_the_cores_out(monkeypatch):
    monkeypatch.delenv("NUMBA_NUM_THREADS", raising=False)
    shares = _start_workers((joblib.delayed(count_cores)() for _ in range(2)), 2, print)
    assert list(shares) == [max(joblib.cpu_count() // 2, 1)] * 2
