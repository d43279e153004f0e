"""Each thread's current simulation, which is why no verb takes an `env` argument."""

from __future__ import annotations

import threading
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from slxpy.kernel.scheduler import Scheduler


class _Thread(threading.local):
    scheduler: Scheduler | None = None


thread = _Thread()
