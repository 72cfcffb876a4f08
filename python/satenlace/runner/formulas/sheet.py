"""What a workbook needs to go on calculating."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from satenlace.core.comparison import Comparison
from satenlace.core.explanation import Explanation
from satenlace.core.grid import Sweep
from satenlace.core.leaves import leaves, top_of
from satenlace.core.result import Result
from satenlace.core.trace import (
    FIXED_CHOICE,
    INPUT,
    OPAQUE,
    Trace,
    Traced,
    behind,
    inputs_of,
    node_of,
)
from satenlace.runner import api
from satenlace.runner.arrays import with_value
from satenlace.runner.dotted_keys import nominal_inputs, walk
from satenlace.runner.formulas.terms import STEP, Term, own_steps, term_of, unique
from satenlace.runner.tolerance import Depth, with_tolerances
from satenlace.runner.tracing import traced
from satenlace.scenario.rules import Path, dotted
from satenlace.scenario.spread import ENDS, Spread
from satenlace.studies import STUDIES, study

# Their searches read nearly every input. They stay values, so that those inputs stay free.
APART = frozenset({"ground_flux", "off_axis"})
EXTRA = "extra"  # starts the key of a cell that is no line of the result
Titles = dict[str, str]


class Step(NamedTuple):
    """A formula, or else a value that only a model gives."""

    value: Any
    term: Term | None = None
    model: str = ""
    needs: tuple[str, ...] = ()  # the inputs that the model reads


class TracedSpread(NamedTuple):
    """Its input is in the spread's unit. `key.adverse` and `key.favorable` hold its offsets."""

    typed: Spread
    nominal: Any
    ends: tuple[Any, ...]
    in_percent: tuple[bool, ...]

    def __getattr__(self, name: str) -> Any:
        return getattr(self.typed, name)


class Formulas(NamedTuple):
    steps: dict[str, Step]  # by a line's dotted path, or by a name for some working between lines
    inputs: dict[str, object]
    table: Mapping[str, object]  # the scenario, with nominal values
    spreads: Mapping[str, TracedSpread]
    corners: dict[str, str]  # the start of the keys of each one's steps, and its title
    used: set[str]  # the inputs that some formula reads
    held: Mapping[str, str]  # the inputs of a model that some formula rests on, and that model


def formulas(
    result: Result, extra: Callable[[Result], Mapping[str, Any]] = lambda _: {}
) -> Formulas | None:
    """None where the study's workbook holds values alone. `extra` picks more values to follow."""
    name, is_run = result._origin.study, not isinstance(result, Sweep | Comparison | Explanation)
    if not (is_run and name in STUDIES and study(name).calculates):
        return None
    scenario = api.checked(result)
    if scenario._spreads and "tolerance" not in scenario._origin.inputs:
        scenario = api.checked(scenario, {"tolerance": {}})  # a reviewer can change the criteria
    with Trace().running() as trace:
        spreads = {path: _spread(trace, path, x, result) for path, x in scenario._spreads.items()}
        inputs = traced(trace, scenario._inputs)
        for path, spread in spreads.items():
            inputs = with_value(inputs, path, spread.in_own_unit(spread.nominal))
        again = replace(scenario, _inputs=inputs, _spreads=spreads)  # type: ignore[arg-type]
        found = with_tolerances(again, study(name).compute(inputs), Depth.ENDS)
    shown = {x.path: x.value for x in leaves(result, costly=False, blank=False)}
    kept = {path for path in shown if not _is_apart(path, shown)}
    lines = {x.path: node_of(x.value) for x in leaves(found, costly=False) if x.path in kept}
    with trace.running():
        lines |= {key: node_of(value) for key, value in extra(found).items()}
        lines |= _past_a_fixed_choice(trace, lines)
    steps, corners = _steps(lines)
    table = nominal_inputs(scenario)
    values = {dotted(path): value for path, value in walk(table)} | _inputs_in(spreads.values())
    used = {key for step in steps.values() for key in _inputs_read(step.term)}
    by_key = {dotted(path): spread for path, spread in spreads.items()}
    return Formulas(steps, values, table, by_key, corners, used, _held(lines.values()))


def _is_apart(path: str, shown: Mapping[str, Any]) -> bool:
    """A row of the tolerances goes by the line that it is about."""
    about = shown.get(path.rpartition(".")[0] + ".key", path)
    return not APART.isdisjoint(str(about).split("."))


def _past_a_fixed_choice(trace: Trace, lines: Mapping[str, Any]) -> dict[str, Any]:
    """Such as a C/N that only some modes have. As values, they leave the margin's inputs free."""
    past: set[Traced] = set()
    for node in behind(lines.values()):
        is_fixed = node.operation == OPAQUE and node.about[0] == FIXED_CHOICE
        if is_fixed or any(isinstance(x, Traced) and x in past for x in node.operands):
            past.add(node)
    found = {path: x for path, x in lines.items() if isinstance(x, Traced) and x in past}
    if "total.margin_db" in found:
        return {}
    return {p: trace.step(x.value, OPAQUE, (x,), (FIXED_CHOICE, p)) for p, x in found.items()}


def _adverse_end(result: Result, path: Path) -> float | None:
    """Of a ±, the margin has decided which it is."""
    ways = (getattr(x, "tolerance", None) for x in (result, getattr(result, "return_link", None)))
    links = [link for way in ways if way for link in (way, way.uplink, way.downlink)]
    each = (effect for link in links if link for effect in link.inputs)
    return next((effect.adverse for effect in each if effect.key == dotted(path)), None)


def _spread(trace: Trace, path: Path, typed: Spread, result: Result) -> TracedSpread:
    nominal, ends, in_percent = trace.leaf(typed.nominal, INPUT, (), path), [], {}
    names = ENDS[::-1] if typed.ends[0] != _adverse_end(result, path) == typed.ends[1] else ENDS
    for name, end in zip(names, typed.ends, strict=True):
        offset, size = getattr(typed, name) or typed.plus_minus, end - typed.nominal
        in_percent[name] = bool(offset and offset.in_percent and typed.nominal)
        size = 100 * size / abs(typed.nominal) if in_percent[name] else size
        moved = trace.leaf(float(f"{size:.12g}"), INPUT, (), (*path, name))
        ends.append(nominal + (moved * abs(nominal) / 100 if in_percent[name] else moved))
    return TracedSpread(typed, nominal, tuple(ends), tuple(map(in_percent.__getitem__, ENDS)))


def _inputs_in(spreads: Iterable[TracedSpread]) -> dict[str, object]:
    nodes = behind(end for spread in spreads for end in spread.ends)
    return {dotted(node.about): node.value for node in nodes if node.operation == INPUT}


def _held(lines: Iterable[Any]) -> dict[str, str]:
    formulas = (x for x in lines if isinstance(x, Traced) and x.operation != OPAQUE)
    models = [node for node in behind(formulas) if node.operation == OPAQUE]
    return {dotted(key): node.about[0] for node in reversed(models) for key in inputs_of(node)}


def _keys(roots: Mapping[str, Traced], taken: Iterable[str]) -> tuple[dict[Traced, str], Titles]:
    """A name for each step that gets a cell, and the start of each corner's names."""
    names: dict[Traced, str] = {}
    for path, node in roots.items():
        if top_of(path) != EXTRA and not (node.corner and top_of(path) == "tolerance"):
            names.setdefault(node, path)
    nodes = own_steps(roots.values(), lambda x: x in names or bool(x.name), _read)
    titles = dict.fromkeys(x.corner for x in nodes if x.corner)
    corners = {title: f"corner {n}." for n, title in enumerate(titles)}
    others = {x: corners.get(x.corner, "") + (x.name or "step") for x in nodes if x not in names}
    keys = unique(others, taken) | names
    return {node: keys[node] for node in nodes if node.operation != INPUT}, corners


def _steps(lines: Mapping[str, Any]) -> tuple[dict[str, Step], Titles]:
    steps = {path: Step(x, Term("number", x)) for path, x in lines.items() if type(x) is float}
    roots = {path: x for path, x in lines.items() if isinstance(x, Traced)}
    keys, corners = _keys(roots, lines)
    for node, key in keys.items():
        if node.operation == OPAQUE:
            steps[key] = Step(node.value, None, node.about[0], tuple(map(dotted, inputs_of(node))))
        else:
            steps[key] = Step(node.value, _term(node, keys))
    for path, node in roots.items():
        term = Term(STEP, keys[node]) if node in keys else _term(node, keys)
        steps.setdefault(path, Step(node.value, term))
    return steps, {start: title for title, start in corners.items()}


def _read(node: Traced) -> tuple[Any, ...]:
    return () if node.operation == OPAQUE else node.operands


def _term(node: Traced, keys: Mapping[Traced, str]) -> Term:
    return term_of(node, keys, lambda x: [dotted(x.about)] if x.operation == INPUT else x.operands)


def _inputs_read(term: object) -> Iterator[str]:
    if isinstance(term, Term):
        yield from term.parts if term.operation == INPUT else ()
        for part in term.parts:
            yield from _inputs_read(part)
