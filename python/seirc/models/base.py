"""What every model shares."""

from __future__ import annotations

import dataclasses
import functools
import inspect
from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np

from ..base.errors import InputError, shown, within
from ..base.groups import Named, in_order, mapping_or_choices, split_name, written
from .cautions import as_cautious_as
from .form import Form
from .parameters import Parameter, declare

if TYPE_CHECKING:
    from typing_extensions import Self, dataclass_transform
else:

    def dataclass_transform(**_: object) -> object:
        return lambda function: function


class Gap(NamedTuple):
    """What an outcome of the summary lacks in some model. If it is not known even in part, its value is NaN."""

    is_partly_known: bool
    words: str  # printed beside it
    warning: str = ""  # for whoever asks for it


Reported = dict[str, list[str]]
TOTALS = ("infections", "tests", "positives", "quarantines", "traces")  # those that shipped models have


def infections_in(setting: str) -> str:
    """The name of a total that runs with networks have for each setting."""
    return f"infections@{setting}"


class _NotStatedError(InputError, AttributeError):
    """Also an `AttributeError`, so that `hasattr(model, "flows")` answers."""


class Model:
    """The base of every model, which holds its parameters: frozen, checked at once, hashable and picklable.

    Parameters are given by name, as in `SEIR(R0=3)`, and are then attributes. For a `Population`, one may be a list
    or a dict with a value for each group.
    """

    def __init__(self, *unnamed: object, **values: object) -> None:
        if unnamed:
            raise InputError(
                f"{self._name} was given {shown(unnamed[0])} without a name: "
                f"name each parameter, as in {next(iter(self.describe()))}=..."
            )
        self._set(values)

    @classmethod
    @functools.cache
    def describe(cls) -> Mapping[str, Parameter]:
        """A `Parameter` for each name, with its default, meaning, unit and range."""
        return {field.name: field.metadata["parameter"] for field in dataclasses.fields(cls)}  # type: ignore[arg-type]

    @property
    def parameters(self) -> dict[str, Any]:
        """The value of each parameter, by name."""
        return dict(vars(self))

    def replace(self, **changes: object) -> Self:
        """A copy with some parameters changed, each given by name: `model.replace(R0=3)`."""
        return as_cautious_as(self, type(self)(**{**vars(self), **changes}), changes)

    @property
    def flows(self) -> list[Any]:
        """The model's flows. Only SEIR, SEIRT, SEIRC and declared models have them."""
        raise self._not_stated("list")

    def extend(self, *name: Any, **parts: Any) -> Model:
        """A model with more in it. Only SEIR, SEIRT, SEIRC and declared models can be extended."""
        raise self._not_stated("extend")

    def diagram(self, *, ax: Any = None) -> Any:
        """Draws the flows. Only SEIR, SEIRT, SEIRC and declared models have them."""
        raise self._not_stated("draw")

    def __repr__(self) -> str:
        return f"{self._name}(\n{_table(self.describe(), vars(self))}\n)" if vars(self) else self._brief()

    def __str__(self) -> str:
        return self._brief()

    @property
    def _name(self) -> str:
        return type(self).__name__

    @property
    def _in_words(self) -> str:
        return _IN_WORDS.get(self._name, self._name)

    @property
    def _gaps(self) -> Mapping[str, Gap]:
        """By the name of an outcome."""
        return {}

    @property
    def _running_totals(self) -> tuple[str, ...]:
        """The names whose increase a day has a meaning, where a result has them."""
        return (*TOTALS, "deaths")  # the dead are a compartment too

    def _is_total(self, name: str) -> bool:
        return split_name(name)[0] in self._running_totals or name.startswith(infections_in(""))

    @property
    def _limiting(self) -> Mapping[str, Collection[str]]:
        """For each total that has a limit, the names in it."""
        return {}

    def _not_stated(self, verb: str) -> InputError:
        return _NotStatedError(
            f"{self._name} has no flows to {verb}, as Flow, Infection and Trace cannot say how it traces: "
            "start from SEIR, SEIRT or SEIRC, or from seirc.define."
        )

    def _saved_fields(self) -> dict[str, Any]:
        return self.parameters

    def _brief(self, varied: Collection[str] = ()) -> str:
        """As a call, with what differs from the defaults and is not varied."""
        changed = (
            f"{name} by group" if isinstance(value, (tuple, Named)) else f"{name}={written(value, 6)}"
            for name, value in vars(self).items()
            if value != self.describe()[name].default and name not in varied
        )
        return f"{self._name}({', '.join(changed)})"

    def _set(self, values: Mapping[str, object]) -> None:
        checked = self._checked(values)
        vars(self).update({name: checked.get(name, about.default) for name, about in self.describe().items()})
        if not self._has_values_by_group:
            self._check_together(vars(self))
        elif groups := _implied_groups(vars(self)):
            self._check_in_groups(self._values_in(groups), groups)

    @property
    def _has_values_by_group(self) -> bool:
        return not {tuple, Named}.isdisjoint(map(type, vars(self).values()))

    def _values_in(self, groups: Sequence[str]) -> dict[str, Any]:
        """With an array for each parameter that differs by group."""
        return {
            name: in_order(name, value, groups) if isinstance(value, (tuple, Named)) else value
            for name, value in vars(self).items()
        }

    def _checked(self, values: Mapping[str, object]) -> dict[str, Any]:
        described = self.describe()
        for name, value in values.items():
            if name not in described:
                raise InputError(
                    f"{name}={shown(value)}: {self._name} has no such parameter. {mapping_or_choices(name, described)}"
                )
        return {name: described[name].check(name, value) for name, value in values.items()}

    def _numeric(self) -> list[str]:
        return [name for name, parameter in self.describe().items() if not parameter.options]

    def _check_together(self, values: Mapping[str, Any]) -> None:
        """Refuses values that are each in range but do not fit together. They may be arrays."""

    def _check_in_groups(self, values: Mapping[str, Any], groups: Sequence[str]) -> None:
        """As `_check_together`, naming the first group at fault. The arrays follow the groups."""
        try:
            self._check_together(values)
        except InputError:
            several = {name: value.tolist() for name, value in values.items() if isinstance(value, np.ndarray)}
            for number, group in enumerate(groups if several else ()):
                with within(f"the group {shown(group)}"):
                    self._check_together({**values, **{name: own[number] for name, own in several.items()}})
            raise

    def _runs_as(self, agents: bool) -> str | Form:
        """The key of its compiled kernels, or its run-time form. Models that share it report the same names."""
        raise NotImplementedError

    def _reported(self, states: list[str]) -> Reported:
        """Each name that a result offers, the common ones first, as the states that it adds up."""
        raise NotImplementedError

    def _alarms(self, states: list[str]) -> dict[str, dict[str, float]]:
        """Weighted sums that these equations can take below zero, by what to say if they do."""
        return {}

    def _compartments(self) -> list[str]:
        """The names that divide the population, the free susceptibles' first."""
        raise NotImplementedError

    def _stages(self) -> dict[str, str]:
        """The free compartment of each stage that `initial=` may name."""
        return {}

    def _homes_of_the_rest(self) -> list[str]:
        """The compartments of those whom `initial=` does not place."""
        return self._compartments()[:1]

    def _starting_places(self) -> dict[str, str]:
        """The compartment meant by each name that `initial=` accepts."""
        if type(self) not in _STARTING_PLACES:
            _STARTING_PLACES[type(self)] = self._stages() | {name: name for name in self._compartments()}
        return _STARTING_PLACES[type(self)]


_IN_WORDS = {
    "SEIRT": "SEIR-T",
    "SEIRC": "SEIR-C",
    "SEIRCSustained": "Sustained SEIR-C",
    "SEIRCCompact": "Compact SEIR-C",
    "SEIRTTI": "SEIR-TTI",
    "SEIRTTIRules": "Rule-based SEIR-TTI",
    "ExtendedSEIR": "Extended SEIR",
    "ExtendedSEIRT": "Extended SEIR-T",
    "ExtendedSEIRC": "Extended SEIR-C",
}
_STARTING_PLACES: dict[type, dict[str, str]] = {}


def homes_by_share(outside: str, joined: str, share: Any) -> list[str]:
    """Those of two compartments that get anyone, where a `share` take part in tracing. It may differ by group."""
    shares = np.array(list(share.values()) if isinstance(share, Named) else share)
    return [name for name, is_used in ((outside, shares < 1), (joined, shares > 0)) if is_used.any()]


def _implied_groups(values: Mapping[str, object]) -> list[str]:
    """None, where it takes a population to line the values up."""
    several = {name: value for name, value in values.items() if isinstance(value, (tuple, Named))}
    if len(set(map(len, several.values()))) > 1:
        lengths = ", ".join(f"{name} has {len(value)}" for name, value in several.items())
        raise InputError(f"Of values by group, {lengths}: give each one for every group, or a single number.")
    keys = {frozenset(value if isinstance(value, Named) else ()) for value in several.values()}
    first = next(iter(several.values()))
    return [] if len(keys) > 1 else list(first) if isinstance(first, Named) else list(map(str, range(len(first))))


def _table(described: Mapping[str, Parameter], values: Mapping[str, object]) -> str:
    settings = {
        name: f"{name}={value},".replace(".0,", ",") if isinstance(value, float) else f"{name}={written(value, 4)},"
        for name, value in values.items()
    }
    width = max(map(len, settings.values()))
    lines = []
    for name, about in described.items():
        details = ", ".join(filter(None, (about.unit, about.range)))
        comment = " ".join(f"{about.meaning} {f'({details})' if details else ''}".split())
        lines.append(f"    {settings[name]:{width}}  # {comment}" if comment else f"    {settings[name]}")
    return "\n".join(lines)


_M = TypeVar("_M", bound=type[Model])


@dataclass_transform(frozen_default=True, kw_only_default=True)
def model_class(cls: _M) -> _M:
    """Makes a class of declared parameters a frozen model, and lists them in its docstring and signature."""
    dataclasses.dataclass(frozen=True, kw_only=True, init=False, repr=False)(cls)
    defaults = {name: parameter.default for name, parameter in cls.describe().items()}
    table = _table(cls.describe(), defaults)
    cls.__doc__ = f"{inspect.cleandoc(cls.__doc__ or '')}\n\nParameters, with their defaults::\n\n{table}"
    cls.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
        [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=value) for name, value in defaults.items()]
    )
    return cls


def as_in(model: type[Model], name: str) -> Any:
    """The field of a parameter that another model has too."""
    return declare(**vars(model.describe()[name]))


def check_model(model: object) -> Model:
    if isinstance(model, Model):
        return model
    if isinstance(model, type) and issubclass(model, Model):
        raise InputError(f"model={model.__name__} is the class itself: call it, as in seirc.{model.__name__}().")
    raise InputError(f"model={shown(model)} is not a model: give one such as seirc.SEIRC().")
