"""VTU meshes, as meshio writes them."""

import re

import meshio
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from verify.errors import InputError
from verify.files.meshes import read_mesh

# 3 4 5
# 0 1 2
POINTS = np.array([(x, y, 0) for y in (0, 1) for x in (0, 1, 2)], dtype=float)
CELLS = [("line", [[0, 3], [2, 5]]), ("quad", [[0, 1, 4, 3], [1, 2, 5, 4]])]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("vtu") / "strip.vtu"


def read(path, arrays):
    """Each array has a value for the left end, the right end, the left cell and the right cell."""
    cell_data = {name: np.reshape(values, (2, 2)) for name, values in arrays.items()}
    meshio.Mesh(POINTS, CELLS, cell_data=cell_data).write(path)
    return read_mesh(path)


def places(grid):
    """The x of the middle of each cell by region, and of each facet by boundary."""
    x = grid.points[:, 0]
    return (
        {name: x[grid.cells[rows]].mean(axis=1).tolist() for name, rows in grid.regions.items()},
        {name: x[facets].mean(axis=1).tolist() for name, facets in grid.boundaries.items()},
    )


@pytest.mark.parametrize(
    "arrays",
    [
        {"anything": [1, 2, 1, 2], "T": [300.0] * 4},
        {"gmsh:geometrical": [5, 6, 7, 8], "gmsh:physical": [1, 2, 1, 2]},
        {"Material IDs": [0, 0, 1, 2], "boundary_id": [1, 2, 0, 0]},
        {"GeometryIds": [1.0, 2.0, 1.0, 2.0]},
    ],
)
def test_groups_come_from_integer_arrays(path, arrays):
    assert places(read(path, arrays)) == ({"1": [0.5], "2": [1.5]}, {"1": [0], "2": [2]})


def test_a_mesh_without_groups_is_one_body(path):
    assert places(read(path, {})) == ({"body": [0.5, 1.5]}, {})


def test_a_choice_of_arrays_is_not_made_silently(path, caplog):
    with pytest.raises(InputError, match="'a', 'b' could hold the groups"):
        read(path, {"a": [1] * 4, "b": [2] * 4})
    assert list(read(path, {"a": [1] * 4, "region": [2] * 4}).regions) == ["2"]
    assert "cell array 'a' is not used" in caplog.text


def test_pieces_are_joined_where_they_meet(path):
    pieces = []
    for shift in (0, 1):
        points = POINTS[[0, 1, 4, 3]] + [shift, 0, 0]
        meshio.Mesh(points, [("quad", [[0, 1, 2, 3]])], cell_data={"region": [[shift]]}).write(path)
        pieces += re.findall("<Piece.*</Piece>", path.read_text(), re.DOTALL)
    path.write_text(path.read_text().replace(pieces[1], "".join(pieces)))
    grid = read_mesh(path)
    assert len(grid.points) == 6
    assert places(grid) == ({"0": [0.5], "1": [1.5]}, {})


def test_a_truncated_file_is_refused(path):
    read(path, {})
    path.write_text(path.read_text()[:-60])
    with pytest.raises(InputError, match=r"strip\.vtu.*cut short"):
        read_mesh(path)


@settings(derandomize=True, deadline=None, max_examples=40, database=None)
@given(st.lists(st.integers(-2, 3), min_size=4, max_size=4))
def test_each_cell_is_named_by_its_own_value(path, tags):
    regions, boundaries = places(read(path, {"tags": tags}))
    names = {x: name for name, xs in [*regions.items(), *boundaries.items()] for x in xs}
    tagged = {x: str(tag) for x, tag in zip([0, 2, 0.5, 1.5], tags, strict=True) if tag >= 0}
    assert names == {0.5: "body", 1.5: "body"} | tagged
