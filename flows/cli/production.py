"""The commands that run bilan in production."""

from collections.abc import Callable

from flows.cli import audit, serving

COMMANDS: tuple[Callable[..., None], ...] = (
    audit.replay,
    audit.final,
    audit.prune,
    audit.rebuild,
    serving.serve,
    serving.deploy,
)
