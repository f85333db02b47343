"""How the commands of made-up markets keep a checkpoint, or return to one."""

from argparse import SUPPRESS, ArgumentParser, _ActionsContainer

from django.core.management import CommandError

from ccass.books.market.selectors import market_clock
from ccass.core.actors import SYSTEM
from ccass.foundation.db.setup import migrate_if_needed
from ccass.operating.timetable.runner import run_due
from ccass.practice.checkpoints import services


def add_checkpoint_options(parser: ArgumentParser) -> None:
    either = parser.add_mutually_exclusive_group()
    either.add_argument("--checkpoint", metavar="NAME", help="keep it as it is, and serve nothing")
    either.add_argument(
        "--rewind",
        metavar="NAME",
        nargs="?",
        const="",
        help="return to a checkpoint, or list them, and serve nothing",
    )


def add_shortenings(options: _ActionsContainer, flag: str, *shortenings: str) -> None:
    """Keep the ways to shorten a flag that `--checkpoint` or `--rewind` would make ambiguous."""
    options.add_argument(*shortenings, dest=flag, action="store_true", help=SUPPRESS)


def keep_or_rewind(checkpoint: str | None, rewind: str | None) -> str:
    """Do whichever is given, whether or not the market is being served, and say what was done."""
    migrate_if_needed()
    if not market_clock().opened:
        raise CommandError("This market has not been started yet. Serve it once first.")
    if checkpoint is not None:
        kept = services.checkpoint_keep(actor=SYSTEM, record=services.NAME.make(name=checkpoint))
        return f'The checkpoint "{kept.name}" was kept, at {kept.at:%H:%M on %a %Y-%m-%d}.'
    if rewind:
        kept = services.checkpoint_return(actor=SYSTEM, record=services.NAME.make(name=rewind))
        run_due()
        return f"It is {kept.at:%H:%M on %a %Y-%m-%d} again."
    lines = [f"{e.at:%a %Y-%m-%d %H:%M}  {e.name}" for e in services.checkpoints_of(SYSTEM)]
    return "\n".join(lines) or "There is no checkpoint yet."
