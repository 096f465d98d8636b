import json
import math

import numpy as np
import pytest

from verify import Convection, Material, Model, Problem, shapes
from verify.export.exporting import Request, export_case
from verify.plugin.catalogue import discover

CATALOGUE = discover()


@pytest.fixture(scope="module")
def measured():
    """The length, area or volume of each named group, as Gmsh itself finds it."""
    try:
        gmsh = pytest.importorskip("gmsh")
    except OSError as error:
        pytest.skip(f"Gmsh lacks a library: {error}")
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    mesh = gmsh.model.mesh

    def size(dimension, entity):
        if dimension == 0:
            return 1
        (kind,) = mesh.getElementTypes(dimension, entity)
        at, weights = mesh.getIntegrationPoints(kind, "Gauss4")
        determinants = mesh.getJacobians(kind, at, entity)[1].reshape(-1, len(weights))
        assert (determinants > 0).all()
        return (determinants @ weights).sum()

    def measure(path):
        gmsh.clear()
        gmsh.open(str(path))
        return {
            gmsh.model.getPhysicalName(d, tag): sum(
                size(d, entity) for entity in gmsh.model.getEntitiesForPhysicalGroup(d, tag)
            )
            for d, tag in gmsh.model.getPhysicalGroups()
        }

    yield measure
    gmsh.finalize()


def on(body):
    return Model(Problem(body, Material(1), [Convection(body.boundaries[-1], 1, 300)]))


@pytest.mark.parametrize("element", ["P1", "P2", "Q1", "Q2"])
def test_a_strip_has_its_idle_sides_and_its_interface(export, measured, tmp_path, element):
    # A strip is as high as its thinnest layer.
    export(on(shapes.wall({"A": 1, "B": 2})).in_2d(), element=element)
    assert measured(tmp_path / "mesh-004.msh") == pytest.approx(
        {"A": 1, "B": 2, "left": 1, "right": 1, "insulated": 6, "A|B": 1}
    )


@pytest.mark.parametrize("element", ["P1", "P2", "Q1", "Q2"])
def test_a_mirrored_box(export, measured, tmp_path, element):
    stated = export(on(shapes.mirrored(shapes.box(1, 2, 3), "y")), element=element)
    assert measured(tmp_path / "mesh-002.msh") == pytest.approx(
        {"body": 6, "left": 6, "right": 6, "bottom": 3, "top": 3, "back": 2, "front": 2}
    )
    kinds = [stated["boundaries"][name]["kind"] for name in ("left", "bottom", "front")]
    assert kinds == ["insulated", "symmetry", "convection"]
    assert stated["meshes"][0]["nodes"] == (2 * int(element[1]) + 1) ** 3


def test_a_sphere_has_a_centre_and_its_section_an_axis_and_a_plane(export, measured, tmp_path):
    sphere = on(shapes.sphere(2))
    assert export(sphere, element="P2")["meshes"][1]["nodes"] == 9
    assert measured(tmp_path / "mesh-004.msh") == pytest.approx(
        {"body": 2, "centre": 1, "outer": 1}
    )
    export(sphere.in_2d(), element="Q2")
    assert measured(tmp_path / "mesh-004.msh") == pytest.approx(
        {"body": math.pi, "outer": math.pi, "axis": 2, "symmetry": 2}, rel=1e-5
    )


def test_an_added_group_never_takes_the_name_of_another(export, measured, tmp_path):
    stated = export(on(shapes.wall({"insulated": 2})).in_2d())
    assert measured(tmp_path / "mesh-002.msh")["insulated_"] == pytest.approx(4)
    assert stated["boundaries"]["insulated_"]["kind"] == "insulated"


@pytest.mark.parametrize("id", CATALOGUE)
def test_every_case_exports_each_kind_of_model(id, measured, tmp_path):
    case = CATALOGUE[id].working()
    for model in {model.kind: model for model in case.setup().models}.values():
        request = Request(model=model.kind, variant=model.label, cells=(2,))
        export_case(case, request, tmp_path)
        stated = json.loads((tmp_path / "problem.json").read_bytes(), parse_constant=pytest.fail)
        assert (stated["model"], stated["variant"]) == (model.kind, model.label)
        in_mesh = [name for name, b in stated["boundaries"].items() if not b["side_of"]]
        groups = measured(tmp_path / "mesh-002.msh")
        assert {*groups} == {*stated["regions"], *in_mesh, *stated["interfaces"]}
        if model.exact:
            assert_is_the_exact_field(stated, model, tmp_path)


def assert_is_the_exact_field(stated, model, folder):
    functions = {}
    exec((folder / "data.py").read_text("utf-8"), functions)
    body = model.problem.geometry
    scattered = np.random.default_rng(0).uniform(*body.bounds.T, (200, body.dimension)).T
    for region, entry in stated["exact"].items():
        if entry["function"]:
            points = scattered[:, body.in_region(scattered, region)]
            T = functions[entry["function"]](*points, *[stated["time"]] * bool(stated["time"]))
        else:
            *points, T = np.loadtxt(folder / entry["table"], delimiter=",", skiprows=1).T
        with np.errstate(all="ignore"):
            expected = model.exact._field(np.array(points), region)[0]
        assert np.allclose(T, expected, rtol=1e-10, atol=1e-9)
