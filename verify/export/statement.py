"""problem.md: what problem.json says, for a person to read."""

import json
from collections.abc import Iterable, Iterator, Sequence
from textwrap import indent

from verify.export.description import Plain
from verify.report.markdown import code, inline
from verify.report.prose import rewritten
from verify.report.text import printable
from verify.tables.text import first_few

_LONGEST_EXPRESSION = 160

_SYSTEMS = {
    "planar": "The coordinates are Cartesian.",
    "cylindrical": "The body is symmetric about the axis r = 0.",
    "spherical": "The body is symmetric about the centre r = 0.",
}
_KINDS = {
    "insulated": "Insulated",
    "symmetry": "A plane of symmetry",
    "axis": "The axis of symmetry",
    "centre": "The centre of symmetry",
    "endless": "The endless body is cut off here, too far away to matter",
    "temperature": "Held at a temperature",
    "flux": "A given heat flux",
    "convection": "Convection",
    "radiation": "Radiation",
    "law": "A nonlinear law",
    "mass": "A lumped mass",
    "periodic": "Periodic",
    "gap": "A vacuum of no width",
    "perfect": "Perfect contact",
    "contact": "A contact resistance",
    "heater": "A heater of no thickness",
    "alias": "It adds no condition",
}


def statement(problem: Plain) -> str:
    parts = [_opening, _regions, _boundaries, _interfaces, _gaps, _exact, _meshes, _results, _case]
    return printable("\n\n".join(block for part in parts for block in part(problem))) + "\n"


def _opening(problem: Plain) -> Iterator[str]:
    yield f"# {inline(problem['title'])}"
    variant = f", variant {code(problem['variant'])}" if problem["variant"] else ""
    yield (
        f"Case `{problem['case']}`, model `{problem['model']}`{variant}. Units are SI, with "
        f"temperatures in {problem['temperature_unit']}. {_SYSTEMS[problem['system']]} "
        f"It lies within {_where(problem['bounds'])}. Solve"
    )
    yield f"    {problem['equation']}"
    if problem["time"]:
        yield f"from T = T_initial at t = 0, and **report T at t = {problem['time']!r} s**."
    else:
        yield "for the steady state, and **report T**."
    if velocity := problem["velocity"]:
        speeds = (f"{v!r} along {c}" for v, c in zip(velocity, problem["coordinates"], strict=True))
        yield f"The material moves through the mesh, in m/s, at {' and '.join(speeds)}."
    for axis, breaks in problem["breaks"].items():
        if breaks:
            shown = first_few([f"{at:.12g}" for at in breaks], 12)
            what = "End a time step" if axis == "t" else "Put a node"
            yield f"{what} at each break of the data (`breaks` in problem.json): {axis} = {shown}."
    if problem["own_model"]:
        yield (
            "**This case brings a finite-element model of its own**, which may hold terms that "
            "are not stated here. Read the case's description, below."
        )


def _regions(problem: Plain) -> Iterator[str]:
    yield "## Regions"
    for name, region in problem["regions"].items():
        yield f"### {code(name)}"
        yield f"Within {_where(region['bounds'])}."
        yield _data(region["data"].items())
        if "starts" in region:
            phase = region["starts"]
            start = f" Where it starts at T_solid, it is {phase}." if phase else ""
            yield (
                "liquid_fraction rises evenly from 0 at T_solid to 1 at T_liquid, or jumps if they "
                f"are equal. The latent heat goes with the density of the solid.{start}"
            )


def _boundaries(problem: Plain) -> Iterator[str]:
    yield "## Boundaries"
    yield "q_out = −(k ∇T)·n is the heat flux out of the solid, and n is the outward unit normal."
    for name, boundary in problem["boundaries"].items():
        yield f"### {code(name)}"
        where = f"It lies {_located(boundary['bounds'])}."
        if boundary["side_of"]:
            where = (
                f"The fin's side, along {code(boundary['side_of'])}. It has no group of its own."
            )
        yield f"{where} {_KINDS[boundary['kind']]}: `{boundary['law']}`."
        if boundary["kind"] == "radiation":
            yield _constants(problem)
        if "other" in boundary:
            yield f"The other boundary is {code(boundary['other'])}."
        if boundary["data"]:
            yield _data(boundary["data"].items())


def _constants(problem: Plain) -> str:
    constants = problem["constants"]
    return (
        f"Here sigma = {constants['sigma']!r} W/(m² K⁴), and "
        f"T_zero = {constants['T_zero']:g} {problem['temperature_unit']}."
    )


def _gaps(problem: Plain) -> Iterator[str]:
    if problem["gaps"]:
        yield "## Radiation across gaps"
        yield _constants(problem)
    for gap in problem["gaps"]:
        first, second = map(code, gap["regions"])
        yield f"Between {first} and {second}, {inline(gap['law'])}, with exchange = {gap['exchange']!r}."
        if gap["through"]:
            yield (
                f"It passes straight through {code(gap['through'])}, which also conducts, and the "
                f"facing point of {second} takes up that heat."
            )


def _interfaces(problem: Plain) -> Iterator[str]:
    if problem["interfaces"]:
        yield "## Interfaces"
    for name, interface in problem["interfaces"].items():
        regions = [code(region) for region in dict.fromkeys(interface["regions"])]
        among = f"Between {' and '.join(regions)}" if len(regions) > 1 else f"Inside {regions[0]}"
        law = inline(interface["law"])
        yield f"### {code(name)}"
        yield f"{among}, {_located(interface['bounds'])}. {_KINDS[interface['kind']]}: {law}."
        for other in interface.get("lies_on", ()):
            yield f"It lies on {code(other)}."
        if interface["kind"] in ("contact", "gap"):
            yield "The two regions share their nodes here: split them, to let the temperature jump."
        if interface["data"]:
            yield _data(interface["data"].items())


def _exact(problem: Plain) -> Iterator[str]:
    if "steps" in problem:  # a job, which is not told the answer
        return
    yield "## The exact solution"
    if not problem["exact"]:
        yield "This model has no exact field. `heat-verify gci` puts error bars on a mesh study."
        if quantities := problem["quantities"]:
            yield "Its results can be graded all the same, by these quantities:"
            rows = [(name, q["unit"], q["about"]) for name, q in quantities.items()]
            yield _table(["quantity", "unit", "about"], rows)
        return
    yield _data((f"T in {code(name)}", entry) for name, entry in problem["exact"].items())
    if any(entry["table"] for entry in problem["exact"].values()):
        yield "`heat-verify exact CASE --at POINTS.csv` gives the field at any other points."
    if known := {n: q for n, q in problem["quantities"].items() if q["exact"] is not None}:
        rows = [(name, f"{q['exact']:.10g} {q['unit']}", q["about"]) for name, q in known.items()]
        yield _table(["quantity", "exact", "about"], rows)
        if problem["copies"] != 1:
            yield f"Heat rates and energies are those of the mesh times {problem['copies']:.10g}."


def _meshes(problem: Plain) -> Iterator[str]:
    yield "## Meshes"
    slots = ", ".join(f"{c} in {s}" for c, s in zip(problem["coordinates"], "XYZ", strict=False))
    yield f"Gmsh 2.2 files, in metres, with {slots}. Their physical groups have the names above."
    rows = [
        (m["file"], m["kind"], f"{m['h']:.4g}", m["nodes"], m["elements"])
        for m in problem["meshes"]
    ]
    yield _table(["file", "cells", "h (m)", "nodes", "elements"], rows)
    if singularity := problem["singularity"]:
        reason = inline(singularity["reason"])
        yield f"Theory allows an L2 order of at most {singularity['L2']:.4g}: {reason}"
    if corners := problem["corners"]:
        yield "To keep a high order, a mesh must be graded towards:"
        yield "\n".join(f"- {inline(corner['about'])}" for corner in corners)


def _results(problem: Plain) -> Iterator[str]:
    if "steps" in problem:
        yield "## The result"
        yield "Leave one file `result.*` here."
        yield from _heat_rates(problem, "`heat_rates.json` beside it")
    elif problem["grade"]:
        yield "## Grading"
        steps = " Shrink the time step with the cells." if problem["time"] else ""
        if batch := problem["batch"]:
            yield (
                f"Solve on each mesh.{steps} Put the results in {code(batch['results'])}. "
                "Then grade every case together, at your solver's order P:"
            )
            yield _listing(batch["grade"])
            yield "This grades the one case alone:"
        else:
            yield f"Solve on each mesh.{steps} Then grade the results, at your solver's order P:"
        yield _listing(problem["grade"])
        where = "`NAME.heat_rates.json` beside a result `NAME.vtu` (or `heat_rates.json` beside `result.*`)"
        yield from _heat_rates(problem, where)


def _heat_rates(problem: Plain, where: str) -> Iterator[str]:
    open_to_heat = [name for name, b in problem["boundaries"].items() if b["law"] != "q_out = 0"]
    if not open_to_heat:
        return
    yield (
        f"To have heat rates graded too, put {where}. It holds the heat that leaves the solid "
        "through any of the boundaries, negative where it enters:"
    )
    yield "    {" + ", ".join(f"{json.dumps(name)}: ..." for name in open_to_heat) + "}"
    whole = "around the whole axis" if problem["system"] == "cylindrical" else "over the boundary"
    copies = f", times {problem['copies']:.10g}" if problem["copies"] != 1 else ""
    yield f"Each is the integral of q_out {whole}{copies}."


def _case(problem: Plain) -> Iterator[str]:
    yield "## The case"
    if problem["other_models"]:
        yield "Its other models: " + "; ".join(map(code, problem["other_models"])) + "."
    if parameters := problem["parameters"]:
        rows = [(name, f"{p['value']} {p['unit']}", p["about"]) for name, p in parameters.items()]
        yield _table(["parameter", "value", "about"], rows)
    if problem["description"]:
        yield rewritten(problem["description"])


def _listing(command: str) -> str:
    return indent(printable(command), "    ")


def _located(bounds: Plain) -> str:
    is_flat = any(low == high for low, high in bounds.values())
    return f"{'at' if is_flat else 'within'} {_where(bounds)}"


def _where(bounds: Plain) -> str:
    spans = [
        f"{name} = {low:.12g}" if low == high else f"{low:.12g} ≤ {name} ≤ {high:.12g}"
        for name, (low, high) in bounds.items()
    ]
    return ", ".join(spans) + " m"


def _data(entries: Iterable[tuple[str, Plain]]) -> str:
    return "\n".join(f"- {what} {_stated(entry)}" for what, entry in entries)


def _stated(entry: Plain) -> str:
    if entry["value"] is not None:
        return f"= {entry['expression']} {entry['unit']}".rstrip()
    unit = f" ({entry['unit']})" if entry["unit"] else ""
    call = f"`{entry['function']}({', '.join(entry['arguments'])})`"
    if entry["piecewise_linear"]:
        rows = f"is linear between the rows of {entry['table']}{unit}, and constant beyond them"
        return f"{rows}. It is {call}" if entry["function"] else rows
    if not entry["function"]:
        return f"has no expression, and is tabulated in {entry['table']}{unit}"
    if len(entry["expression"]) <= _LONGEST_EXPRESSION:
        call = f"`{entry['expression']}`{unit}, which is {call}"
    else:
        call += unit
    tabulated = f", and is tabulated in {entry['table']}" if entry["table"] else ""
    return f"= {call} in {', '.join(entry['languages'])}{tabulated}"


def _table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [headers, ["---"] * len(headers), *rows]
    cells = [
        [inline(" ".join(str(cell).split())).replace("|", r"\|") for cell in line] for line in lines
    ]
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)
