"""An answer in the form's labels. Keys are for the text and the command."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import cache, lru_cache, wraps
from typing import Any, TypeAlias

from satenlace.core.figure import Chart, Contours, Figure
from satenlace.scenario import units
from satenlace.scenario.keys import Section, keys
from satenlace.workbench.labels import capitalized, unit_of, words

Reply: TypeAlias = dict[str, Any]

# Quoted text is the user's own, so the first alternative steps over it.
_NAME = re.compile(r'"[^"]*"|(?<![\w./\\\[-])[a-z]\w*(?:\.\w+)*(?![\w/\\-])')
_ABOUT_SPELLING = re.compile(r"is unknown|Did you mean|no key|easily misread|the key in|^line \d")
_BEFORE_A_NUMBER = re.compile(r' (?:is|[<>]?=|runs from) "?[-+]?\d')
_ADVICE = {
    'is "", but must be a number.': "is blank. Type a number, or remove it with its ⋯.",
    "but a number takes no comma. Write a decimal point, as in 2.5, and a list in brackets.": (
        "but its comma may be a decimal sign or a thousands mark. Use a decimal point, and no "
        "thousands mark."
    ),
}


@cache
def _stems(model: type[Section]) -> frozenset[str]:
    """Of every key at any depth, without its unit."""
    inner = (_stems(key.section) for key in keys(model).values() if key.section)
    return frozenset(units.split(name)[0] for name in keys(model)).union(*inner)


def _is_key(name: str, model: type[Section]) -> bool:
    """Or the path of a result. A file's name and a plain word are neither."""
    *above, last = name.split(".")
    stem, unit = units.split(last)
    if not above:
        return "_" in name and stem in _stems(model)
    is_entry = last.isdecimal() or bool(unit_of(above[-1]))
    is_ours = above[0] == "total" or units.split(above[0])[0] in _stems(model)
    return bool(unit) or (is_ours and (is_entry or above[0] == "total" or stem in _stems(model)))


@lru_cache(maxsize=256)
def in_labels(message: str, model: type[Section]) -> str:
    if _ABOUT_SPELLING.search(message):
        return message
    for ours, plain in _ADVICE.items():
        message = message.replace(ours, plain)
    named = {name for name in _NAME.findall(message) if name[0] != '"' and _is_key(name, model)}

    def spoken(found: re.Match[str]) -> str:
        if (name := found[0]) not in named:
            return name
        has_twin = any(words(other) == words(name) for other in named - {name})
        needs_unit = has_twin or _BEFORE_A_NUMBER.match(message, found.end())
        text = words(name) + (f" ({unit_of(name)})" if needs_unit and unit_of(name) else "")
        starts = found.start() == 0 or message[: found.start()].endswith(". ")
        return capitalized(text) if starts else text

    return _NAME.sub(spoken, message)


def figure_in_labels(figure: Figure, model: type[Section] | None) -> Figure:
    """A sweep's picture has keys for its axes."""
    if not (model and isinstance(figure, Chart | Contours)):
        return figure
    axes: dict[str, Any] = {
        field: capitalized(words(name)) + (f" ({unit_of(name)})" if unit_of(name) else "")
        for field, name in figure._asdict().items()
        if field.endswith("_label") and _NAME.fullmatch(name) and _is_key(name, model)
    }
    return figure._replace(title=in_labels(figure.title, model), **axes)


def _view(view: Reply, model: type[Section]) -> Reply:
    for block in view["blocks"]:
        for column in block.get("columns", ()):
            if _NAME.fullmatch(name := column["label"]) and _is_key(name, model):
                column |= {"label": capitalized(words(name)), "unit": unit_of(name)}
    if solution := view.get("solution"):
        solution |= {"label": capitalized(words(solution["key"])), "unit": unit_of(solution["key"])}
    view["verdict"]["text"] = in_labels(view["verdict"]["text"], model)
    return view | {"warnings": [in_labels(text, model) for text in view.get("warnings", ())]}


def _spoken(reply: Reply, model: type[Section]) -> Reply:
    if "view" in reply:
        reply["view"] = _view(reply["view"], model)
    if names := reply.pop("names", None):
        reply["results"] = [(name, words(name), unit_of(name)) for name in names]
    for problem in reply.get("problems", ()):
        problem |= {"keyed": problem["text"], "text": in_labels(problem["text"], model)}
    return reply


def speaking(
    model_of: Callable[[str], type[Section] | None],
) -> Callable[[Callable[..., Iterator[Reply]]], Callable[..., Iterator[Reply]]]:
    """For a job whose replies are to be in labels. `model_of` takes the scenario's text."""

    def decorated(job: Callable[..., Iterator[Reply]]) -> Callable[..., Iterator[Reply]]:
        @wraps(job)
        def spoken_job(ask: Any, store: Any) -> Iterator[Reply]:
            model = model_of(ask.work.text)
            for reply in job(ask, store):
                yield _spoken(reply, model) if model else reply

        return spoken_job

    return decorated
