"""What an export says of the terms beyond plain conduction."""

import json
import runpy

import pytest

IDS = ["stefan-one-phase", "roller", "gap-spheres", "hot-plate-on-stone", "shrink-fit", "din-cc-3"]


def test_each_term_is_stated(cli):
    folder = cli("export", *IDS, "--cells", "2", "--out", "all").folder / "all"
    stefan, roller, spheres, plate, fit, steel = (
        json.loads((folder / id / "problem.json").read_text(encoding="utf-8")) for id in IDS
    )

    def function(id, entry):
        return runpy.run_path(str(folder / id / "data.py"))[entry["function"]]

    water = stefan["regions"]["body"]
    assert (water["data"]["latent_heat"]["value"], water["starts"]) == (42e3, "liquid")
    assert (roller["velocity"], roller["needs"]) == ([0.005, 0], ["velocity", "periodic"])
    assert roller["boundaries"]["right"]["other"] == "left"
    assert spheres["gaps"][0]["exchange"] == pytest.approx(1 / (2 + 1.5 / 4))
    assert plate["boundaries"]["left"]["data"]["capacity"]["value"] == 34_000
    resistance = function("shrink-fit", fit["interfaces"]["liner|sleeve"]["data"]["resistance"])
    assert resistance(0.03, 200.0) == pytest.approx(1 / 1600)
    peak = function("din-cc-3", steel["regions"]["skin"]["data"]["specific_heat"])
    assert peak(0.1, 0.1, 0.0, 735.0) == pytest.approx(5000, abs=0.4)


def test_an_adapter_skips_what_it_does_not_know(cli):
    pytest.importorskip("ngsolve")
    result = cli("run", "drawn-wire", "--solver", "ngsolve").results()["drawn-wire"]
    assert (result["verdict"], "velocity" in result["reason"]) == ("skipped", True)
