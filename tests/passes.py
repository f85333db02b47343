from contextlib import contextmanager
from unittest.mock import patch

from ccass.core import batch


@contextmanager
def first_pass_of_run():
    """Gives a list, which a batch run fills with what participants deliver in its first pass."""
    passes, first, serve = [], [], batch._Queues.serve

    def watch(queues, holdings):
        passes.append(serve(queues, holdings))
        if len(passes) == 1:
            first.extend(passes[0])
        return passes[-1]

    with patch.object(batch._Queues, "serve", watch):
        yield first
