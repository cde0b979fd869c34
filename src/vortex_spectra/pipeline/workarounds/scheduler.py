"""Keep Snakemake's scheduler from polling ever faster as a run goes on.

In Snakemake 9.27 each pass over the waiting jobs sets a timer for another pass, on
behalf of the rate limit, which no option turns off. A finished job starts a pass too,
so after n jobs there are n passes a second, which take CPU time from the solvers.
"""

import time
from typing import Any

#: Private to Snakemake, and spelt so there. A version without it is left as it is.
SET_TIMER = "_schedule_reevalutation"


def keep_one_timer(scheduler: Any) -> None:
    set_timer = getattr(scheduler, SET_TIMER, None)
    if set_timer is None:
        return
    due = time.monotonic()

    def set_unless_pending(delay: float) -> None:
        nonlocal due
        now = time.monotonic()
        if now >= due:
            due = now + delay
            set_timer(delay)

    setattr(scheduler, SET_TIMER, set_unless_pending)
