"""cProfile, less the agent's own calls."""

from __future__ import annotations

import cProfile
import marshal

from ..tracebacks import is_agent_file
from .observing import report_at_end

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..program import Program


def run(program: Program, settings: Any) -> None:
    profiler = cProfile.Profile()
    report_at_end(program, settings, profiler.disable, lambda: _collect(profiler, settings["attachment"]))
    namespace = program.new_main()
    profiler.enable()
    program.find().run(namespace)


def _collect(profiler: cProfile.Profile, stats_file: str) -> list[dict[str, object]]:
    profiler.create_stats()
    stats = _without_agent(profiler.stats)
    with open(stats_file, "wb") as output:
        marshal.dump(stats, output)
    return [
        {"file": file, "line": line, "name": name, "calls": calls, "outerCalls": outer, "self": own, "total": total}
        for (file, line, name), (outer, calls, own, total, _) in stats.items()
    ]


def _without_agent(stats: dict[Any, Any]) -> dict[Any, Any]:
    """Also drops the built-in functions that only the agent called."""
    kept = {}
    for function, (*figures, callers) in stats.items():
        theirs = {caller: share for caller, share in callers.items() if not is_agent_file(caller[0])}
        if not is_agent_file(function[0]) and (theirs or function[0] != "~"):
            kept[function] = (*figures, theirs)
    return {
        function: (*figures, {caller: share for caller, share in callers.items() if caller in kept})
        for function, (*figures, callers) in kept.items()
    }
