"""The `new` command."""

from importlib.resources import files
from pathlib import Path

import click

from verify.cli.options import catalogue
from verify.errors import InputError
from verify.plugin.definition import require_valid_id


@click.command()
@click.argument("name")
def new(name: str) -> None:
    """Write a working case under ./cases, to start from."""
    id = name.lower().replace("_", "-")
    require_valid_id(id)
    if taken := catalogue(()).get(id):
        raise InputError(f"there is already a case '{id}', in {taken.source.file}")
    # Discovery passes over files that look like tests, and a function needs a proper name.
    stem = id.replace("-", "_").replace(".", "_")
    stem = f"case_{stem}" if stem.startswith("test_") or stem == "conftest" else stem
    path = Path("cases", f"{stem}.py")
    template = files("verify.plugin").joinpath("template.py").read_text(encoding="utf-8")
    path.parent.mkdir(exist_ok=True)
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(template.replace('"my-case"', f'"{id}"'))
    except FileExistsError:
        raise InputError(f"{path} exists already, and is left as it is") from None
    click.echo(f"Wrote {path}. Verify it with: heat-verify run {id}")
