"""The option of every command that reads a table."""

import click

columns_option = click.option(
    "--columns",
    metavar="LIST",
    help="Name a table's columns: all in turn (x,-,T), or some of them (x=Distance,time=tau).",
)
