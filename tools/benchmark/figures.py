"""A measured figure beside its target."""

from dataclasses import dataclass


@dataclass
class Figure:
    case: str
    what: str
    measured: str
    target: str
    met: bool

    def cells(self) -> list[str]:
        return [self.case, self.what, self.measured, self.target, self.target and ("met" if self.met else "**missed**")]


def at_least(case: str, what: str, value: float, target: float, form: str) -> Figure:
    return Figure(case, what, form.format(value), "≥ " + form.format(target), value >= target)


def at_most(case: str, what: str, value: float, target: float, form: str) -> Figure:
    return Figure(case, what, form.format(value), "≤ " + form.format(target), value <= target)


def plain(case: str, what: str, value: float, form: str) -> Figure:
    """A figure that has no target."""
    return Figure(case, what, form.format(value), "", True)


def markdown(headings: list[str], rows: list[list[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in [headings, ["---"] * len(headings), *rows])
