"""Abaqus and CalculiX input files."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from verify.errors import InputError
from verify.files.meshes import read_mesh

QUICK = settings(derandomize=True, deadline=None, max_examples=100, database=None)

# 4 5 6
# 1 2 3
NODES = "*Node\n1, 0., 0.\n2, 1., 0.\n3, 2.D0, 0.\n4, 0., 1.\n5, 1., 1.\n6, 2., 1.\n"
STRIP = NODES + "*Element, type=DC2D4\n10, 1, 2, 5, 4\n20, 2, 3, 6, 5\n"
PART = f"*Part, name=Wall\n{STRIP}*End Part\n"
WALL = f"""*Heading
A wall, in two layers
*Part, name=Wall
{STRIP}*Elset, elset=Steel
10,
*Elset, elset=_PickedSet2, internal, generate
20, 20, 10
*Solid Section, elset=Steel, material=S235
*Solid Section, elset=_PickedSet2, material=Foam
*End Part
*Assembly, name=Assembly
*Instance, name=Wall-1, part=Wall
*End Instance
*Elset, elset=_Hot_S4, internal, instance=Wall-1
10
*Surface, type=ELEMENT, name=Hot
_Hot_S4, S4
*Surface, name=Joint
Wall-1.Steel, S2
*Nset, nset=Cold, instance=Wall-1, generate
3, 6, 3
*Elset, elset=Cold, instance=Wall-1
20
*End Assembly
"""
WALL_PARTS = {
    "steel": [[0.5, 0.5]],
    "foam": [[1.5, 0.5]],
    "boundary hot": [[0, 0.5]],
    "boundary joint": [[1, 0.5]],
    "boundary cold": [[2, 0.5]],
}


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("abaqus") / "job.inp"

    def read(text):
        path.write_text(text, encoding="utf-8")
        return read_mesh(path)

    return read


def centres(grid):
    parts = {name: grid.corners[rows] for name, rows in grid.regions.items()}
    parts |= {f"boundary {name}": facets for name, facets in grid.boundaries.items()}
    return {n.lower(): sorted(grid.points[p].mean(axis=1).tolist()) for n, p in parts.items()}


def node_card(points):
    return "*NODE\n" + "".join(f"{i},{','.join(map(str, x))}\n" for i, x in enumerate(points, 1))


def test_a_model_from_cae(read, caplog):
    grid = read(WALL)
    assert centres(grid) == WALL_PARTS
    assert list(grid.regions) == ["Steel", "Foam"]
    assert caplog.text == ""


@QUICK
@given(st.data())
def test_case_spaces_and_comments_change_nothing(read, data):
    lines = []
    for line in WALL.splitlines():
        line = data.draw(st.sampled_from([str, str.lower, str.upper]))(line)
        lines.append(line.replace(", ", data.draw(st.sampled_from([",", " ,\t"]))))
        lines += data.draw(st.sampled_from([[], [""], ["** 1, 2, *Node"]]))
    assert centres(read("\n".join(lines))) == WALL_PARTS


@QUICK
@given(st.integers(0, len(WALL)), st.text("*,=.-\n 019eS", max_size=3))
def test_a_damaged_file_is_refused_or_gives_a_sound_mesh(read, at, damage):
    try:
        grid = read(WALL[:at] + damage + WALL[at + 1 :])
    except InputError as error:
        assert "job.inp" in str(error)
    else:
        assert sorted(np.concatenate(list(grid.regions.values()))) == list(range(len(grid.cells)))
        assert np.array_equal(np.unique(grid.cells), range(len(grid.points)))


@pytest.mark.parametrize("name", ["DC2D4", "DCAX4", "CAX4", "CPS4R", "CPE4RHT", "dcc2d4d", "S4R5"])
def test_families_of_element(read, name):
    assert read(STRIP.replace("DC2D4", name)).cells.tolist() == [[0, 1, 4, 3], [1, 2, 5, 4]]


def test_lines_that_run_on_and_files_that_are_included(tmp_path):
    (tmp_path / "nodes.inp").write_text(node_card([(0, 0), (2, 0), (0, 2), (1, 0), (1, 1), (0, 1)]))
    text = '*INCLUDE, INPUT=nodes.inp\n*ELEMENT, TYPE=CAX6,\n ELSET="a b"\n1, 1, 2, 3,\n4, 5, 6\n'
    (tmp_path / "job.INP").write_text(text)
    grid = read_mesh(tmp_path / "job.INP")
    assert (grid.kind, list(grid.regions)) == ("triangle6", ["a b"])


def test_the_middle_node_of_a_line_comes_second(read):
    grid = read(node_card([[0], [1], [2]]) + "*ELEMENT,TYPE=DC1D3\n1,1,2,3\n*NSET,NSET=tip\n3\n")
    assert centres(grid) == {"body": [[1]], "boundary tip": [[2]]}


@pytest.mark.parametrize(
    ("element", "points", "faces"),
    [
        (
            "DC3D8",
            [(x, y, z) for z in (0, 2) for x, y in [(0, 0), (2, 0), (2, 2), (0, 2)]],
            [[1, 1, 0], [1, 1, 2], [1, 0, 1], [2, 1, 1], [1, 2, 1], [0, 1, 1]],
        ),
        (
            "C3D4",
            [(0, 0, 0), (3, 0, 0), (0, 3, 0), (0, 0, 3)],
            [[1, 1, 0], [1, 0, 1], [1, 1, 1], [0, 1, 1]],
        ),
    ],
)
def test_the_numbering_of_faces(read, element, points, faces):
    nodes = ",".join(str(n + 1) for n in range(len(points)))
    text = f"{node_card(points)}*ELEMENT,TYPE={element}\n1,{nodes}\n"
    text += "".join(f"*SURFACE,NAME=s{n + 1}\n1,S{n + 1}\n" for n in range(len(faces)))
    found = centres(read(text))
    assert [found[f"boundary s{n + 1}"][0] for n in range(len(faces))] == faces


def test_node_sets_mark_boundaries_and_not_shortcuts(read, caplog):
    elements = "*Element, type=DC2D3\n1,1,2,4\n2,2,5,4\n3,2,3,5\n4,3,6,5\n"
    sets = {"corner": "4,1,2", "joint": "2,5", "probe": "6", "every": "corner,joint,probe,3"}
    text = "".join(f"*Nset, nset={name}\n{members}\n" for name, members in sets.items())
    found = centres(read(NODES + elements + text + "*Surface,name=same,type=NODE\njoint\n"))
    assert found["boundary corner"] == [[0, 0.5], [0.5, 0]]
    assert found["boundary joint"] == found["boundary same"] == [[1, 0.5]]
    assert len(found) == 4
    assert "node set 'probe' is left out" in caplog.text
    assert "node set 'every' is left out" in caplog.text


def test_materials_settle_sets_that_cut_across_each_other(read, caplog):
    text = NODES + "*Element, type=DC2D3\n1,1,2,4\n2,2,5,4\n3,2,3,5\n4,3,6,5\n"
    for name, members in {"output": "2,3", "a": "1,2", "b": "3,4"}.items():
        text += f"*Elset, elset={name}\n{members}\n"
    with pytest.raises(InputError, match="ambiguous"):
        read(text)
    grid = read(text + "*Solid Section,elset=A,material=m\n*Solid Section,elset=B,material=n\n")
    assert {name: rows.tolist() for name, rows in grid.regions.items()} == {
        "a": [0, 1],
        "b": [2, 3],
    }
    assert "group 'output' is left out" in caplog.text


def test_a_set_that_only_picks_faces_is_no_region(read, caplog):
    grid = read(STRIP + "*Elset, elset=edge\n10\n*Surface, name=hot\nedge, S4\n")
    assert (list(grid.regions), list(grid.boundaries)) == (["body"], ["hot"])
    assert "set 'edge' is not made a region" in caplog.text


def test_an_instance_is_moved_and_then_turned(read, caplog):
    spare = PART.replace("Wall", "Spare")
    grid = read(f"{PART}{spare}*Instance, name=a, part=wall\n1,0,0\n0,0,0,0,0,1,90\n*End Instance")
    assert grid.points[[0, 5]] == pytest.approx(np.array([[0, 1], [-1, 3]]))
    assert "part 'Spare' is left out" in caplog.text


def test_a_list_of_elements_that_stops_early_is_reported(read, caplog):
    read(STRIP.removesuffix("20, 2, 3, 6, 5\n"))
    assert "2 of its nodes unused: it may be cut short" in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PART + PART.replace("Wall", "Roof"), r"2 parts \(Wall, Roof\)"),
        (PART + "*Instance, name=a, part=Wall\n*End Instance\n" * 2, "2 instances"),
        (WALL[:-20], "cut short"),
        (STRIP[:-4], "element 20 its 4 nodes"),
        (NODES, r"no \*ELEMENT"),
        ("[Mesh]\n", r"no \*NODE"),
        (STRIP.replace("DC2D4", "DC3D6"), "DC3D6 are not supported"),
        (STRIP.replace("2.D0", "two"), "line 1 has 'two, 0.' where numbers are due"),
        (STRIP.replace("20,", "10,"), "element 10 is defined twice"),
        (STRIP + "*Ngen\n1, 3\n", "NGEN at line 11 is not supported"),
        (STRIP + "*Elset, elset=a\n30\n", "set 'a' refers to element 30"),
        (STRIP + "*Elset, elset=a, generate\n1, 99999999999\n", "cannot generate"),
        (STRIP + "*Surface, name=a\nb, S1\n", "elset 'b', which is not defined"),
        (STRIP + "*Surface, name=a\n10, SPOS\n", "face 'SPOS' of a quad"),
        (STRIP + "*Include, input=job.inp\n", "includes itself"),
        (STRIP + "*Include, input=absent.inp\n", "cannot read .*absent.inp"),
    ],
    ids=lambda value: value if len(value) < 50 else "",
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
