"""Formats that are known and not read: what each is, and the way to a form that is read."""

import re
from pathlib import Path

from verify.errors import InputError

_PARAVIEW = "open it in ParaView and save the data as .vtu"
_SHEET = "save the sheet as CSV or .xlsx"

_BY_SUFFIX = {
    ".h5 .hdf5": "HDF5; give the .xdmf file that describes it",
    ".vtkhdf .hdf": f"VTKHDF; {_PARAVIEW}",
    ".bp": f"ADIOS2; write XDMF or VTK from the solver, or {_PARAVIEW}",
    ".cgns": f"CGNS; {_PARAVIEW}",
    ".case .encas": f"EnSight; {_PARAVIEW}",
    ".szplt": f"Tecplot's binary format; export CSV, or {_PARAVIEW}",
    ".foam": "an OpenFOAM case; run foamToVTK and give the .vtm.series file",
    ".odb .fil": "an Abaqus database; write COORD and NT11 with Report > Field Output",
    ".rth .rst .db": "an ANSYS database; export the temperature as text, with node locations",
    ".cdb": "an ANSYS archive; export the mesh as Abaqus (.inp) or Nastran (.bdf)",
    ".cas": "a Fluent case; write the temperature with File > Export > Solution Data > ASCII",
    ".mph": "a COMSOL model; write the temperature with Export > Data, as a spreadsheet",
    ".mphtxt .mphbin": "a COMSOL mesh; export it from COMSOL as Nastran (.nas)",
    ".op2": "Nastran's binary output; export the nodes and their temperatures as CSV",
    ".rmed": "a result of Code_Aster; open it in ParaVis and save the data as .vtu",
    ".unv": "an I-DEAS universal file; convert it with: gmsh FILE -save -o mesh.msh",
    ".vol": 'a Netgen mesh; write it with mesh.Export("mesh.inp", "Abaqus Format")',
    ".neu": f"a Gambit neutral file; {_PARAVIEW}",
    ".su2 .mdpa .ugrid .f3grid .ele": "a mesh; convert it with: meshio convert FILE mesh.vtu",
    ".geo .step .stp .iges .igs .brep .stl": "a geometry; mesh it with: gmsh FILE -3 -o mesh.msh",
    ".solb": "a binary Medit solution; save it as text (.sol)",
    ".sf .bf .smv": "FDS's output for Smokeview; convert it to a table with fds2ascii",
    ".npy .npz": "a NumPy file; save the columns with numpy.savetxt",
    ".parquet .feather .pkl": "a stored data frame; save it with to_csv",
    ".ods .xlsb .numbers": f"a workbook of a kind that is not read; {_SHEET}",
}
# A name does not always tell: .dat, .txt and no suffix at all may hold anything.
_BY_OPENING = {
    r"(?ms)^\s*FoamFile\s*\{": "an OpenFOAM file; run foamToVTK and give the .vtm.series file",
    r"(?ims)^[ \t]*VARIABLES\s*=.*^[ \t]*ZONE\b": f"Tecplot's format; export CSV, or {_PARAVIEW}",
    r"\A\s*# vtk DataFile": "a VTK file, not a table; as a result, its name must end in .vtk",
    r"\A\s*\$(MeshFormat|NOD)\s": "a Gmsh file, not a table; as a result, it must end in .msh",
    r"\A\s*MeshVersionFormatted": "a Medit file, not a table; as a result, it must end in .sol",
    r"(?i)\A\s*<(\?xml|!doctype|html|VTKFile|Xdmf)": "XML or HTML, not a table; export CSV",
    r'\A\s*(\[\s*)?\{\s*"': "JSON, not a table; export CSV",
    r"\A\s*-1\s*\n\s*\d+\s*\n.*\n(?s:.*)\n    -1\s": _BY_SUFFIX[".unv"],
    r"(?m)^ (temperatures|heat generation) .*for set \S+ and time": (
        "CalculiX's printed output, which has no coordinates; ask for *NODE FILE and give the .frd"
    ),
}


def refuse_by_name(path: Path) -> None:
    for suffixes, what in _BY_SUFFIX.items():
        if path.suffix.lower() in suffixes.split():
            raise InputError(f"this is {what}")


def refuse_by_opening(text: str) -> None:
    for pattern, what in _BY_OPENING.items():
        if re.search(pattern, text[:2000]):
            raise InputError(f"this is {what}")
