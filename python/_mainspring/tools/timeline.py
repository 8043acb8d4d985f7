"""A tree of what ran and for how long: the record of both kinds of trace. See src/tools/trace/timeline.ts."""

from __future__ import annotations

from _thread import get_ident
from time import perf_counter_ns

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Timeline:
    def __init__(self, span_limit: int) -> None:
        self._nodes: list[dict[str, Any]] = []
        self._spans: list[tuple[int, int, int, int]] = []
        self._span_limit = span_limit
        # For each thread, what is running: its node, and when it began.
        self._stacks: dict[int, list[tuple[int, int]]] = {}
        self._origin = perf_counter_ns()

    def current(self) -> int | None:
        stack = self._stacks.get(get_ident())
        return stack[-1][0] if stack else None

    def add(self, **fields: object) -> int:
        """A new node, below the one that is running."""
        self._nodes.append({"parent": self.current(), "count": 0, "time": 0, **fields})
        return len(self._nodes) - 1

    def node(self, index: int) -> dict[str, Any]:
        return self._nodes[index]

    def begin(self, index: int) -> None:
        self._nodes[index]["count"] += 1
        self._stacks.setdefault(get_ident(), []).append((index, perf_counter_ns()))

    def end(self, thread: int | None = None) -> None:
        thread = thread or get_ident()
        if self._stacks.get(thread):
            index, start = self._stacks[thread].pop()
            duration = perf_counter_ns() - start
            self._nodes[index]["time"] += duration
            # The outermost spans end last, and are kept even past the limit.
            if len(self._spans) < self._span_limit or self._nodes[index]["count"] == 1:
                self._spans.append((index, start - self._origin, duration, thread))

    def finish(self) -> dict[str, object]:
        for thread, stack in list(self._stacks.items()):
            for _ in range(len(stack)):
                self.end(thread)
        return {"nodes": list(self._nodes), "spans": list(self._spans)}
