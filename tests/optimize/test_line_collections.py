import vpype
from vpype_cli import execute

import plotkit
from plotkit.optimize import optimizer


def test_recipes_documents_and_pipelines_share_one_road(monkeypatch):
    seen = []
    optimize_lines = optimizer.optimize_lines

    def watched(lines, *steps):
        result = optimize_lines(lines, *steps)
        seen.append((type(lines), type(result), len(result)))
        return result

    monkeypatch.setattr(optimizer, "optimize_lines", watched)
    monkeypatch.setattr("plotkit.api.optimize_lines", watched)
    plot = plotkit.render({"layers": [{"chaos": {"points": 7}}]})
    plotkit.optimize_document(plot.document)
    execute("fuse route", plot.document)
    assert seen == [(vpype.LineCollection, vpype.LineCollection, 7)] * 5


def test_an_empty_layer_stays_empty_and_keeps_its_name():
    lines = optimizer.optimize_lines(vpype.LineCollection(metadata={"vp_name": "ink"}))
    assert (len(lines), lines.metadata) == (0, {"vp_name": "ink"})
