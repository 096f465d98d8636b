"""The formats that hold many records: XDMF, Exodus, Gmsh and CalculiX."""

import struct
import sys

import h5py
import meshio
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from verify.errors import InputError
from verify.files.results import read_result

# netCDF4's wheels may be built against another NumPy, which is harmless.
pytestmark = pytest.mark.filterwarnings("ignore:numpy.ndarray size changed")
quick = settings(derandomize=True, deadline=None, max_examples=25, database=None)
# Quarters are exact in six digits and in single precision.
record = st.lists(st.integers(-3999, 3999).map(lambda n: n / 4), min_size=4, max_size=4)
SQUARE = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)], float)
TRIANGLES = np.array([(0, 1, 2), (0, 2, 3)])
LABELS = np.array([7, 3, 20, 11])


def xdmf(path, records):
    """As FEniCSx does: the mesh once, and a series for each function."""
    heavy = path.with_suffix(".h5")

    def item(key, values):
        file[key] = values
        shape = " ".join(map(str, values.shape))
        return f'<DataItem Dimensions="{shape}" Format="HDF">{heavy.name}:/{key}</DataItem>'

    def series(name, records):
        grids = "".join(
            "<Grid><xi:include xpointer=\"xpointer(/Xdmf/Domain/Grid[@GridType='Uniform'][1]"
            f'/*[self::Topology or self::Geometry])"/><Time Value="{step / 2}"/>'
            f'<Attribute Name="{name}">{item(f"{name}{step}", np.c_[values])}</Attribute></Grid>'
            for step, values in enumerate(records)
        )
        return f'<Grid GridType="Collection" CollectionType="Temporal">{grids}</Grid>'

    with h5py.File(heavy, "w") as file:
        path.write_text(
            '<Xdmf xmlns:xi="https://www.w3.org/2001/XInclude"><Domain><Grid GridType="Uniform">'
            f'<Topology TopologyType="Triangle">{item("cells", TRIANGLES)}</Topology>'
            f'<Geometry GeometryType="XYZ">{item("points", SQUARE)}</Geometry></Grid>'
            f"{series('T', records)}{series('k', [[5.0] * 4] * 4)}</Domain></Xdmf>"
        )
    return path


def exodus(path, records, form="NETCDF3_64BIT_OFFSET", points=SQUARE, blocks=None, cellwise=None):
    import netCDF4

    with netCDF4.Dataset(path, "w", format=form) as file:

        def put(name, values, timed=False):
            values = np.asarray(values)
            sizes = values.shape[timed:]
            axes = [file.createDimension(f"{name}_{i}", n).name for i, n in enumerate(sizes)]
            variable = file.createVariable(name, values.dtype, ["time_step"] * timed + axes)
            variable[:] = values
            return variable

        file.createDimension("time_step", None)
        put("time_whole", np.arange(len(records)) / 2, timed=True)
        for axis, column in zip("xyz", np.transpose(points), strict=True):
            put(f"coord{axis}", column)
        for number, (name, cells) in enumerate(blocks or [("TRI3", TRIANGLES)], start=1):
            put(f"connect{number}", np.array(cells, "i4") + 1).elem_type = name
        put("name_nod_var", np.array([b"temp"], "S33").view("S1")[None])
        put("vals_nod_var1", np.array(records, float), timed=True)
        if cellwise:
            put("name_elem_var", np.array([b"mean"], "S33").view("S1")[None])
            put("vals_elem_var1eb2", [cellwise], timed=True)
    return path


def gmsh(path, records, version="2.2", kind="NodeData", binary=False):
    if binary:
        tags = {"gmsh:physical": [[1, 1]], "gmsh:geometrical": [[1, 1]]}
        mesh = meshio.Mesh(SQUARE, [("triangle", TRIANGLES)], cell_data=tags)
        meshio.gmsh.write(path, mesh, version, binary=True)
        data, labels = path.read_bytes(), [1, 2, 3, 4]
    else:
        body = {
            "2.2": "$Nodes\n4\n7 0 0 0\n3 1 0 0\n20 1 1 0\n11 0 1 0\n$EndNodes\n$Elements\n4\n"
            "1 1 2 1 1 7 3\n5 2 2 1 1 7 3 20\n6 2 2 1 1 7 20 11\n8 2 2 2 1 7 20 11\n$EndElements\n",
            "4.1": "$Nodes\n1 4 3 20\n2 1 0 4\n7 3 20 11\n0 0 0 1 0 0 1 1 0 0 1 0\n$EndNodes\n"
            "$Elements\n1 2 5 6\n2 1 2 2\n5 7 3 20\n6 7 20 11\n$EndElements\n",
        }
        data = f"$MeshFormat\n{version} 0 8\n$EndMeshFormat\n{body[version]}".encode()
        labels = LABELS if kind == "NodeData" else [5, 6]
    for step, values in enumerate(records):
        rows = list(zip(labels, values, strict=True))[::-1]
        data += f'${kind}\n1\n"T"\n1\n{step / 2}\n3\n{step}\n1\n{len(rows)}\n'.encode()
        for label, value in rows:
            data += struct.pack("<id", label, value) if binary else f"{label} {value}\n".encode()
        data += f"\n$End{kind}\n".encode()
    path.write_bytes(data)
    return path


def frd(path, records, binary=False):
    def block(labels, rows, letter):
        pairs = list(zip(labels, rows, strict=False))
        if binary:
            return b"".join(struct.pack(f"<i{len(r)}{letter}", n, *r) for n, r in pairs)
        lines = [f" -1{n:10}" + "".join(f"{x:12.5E}" for x in row) for n, row in pairs]
        return "\n".join([*lines, " -3\n"]).encode()

    data = f"    1C\n    2C{4:30}{3 if binary else 1:38}\n".encode() + block(LABELS, SQUARE, "d")
    data += f"    3C{2:30}{1 + binary:38}\n".encode()
    for label, nodes in enumerate(LABELS[TRIANGLES], start=1):
        text = f" -1{label:10}    7    0    1\n -2" + "".join(f"{n:10}" for n in nodes) + "\n"
        data += struct.pack("<7i", label, 7, 0, 1, *nodes) if binary else text.encode()
    data += b"" if binary else b" -3\n"
    for step, values in enumerate(records):
        for name, rows in [("NDTEMP", np.c_[values]), ("RFL", np.ones((4, 1)))]:
            data += (
                f"    1PSTEP\n  100CL  101{step / 2:12.5E}{len(rows):12}{1 + binary:39}\n"
                f" -4  {name:8}    1    1\n -5  T           1    1    0    0\n"
            ).encode() + block(LABELS, rows, "f")
    path.write_bytes(data + b" 9999\n")
    return path


WRITERS = {
    "a.xdmf": xdmf,
    "classic.e": exodus,
    "large.e-s002": lambda path, records: exodus(path, records, "NETCDF3_64BIT_DATA"),
    "hdf5.exo": lambda path, records: exodus(path, records, "NETCDF4"),
    "text2.msh": gmsh,
    "text4.msh": lambda path, records: gmsh(path, records, "4.1"),
    "binary2.msh": lambda path, records: gmsh(path, records, binary=True),
    "binary4.msh": lambda path, records: gmsh(path, records, "4.1", binary=True),
    "text.frd": frd,
    "binary.frd": lambda path, records: frd(path, records, binary=True),
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("series")


@pytest.mark.parametrize("name", WRITERS)
@settings(quick, max_examples=10)
@given(records=st.lists(record, min_size=1, max_size=3))
def test_every_record_comes_back(folder, name, records):
    path = WRITERS[name](folder / name, records)
    last = read_result(path)
    assert last.values.tolist() == records[-1]
    assert last.times == tuple(step / 2 for step in range(len(records)))
    assert last.positions[last.mesh.cells["triangle"]].tolist() == SQUARE[TRIANGLES].tolist()
    assert read_result(path, time=0).values.tolist() == records[0]
    with pytest.raises(InputError, match=r"no record at time 0\.1; the nearest.* is at 0$"):
        read_result(path, time=0.1)


@pytest.mark.parametrize("name", WRITERS)
@quick
@given(share=st.floats(0, 0.999))
def test_a_cut_file_never_gives_other_numbers(folder, name, share):
    path = WRITERS[name](folder / name, [[1.25, 2.25, 3.25, 4.25]])
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    try:
        assert read_result(path).values.tolist() == [1.25, 2.25, 3.25, 4.25]
    except InputError as error:
        assert name in str(error)


@pytest.mark.parametrize("name", ["a.xdmf", "text2.msh", "binary4.msh", "text.frd", "binary.frd"])
@quick
@given(share=st.floats(0, 0.999), junk=st.sampled_from([b"", b"-", b"9", b"\n", b"x", b"\xff"]))
def test_a_damaged_file_is_refused_or_still_whole(folder, name, share, junk):
    path = WRITERS[name](folder / name, [[1.25, 2.25, 3.25, 4.25]])
    data, at = path.read_bytes(), int(share * path.stat().st_size)
    path.write_bytes(data[:at] + junk + data[at + 1 :])
    try:
        snapshot = read_result(path)
    except InputError as error:
        assert str(folder) in str(error)
    else:
        assert len(snapshot.values) == len(snapshot.positions)


@pytest.mark.parametrize("name", WRITERS)
def test_nan_is_refused(tmp_path, name):
    with pytest.raises(InputError, match="NaN at 1 of 4"):
        read_result(WRITERS[name](tmp_path / name, [[1, np.nan, 3, 4]]))


@pytest.mark.parametrize(("name", "package"), [("a.xdmf", "h5py"), ("hdf5.exo", "netCDF4")])
def test_a_missing_package_names_its_install_command(tmp_path, monkeypatch, name, package):
    path = WRITERS[name](tmp_path / name, [[1.0] * 4])
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(InputError, match=f"pip install {package}"):
        read_result(path)


def test_xdmf_names_its_missing_hdf5_file(tmp_path):
    path = xdmf(tmp_path / "a.xdmf", [[1.0] * 4])
    path.with_suffix(".h5").unlink()
    with pytest.raises(InputError, match=r"a\.h5: there is no such file"):
        read_result(path)


@pytest.mark.parametrize("storage", ["XML", "HDF", "Binary"])
def test_xdmf_with_mixed_cells(tmp_path, storage):
    points = np.vstack([SQUARE, [(4, 0.5, 0)]])
    cells = [("line", [[0, 1]]), ("quad", [[0, 1, 2, 3]]), ("triangle", [[1, 4, 2]])]
    mesh = meshio.Mesh(points, cells, cell_data={"u": [[1.0], [2.0], [3.0]]})
    meshio.xdmf.write(path := tmp_path / "a.xdmf", mesh, data_format=storage)
    snapshot = read_result(path)
    assert dict(zip(snapshot.values, snapshot.positions[:, 0], strict=True)) == {2: 0.5, 3: 2}


def test_xdmf_structured_grid_lists_its_slowest_axis_first(tmp_path):
    (path := tmp_path / "a.xmf").write_text(
        '<Xdmf><Domain><Grid><Topology TopologyType="2DCoRectMesh" Dimensions="2 3"/>'
        '<Geometry GeometryType="ORIGIN_DXDY"><DataItem>0 10</DataItem><DataItem>1 2</DataItem>'
        '</Geometry><Attribute Name="T" Center="Cell"><DataItem>5 6</DataItem></Attribute>'
        "</Grid></Domain></Xdmf>"
    )
    assert read_result(path).positions.tolist() == [[11, 0.5], [13, 0.5]]


ROD = {
    "points": [(float(x), 0, 0) for x in range(5)],
    "blocks": [("EDGE2", [[0, 1], [1, 2]]), ("EDGE2", [[2, 3], [3, 4]])],
}


def test_exodus_variables_keep_to_their_blocks(tmp_path):
    path = exodus(tmp_path / "a.e", [[5, 6, 7, 0, 0]], **ROD, cellwise=[8.0, 9.0])
    nodal, cellwise = read_result(path), read_result(path, "mean")
    assert nodal.values.tolist() == [5, 6, 7]
    assert nodal.notes == ("cells left out, because 'temp' has no value in them: 2",)
    assert (cellwise.values.tolist(), cellwise.positions[:, 0].tolist()) == ([8, 9], [2.5, 3.5])


def test_exodus_keeps_a_block_that_only_starts_at_zero(tmp_path):
    path = exodus(tmp_path / "a.e", [[5, 0, 0, 0, 0], [5, 4, 3, 2, 0]], **ROD)
    assert read_result(path, time=0).values.tolist() == [5, 0, 0, 0, 0]


def test_exodus_hexahedra_get_their_top_edges_before_the_upright_ones(tmp_path):
    corners = np.vstack([SQUARE, np.add(SQUARE, (0, 0, 1))])
    bottom, top = [(0, 1), (1, 2), (2, 3), (3, 0)], [(4, 5), (5, 6), (6, 7), (7, 4)]
    upright = [(0, 4), (1, 5), (2, 6), (3, 7)]
    points = np.vstack([corners, corners[bottom + upright + top].mean(axis=1)])
    path = exodus(tmp_path / "a.e", [range(20)], points=points, blocks=[("HEX20", [range(20)])])
    mesh = read_result(path).mesh
    middles = mesh.points[mesh.cells["hexahedron20"][0, 8:]]
    assert middles.tolist() == corners[bottom + top + upright].mean(axis=1).tolist()


@pytest.mark.parametrize("version", ["2.2", "4.1"])
def test_gmsh_data_on_elements_and_on_their_nodes(tmp_path, version):
    cellwise = read_result(gmsh(tmp_path / "a.msh", [[10, 20]], version, "ElementData"))
    assert (cellwise.values.tolist(), cellwise.notes) == ([10, 20], ())
    assert cellwise.positions[:, 0] == pytest.approx([2 / 3, 1 / 3])
    path = gmsh(tmp_path / "a.msh", [["3 1 2 3", "3 1 3 4"]], version, "ElementNodeData")
    assert read_result(path).values.tolist() == [1, 2, 3, 4]
    assert read_result(path).positions.tolist() == SQUARE.tolist()


def test_frd_of_a_node_set_gives_loose_points_with_six_digits(tmp_path):
    snapshot = read_result(frd(tmp_path / "a.frd", [[-1, -2]]), "NT")
    assert (snapshot.location, snapshot.values.tolist()) == ("points", [-1, -2])
    assert snapshot.precision.values == pytest.approx(5e-6)
