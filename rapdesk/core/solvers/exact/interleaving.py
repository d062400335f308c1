"""Running two searches of one archive side by side, so that each prunes with what the other finds."""

import itertools

from rapdesk.core.arrays import Steps


def interleaved(first: Steps[bool], second: Steps[bool], opening: int = 0, period: int = 2) -> Steps[bool]:
    """Until one gives a proof or both give up. `first` has the `opening` steps, and then one in every `period`.

    Turns are counted in steps, not in seconds, so that a run can be repeated exactly.
    """
    running = [first, second]
    for turn in itertools.count():
        search = running[0 if turn < opening or turn % period == 0 else -1]
        try:
            yield next(search)
        except StopIteration as end:
            running.remove(search)
            if end.value or not running:
                return bool(end.value)
    return False
