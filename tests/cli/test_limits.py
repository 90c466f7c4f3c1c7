import tracemalloc

import pytest

LAUGHS = "a0: &a0 [x, x]\n" + "".join(
    f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(12)
)
TOO_MUCH = {
    "layers: [curve: 23]": "0 to 22",
    "layers: [curve: 0..999999999999]": "more than 23",
    "layers: [chaos: {points: 10000001}]": "10,000,000",
    "layers: [chaos: {points: 1e400}]": "10,000,000",
    "layers: [chaos: {points: 10m}, chaos: {points: 10m}, chaos: {points: 10m}]": "25,000,000",
    "layers: [chaos: {points: 1m, mark: {shape: circle, size: 9, fill: yes}}]": "25,000,000",
    "layers: [curve: 1..22, curve: 1..22]": "25,000,000",
    "layers: [curve: {iterations: 22, shape: 50}]": "25,000,000",
    "layers: [curve: 1]\nsweep: {seed: 1..10001}": "10,000",
    "layers: [curve: 1]\nsweep: {seed: 1..1e99}": "10,000",
    "layers: [curve: 1]\nsweep: {seed: 1..200, page.margin: 0..60}": "10,000",
    "layers: [curve: 1]\n" + "# padding\n" * 110_000: "1 MB",
    LAUGHS: "aliases",
    "a: &a [*a]": "aliases",
    "a: " + "[" * 5000: "nested",
}


@pytest.mark.parametrize(("recipe", "words"), TOO_MUCH.items(), ids=range(len(TOO_MUCH)))
def test_too_much_is_refused_before_memory_is_taken(run, here, recipe, words):
    (here / "r.yaml").write_text(recipe)
    tracemalloc.start()
    try:
        result = run("render", "r.yaml")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    result.refused("r.yaml", words)
    assert peak < 50e6
