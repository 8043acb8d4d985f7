"""Values as a flat table of nodes, which can hold cycles and any depth. src/runtime/values.ts mirrors it.

A node is `[kind, items]`. An item is a scalar, or `(index,)` for another node. A dict's items are its keys, then its
values. Node 0 is the message itself.
"""

from __future__ import annotations

import sys

from .private import extension

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_SCALARS = frozenset({type(None), bool, int, float, str, bytes})
_CONTAINERS = frozenset({list, tuple, set, frozenset, dict})
_MUTABLE = {"list": list, "set": set, "dict": dict}
_IMMUTABLE = {"tuple": tuple, "frozenset": frozenset}
_NAMED = (type, type(sys), type(len), type(lambda: None))

_SMALL_ITEMS = 10_000
_BYTES_AN_ITEM = 32


class ByReference:
    """Crosses as a handle, even if the value could be copied."""

    def __init__(self, value: object) -> None:
        self.value = value


def is_small(value: object) -> bool:
    """Whether a copy is cheap. The answer itself is cheap, however large the value."""
    room = _SMALL_ITEMS
    seen = set()
    waiting: list[Any] = [value]
    while waiting and room >= 0:
        item = waiting.pop()
        kind = type(item)
        if kind is str or kind is bytes or kind is bytearray:
            room -= len(item) // _BYTES_AN_ITEM
        elif kind is int:
            room -= item.bit_length() // (8 * _BYTES_AN_ITEM)
        elif type(kind) is type and kind in _CONTAINERS and id(item) not in seen:
            seen.add(id(item))
            room -= len(item)
            if room >= 0:
                waiting += _items_of(item)
    return room >= 0


class Codec:
    """Encodes and decodes values, and keeps the objects to which Node holds handles."""

    def __init__(self) -> None:
        self._held: dict[int, object] = {}
        self._last_handle = 0

    def release(self, handles: list[int]) -> None:
        for handle in handles:
            self._held.pop(handle, None)

    def release_all(self) -> None:
        self._held.clear()

    def encode(self, message: list[Any]) -> list[Any]:
        values: list[Any] = [message]
        references: dict[int, tuple[int]] = {}

        def refer(value: object) -> tuple[int]:
            if id(value) not in references:
                references[id(value)] = (len(values),)
                values.append(value)
            return references[id(value)]

        nodes = []
        for value in values:  # The list grows as new values are met.
            kind = type(value)
            # A metaclass can make a type unhashable, or run the user's code on a comparison.
            if type(kind) is type and kind in _CONTAINERS:
                items = [
                    item if type(type(item)) is type and type(item) in _SCALARS else refer(item)
                    for item in _items_of(value)
                ]
                nodes.append([kind.__name__, items])
            else:
                nodes.append(self._encode_leaf(value))
        return nodes

    def _encode_leaf(self, value: Any) -> list[Any]:
        kind = type(value)
        if kind is bytearray:
            return ["bytearray", [bytes(value)]]
        if kind.__name__ == "date" and kind is extension("_datetime").date:
            return ["date", [value.isoformat()]]
        if kind.__name__ == "datetime" and kind is extension("_datetime").datetime:
            zone = value.tzinfo.key if type(value.tzinfo).__name__ == "ZoneInfo" else None
            return ["datetime", [value.isoformat(), value.fold, zone]]
        held = value.value if kind is ByReference else value
        self._last_handle += 1
        self._held[self._last_handle] = held
        return ["handle", [self._last_handle, _describe(held)]]

    def decode(self, nodes: list[Any]) -> Any:
        # Every cycle passes through a mutable container, so those are made first and filled last.
        values = [self._start(kind, items) for kind, items in nodes]
        for index, (kind, _) in enumerate(nodes):
            if kind in _IMMUTABLE:
                _build_immutable(index, nodes, values)
        for (kind, items), value in zip(nodes, values):
            if kind in _MUTABLE:
                _fill(value, _resolve(items, values))
        return values[0]

    def _start(self, kind: str, items: list[Any]) -> Any:
        if kind in _MUTABLE:
            return _MUTABLE[kind]()
        if kind == "handle":
            value = self._held[items[0]]
            for attribute in items[1:]:
                value = getattr(value, attribute)
            return value
        if kind == "bytearray":
            return bytearray(items[0])
        if kind == "date":
            return extension("_datetime").date.fromisoformat(items[0])
        return _decode_datetime(*items) if kind == "datetime" else None


def _items_of(container: Any) -> list[Any]:
    if type(container) is not dict:
        return list(container)
    snapshot = container.copy()  # A thread of the script's may be changing it.
    return [*snapshot, *snapshot.values()]


def _describe(value: Any) -> str:
    kind = type(value)
    name = getattr(value, "__name__", None) if any(kind is named for named in _NAMED) else None
    return f"{kind.__name__} {name}" if name else kind.__name__


def _decode_datetime(text: str, fold: int, zone: str | None) -> Any:
    moment = extension("_datetime").datetime.fromisoformat(text).replace(fold=fold)
    return moment if zone is None else moment.replace(tzinfo=__import__("zoneinfo").ZoneInfo(zone))


def _resolve(items: list[Any], values: list[Any]) -> list[Any]:
    return [values[item[0]] if type(item) is tuple else item for item in items]


def _build_immutable(root: int, nodes: list[Any], values: list[Any]) -> None:
    """Builds the tuples inside a tuple before the tuple itself, without recursion."""
    waiting = [root]
    opened = set()
    while waiting:
        index = waiting[-1]
        if values[index] is not None:
            waiting.pop()
            continue
        kind, items = nodes[index]
        inner = [item[0] for item in items if type(item) is tuple and nodes[item[0]][0] in _IMMUTABLE]
        unbuilt = [child for child in inner if values[child] is None]
        if not unbuilt:
            values[index] = _IMMUTABLE[kind](_resolve(items, values))
        elif index in opened:
            raise ValueError("a tuple cannot contain itself")
        opened.add(index)
        waiting += unbuilt


def _fill(container: Any, items: list[Any]) -> None:
    if type(container) is list:
        container.extend(items)
    elif type(container) is set:
        container.update(items)
    else:
        size = len(items) // 2
        container.update(zip(items[:size], items[size:]))
