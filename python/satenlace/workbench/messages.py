"""What the page may ask for. Anything else is refused at the door."""

from __future__ import annotations

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from satenlace.scenario.text import MAX_SCENARIO_BYTES


class Message(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Edit(Message):
    """`path` is in the models' own names, however the scenario spells them."""

    do: Literal["set", "unit", "add", "rename", "remove", "paste", "source", "confirm"]
    path: list[str | int] = Field(min_length=1, max_length=12)
    text: str = ""
    unit: str | None = None
    part: str = ""  # of a spread
    row: int | None = Field(default=None, ge=0)  # where a paste starts
    columns: list[str] = Field(default=[], max_length=50)  # the keys of a paste with no heading


class Axis(Message):
    key: str
    values: str


class Goal(Message):
    kind: Literal["run", "solve", "sweep"] = "run"
    key: str = ""
    result: str = ""
    relation: Literal["=", ">=", "<=", "maximize", "minimize"] = "="
    value: str = ""
    between: str = ""
    axes: list[Axis] = Field(default=[], max_length=2)

    @property
    def varied(self) -> list[str]:
        return {"run": [], "solve": [self.key], "sweep": [x.key for x in self.axes]}[self.kind]


class Work(Message):
    """A scenario, its files by name and their keys among the uploads, and what is asked of it."""

    name: str = Field(default="link.toml", max_length=300)
    text: str = Field(default="", max_length=MAX_SCENARIO_BYTES)
    files: dict[str, str] = Field(default={}, max_length=100)
    goal: Goal = Goal()


class Case(Message):
    """Of the 1978 program."""

    satellite: Literal["A", "B"] = "A"
    system: int = 1
    input_backoff_db: float | None = None


class Question(Message):
    about: Literal["line", "help", "pins", "1978"] = "help"
    line: str = ""
    insists: bool = False  # on help that takes a while
    pins: list[Work] = Field(default=[], max_length=6)
    case: Case = Case()


class Ask(Message):
    work: Work = Work()
    edits: list[Edit] = Field(default=[], max_length=200)
    wants_form: bool = True
    opens: str | None = None  # the file that is to become the scenario
    pinned: Work | None = None
    format: Literal["html", "xlsx", "json", "csv"] = "html"
    figures: str = ""
    step: str = ""  # of starting a link
    answers: dict[str, str] = Field(default={}, max_length=20)
    question: Question = Question()
