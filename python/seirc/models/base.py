"""What every model shares."""

from __future__ import annotations

import dataclasses
import functools
import inspect
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

from ..base.errors import InputError, choices, shown
from .parameters import Parameter

if TYPE_CHECKING:
    from typing_extensions import Self, dataclass_transform
else:

    def dataclass_transform(**_: object) -> object:
        return lambda function: function


Groups = dict[str, list[str]]
TOTALS = ("infections", "tests", "positives", "quarantines")
RUNNING_TOTALS = (*TOTALS, "deaths")  # the dead are a compartment too


class Model:
    """A model with its parameters: frozen, checked at once, hashable and picklable."""

    def __init__(self, *unnamed: object, **values: object) -> None:
        if unnamed:
            raise InputError(
                f"{type(self).__name__} was given {shown(unnamed[0])} without a name: "
                f"name each parameter, as in {next(iter(self.describe()))}=..."
            )
        checked = self._checked(values)
        for name, parameter in self.describe().items():
            object.__setattr__(self, name, checked.get(name, parameter.default))
        self._check_together(self.parameters)

    @classmethod
    @functools.cache
    def describe(cls) -> Mapping[str, Parameter]:
        """Each parameter's default, meaning, unit and range."""
        return {field.name: field.metadata["parameter"] for field in dataclasses.fields(cls)}  # type: ignore[arg-type]

    @property
    def parameters(self) -> dict[str, Any]:
        """The value of each parameter, by name."""
        return dict(vars(self))

    def replace(self, **changes: object) -> Self:
        """A copy with some parameters changed."""
        return type(self)(**{**vars(self), **changes})

    def __repr__(self) -> str:
        return f"{type(self).__name__}(\n{self._table(vars(self))}\n)"

    def __str__(self) -> str:
        return self._brief()

    def _saved_fields(self) -> dict[str, Any]:
        return self.parameters

    def _brief(self, varied: Collection[str] = ()) -> str:
        """As a call, with what differs from the defaults and is not varied."""
        changed = (
            f"{name}={value!r}" if isinstance(value, str) else f"{name}={value:.6g}"
            for name, value in vars(self).items()
            if value != self.describe()[name].default and name not in varied
        )
        return f"{type(self).__name__}({', '.join(changed)})"

    @classmethod
    def _table(cls, values: Mapping[str, object]) -> str:
        settings = {
            name: f"{name}={value!r}," if isinstance(value, str) else f"{name}={value},".replace(".0,", ",")
            for name, value in values.items()
        }
        width = max(map(len, settings.values()))
        return "\n".join(
            f"    {settings[name]:{width}}  # {about.meaning} ({', '.join(filter(None, (about.unit, about.range)))})"
            for name, about in cls.describe().items()
        )

    @classmethod
    def _checked(cls, values: Mapping[str, object]) -> dict[str, Any]:
        described = cls.describe()
        for name, value in values.items():
            if name not in described:
                raise InputError(
                    f"{name}={shown(value)}: {cls.__name__} has no such parameter. {choices(name, described)}"
                )
        return {name: described[name].check(name, value) for name, value in values.items()}

    @classmethod
    def _numeric(cls) -> list[str]:
        return [name for name, parameter in cls.describe().items() if not parameter.options]

    @classmethod
    def _check_together(cls, values: Mapping[str, Any]) -> None:
        """Refuses values that are each in range but do not fit together. They may be arrays."""

    def _core_key(self, agents: bool) -> str:
        """The compiled model that runs this one."""
        raise NotImplementedError

    @classmethod
    def _groups(cls, states: list[str]) -> Groups:
        """Each name that a result offers, the common ones first, as the states that it adds up."""
        raise NotImplementedError

    @classmethod
    def _alarms(cls, states: list[str]) -> dict[str, dict[str, float]]:
        """Weighted sums that these equations can take below zero, by what to say if they do."""
        return {}

    @classmethod
    def _compartments(cls) -> list[str]:
        """The names that divide the population, the free susceptibles' first."""
        raise NotImplementedError

    @classmethod
    def _stages(cls) -> dict[str, str]:
        """The free compartment of each stage that `initial=` may name."""
        return {}

    @classmethod
    @functools.cache
    def _starting_places(cls) -> dict[str, str]:
        """The compartment meant by each name that `initial=` accepts."""
        return cls._stages() | {name: name for name in cls._compartments()}


_M = TypeVar("_M", bound=type[Model])


@dataclass_transform(frozen_default=True, kw_only_default=True)
def model_class(cls: _M) -> _M:
    """Makes a class of declared parameters a frozen model, and lists them in its docstring and signature."""
    dataclasses.dataclass(frozen=True, kw_only=True, init=False, repr=False)(cls)
    defaults = {name: parameter.default for name, parameter in cls.describe().items()}
    cls.__doc__ = (
        f"{inspect.cleandoc(cls.__doc__ or '')}\n\nParameters, with their defaults::\n\n{cls._table(defaults)}"
    )
    cls.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
        [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=value) for name, value in defaults.items()]
    )
    return cls


def check_model(model: object) -> Model:
    if isinstance(model, Model):
        return model
    if isinstance(model, type) and issubclass(model, Model):
        raise InputError(f"model={model.__name__} is the class itself: call it, as in seirc.{model.__name__}().")
    raise InputError(f"model={shown(model)} is not a model: give one such as seirc.SEIRC().")
