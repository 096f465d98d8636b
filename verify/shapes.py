"""The bodies that a problem can be posed on. Lengths are in metres.

`layers` is one length, which makes a single region called "body", or a length for each named
region in turn. Every function takes `focus`, a list of places at which to crowd the cells.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, product
from pathlib import Path
from typing import Any

import numpy as np

from verify.checking import checked, require_takes
from verify.errors import InputError, unknown
from verify.mesh.curves import Curve
from verify.problem.block import Block, Face
from verify.problem.data import Data, require_positive
from verify.problem.geometry import Focus, Section
from verify.problem.meshed import Meshed

__all__ = [
    "box",
    "cylinder",
    "fin",
    "from_files",
    "mirrored",
    "pin",
    "rectangle",
    "rod",
    "sphere",
    "tiled",
    "wall",
]

Layers = float | Mapping[str, float]
Foci = Sequence[Focus]

_FACE_NAMES = {
    "x": ("left", "right"),
    "y": ("bottom", "top"),
    "z": ("back", "front"),
    "r": ("inner", "outer"),
}


@checked
def wall(layers: Layers, *, start: float = 0, focus: Foci = ()) -> Block:
    """A plane wall along x, with faces "left" and "right". Heat rates are in W/m²."""
    return _layered("x", layers, start, focus, heat_unit="W/m²")


@checked
def cylinder(layers: Layers, *, start: float = 0, focus: Foci = ()) -> Block:
    """A long cylinder from radius `start`, with faces "inner" (if hollow) and "outer". W/m."""
    return _layered("r", layers, start, focus, system="cylindrical", heat_unit="W/m")


@checked
def sphere(layers: Layers, *, start: float = 0, focus: Foci = ()) -> Block:
    """A sphere from radius `start`, with faces "inner" (if hollow) and "outer"."""
    return _layered("r", layers, start, focus, system="spherical")


@checked
def fin(
    layers: Layers, *, area: Data, perimeter: Data, start: float = 0, focus: Foci = ()
) -> Block:
    """A fin along x, with ends "left" and "right", and a "side" ("NAME_side" for each region)."""
    return _layered("x", layers, start, focus, section=Section(area, perimeter))


@checked
def pin(layers: Layers, *, diameter: float, start: float = 0, focus: Foci = ()) -> Block:
    """A fin with a round section."""
    require_positive(diameter, "the diameter")
    area, perimeter = np.pi * diameter**2 / 4, np.pi * diameter
    return fin(layers, area=area, perimeter=perimeter, start=start, focus=focus)


@checked
def rectangle(width: float, height: float, *, focus: Foci = ()) -> Block:
    """A rectangle from the origin, with faces "left", "right", "bottom" and "top". W/m."""
    return tiled({"x": (0, width), "y": (0, height)}, focus=focus)


@checked
def rod(radius: float, length: float, *, start: float = 0, focus: Foci = ()) -> Block:
    """A finite cylinder in r–z from r = `start`: faces "inner", "outer", "bottom" and "top"."""
    return tiled({"r": (start, radius), "z": (0, length)}, focus=focus)


@checked
def box(width: float, height: float, depth: float, *, focus: Foci = ()) -> Block:
    """A box from the origin, with a rectangle's faces, and "back" (z = 0) and "front"."""
    return tiled({"x": (0, width), "y": (0, height), "z": (0, depth)}, focus=focus)


@checked
def mirrored(piece: Block, *coordinates: str) -> Block:
    """The piece with its mirror images in the planes where those coordinates are 0.

    Only the piece is modelled, but heat rates and energies count the images too.
    """
    for name in coordinates:
        if name == "r" or name not in piece.axes or piece.axes[name][0] != 0:
            raise InputError(
                f"to be mirrored in {name}, a piece must start at the plane {name} = 0"
            )
    planes = (*piece.mirrored, *coordinates)
    if len({*planes}) < len(planes):
        raise InputError(f"a piece has one image in each plane, but is mirrored in {planes}")
    return replace(piece, mirrored=planes, copies=piece.copies * 2 ** len(coordinates))


@checked
def tiled(
    axes: Mapping[str, Sequence[float]],
    *,
    region: Callable[..., str | None] = lambda *centre: "body",
    boundary: Callable[..., str | None] = lambda *centre: None,
    focus: Foci = (),
) -> Block:
    """Any body that the given breaks in x, y and z, or in r and z, cut into tiles.

    `region` names the tile with a given centre, or returns None for a hole. `boundary` names the
    outer face with a given centre, or returns None to keep its usual name.
    """
    if tuple(axes) not in [("x", "y"), ("r", "z"), ("x", "y", "z")]:
        raise unknown("set of axes", " ".join(axes), ["x y", "r z", "x y z"])
    require_takes(region, len(axes), "tiled: region", "the coordinates of a centre")
    require_takes(boundary, len(axes), "tiled: boundary", "the coordinates of a centre")
    every_tile = product(*(range(len(breaks) - 1) for breaks in axes.values()))
    whole = Block(
        axes={name: tuple(breaks) for name, breaks in axes.items()},
        tiles=dict.fromkeys(every_tile, ""),
        faces={},
        focus=tuple(focus),
        system="cylindrical" if "r" in axes else "planar",
        heat_unit="W/m" if tuple(axes) == ("x", "y") else "W",
    )
    named = {tile: region(*whole.extent(tile).mean(axis=1)) for tile in whole.tiles}
    body = replace(whole, tiles={tile: name for tile, name in named.items() if name is not None})
    return _with_faces(body, boundary)


@checked
def from_files(
    *paths: str | Path,
    axisymmetric: bool = False,
    curves: Mapping[str, Curve] | None = None,
    metres_per_unit: float = 1,
) -> Meshed:
    """The body in one mesh file, which a study refines, or in a ladder of files, in any order.

    `curves` gives the true shape of named boundaries, such as a `Circle`: refinement then moves new
    nodes onto it. In an axisymmetric mesh the first coordinate is r and the second is z.
    """
    from verify.files.meshes import read_meshes

    if not paths:
        raise InputError("from_files() needs at least one mesh file")
    require_positive(metres_per_unit, "metres_per_unit")
    grids, axisymmetric = read_meshes(paths, axisymmetric)
    spanned = grids[0].dimension + 1 if axisymmetric else grids[0].dimension
    return Meshed(
        grids=tuple(replace(grid, points=metres_per_unit * grid.points) for grid in grids),
        curves=curves or {},
        system="cylindrical" if axisymmetric else "planar",
        heat_unit={1: "W/m²", 2: "W/m"}.get(spanned, "W"),
    )


def _layered(coordinate: str, layers: Layers, start: float, focus: Foci, **more: Any) -> Block:
    named = layers if isinstance(layers, Mapping) else {"body": layers}
    if not named:
        raise InputError("the body needs at least one layer")
    for name, thickness in named.items():
        require_positive(thickness, f"the thickness of '{name}'")
    body = Block(
        axes={coordinate: tuple(accumulate(named.values(), initial=start))},
        tiles={(index,): name for index, name in enumerate(named)},
        faces={},
        focus=tuple(focus),
        **more,
    )
    return _with_faces(body, lambda *centre: None)


def _with_faces(body: Block, boundary: Callable[..., str | None]) -> Block:
    faces: dict[str, tuple[Face, ...]] = {}
    for face in body.all_faces():
        coordinate, centre = body.coordinates[face.axis], body.face_extent(face).mean(axis=1)
        on_axis = coordinate == "r" and centre[0] == 0
        if face.neighbour not in body.tiles and not on_axis:
            name = boundary(*centre) or _face_names(coordinate, body.coordinates)[face.end]
            faces[name] = (*faces.get(name, ()), face)
    return replace(body, faces=faces)


def _face_names(coordinate: str, coordinates: Sequence[str]) -> tuple[str, str]:
    """At the low and the high end. In r–z it is z that points up."""
    return _FACE_NAMES["y" if coordinate == "z" and "r" in coordinates else coordinate]
