"""`remind-dieter container`: build the image, and run commands in it."""

from remind_dieter.cli.container.commands import command

__all__ = ["command"]
