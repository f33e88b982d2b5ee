"""How a model is declared. Recipes, the command line and the explorer all read this."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, wraps
from typing import Any, TypeVar, cast

import numpy as np

from ..errors import InputError
from ..support import checks
from ..support.frozen import set_fields
from ..support.parameters import Choice, Flag, Number, is_raster
from ..support.streams import Rng, to_seed
from .help import model_help
from .scaling import Surface, inside_of, scaled, warn_if_constant

Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass(frozen=True)
class Nested:
    """None, a raster, or another model: a `Model`, its data or its name."""

    label: str

    def checked(self, value: Any, what: str) -> Any:
        if isinstance(value, str) and value in DECLARATIONS:
            return Model(value)
        if isinstance(value, Mapping):
            return Model.from_dict(value)
        if not (isinstance(value, Model | None) or is_raster(value)):
            raise InputError(f"{what} must be a model or a raster, but is {checks.shown(value)}.")
        return value


Parameter = Number | Choice | Flag | Nested


def takes_raster(parameter: Parameter) -> bool:
    return isinstance(parameter, Nested) or (isinstance(parameter, Number) and parameter.or_raster)


@dataclass(frozen=True)
class Declaration:
    title: str
    function: Callable[..., Any]
    parameters: Mapping[str, Parameter]
    classes: tuple[str, ...]  # the names of its values, evenly spaced from 0 to 1, if it has few
    source: str  # where it comes from, as support/references.py explains
    has_plateaus: bool  # it is a mosaic of pieces that each have one value

    @property
    def summary(self) -> str:
        return (inspect.getdoc(self.function) or self.title).splitlines()[0]

    @cached_property
    def defaults(self) -> dict[str, Any]:
        signature = inspect.signature(self.function).parameters
        return {name: signature[name].default for name in self.parameters}

    def checked(self, given: Mapping[str, Any]) -> dict[str, Any]:
        name = self.function.__name__
        values = {k: p.checked(given[k], f"{name}: {k}") for k, p in self.parameters.items()}
        for key, parameter in self.parameters.items():
            other = parameter.below if isinstance(parameter, Number) else None
            if other is None or values[key] is None:
                continue
            if values[key] >= values[other]:
                raise InputError(
                    f"{name}: {key} must be below {other}, {values[other]}, but is {values[key]}."
                )
        return values


DECLARATIONS: dict[str, Declaration] = {}


def declared(
    title: str,
    *,
    source: str,
    classes: tuple[str, ...] = (),
    any_dimensions: bool = False,
    has_plateaus: bool = False,
    **parameters: Parameter,
) -> Callable[[Function], Function]:
    """Register a model, and give it what all share: checks, a seed, the mask and the 0-1 scale.

    The function receives a checked shape, a whole-number seed, and None or booleans as its mask.
    Its docstring is completed as `help.py` describes. `source` is a sentence that says where the
    model comes from, with keys of `REFERENCES` in braces.
    """

    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)

        @wraps(function)
        def model(*args: Any, **kwargs: Any) -> Any:
            for key in kwargs.keys() - signature.parameters.keys():
                hint = checks.suggestion(key, signature.parameters)
                raise InputError(f"{function.__name__} has no parameter {key}: {hint}")
            bound = signature.bind(*args, **kwargs)
            bound.apply_defaults()
            given = bound.arguments
            check_shape = checks.sides if any_dimensions else checks.shape
            shape = check_shape(given["shape"])
            inside = inside_of(given["mask"], shape[-2:])
            values = DECLARATIONS[function.__name__].checked(given)
            result = function(shape, **values, mask=inside, rng=to_seed(given["rng"]))
            if not isinstance(result, np.ndarray):
                return result
            surface = scaled(result, inside, stretch=not classes)
            warn_if_constant(surface, function.__name__)
            return surface

        DECLARATIONS[function.__name__] = Declaration(
            title, model, parameters, classes, source, has_plateaus
        )
        if function.__doc__:  # python -OO drops docstrings
            defaults = {k: p.default for k, p in signature.parameters.items() if k in parameters}
            model.__doc__ = model_help(
                function.__doc__, parameters, defaults, classes, source, any_dimensions
            )
        return cast(Function, model)

    return decorate


@dataclass(frozen=True, init=False, repr=False)
class Model:
    """A model with its parameters, as a value that a recipe can store. It serves as a terrain.

    Parameters
    ----------
    name : str
        One of `models.NAMES`, such as "spectral".
    **parameters : dict
        The model's own parameters, which its help describes: see ``help(models.spectral)``.
        Those left out take their defaults. A parameter may be another Model where the model
        allows it, but never a raster. The shape, the mask and the seed are given later.

    Examples
    --------
    >>> from patchscape import models
    >>> model = models.Model("spectral", hurst=0.8)
    >>> model.parameters, model.surface((20, 30), rng=1).shape
    ({'hurst': 0.8, 'periodic': True}, (20, 30))
    """

    name: str
    _items: tuple[tuple[str, Any], ...]

    def __init__(self, name: str, **parameters: Any) -> None:
        name = checks.choice(name, "The model", list(DECLARATIONS))
        declaration = DECLARATIONS[name]
        given = checks.fields(parameters, name, declaration.parameters, keep_nulls=True)
        # None is a value of an optional parameter, and for any other it stands for the default.
        given = {
            key: value
            for key, value in given.items()
            if value is not None or getattr(declaration.parameters[key], "optional", False)
        }
        values = declaration.checked(declaration.defaults | given)
        for key, value in values.items():
            if takes_raster(declaration.parameters[key]) and is_raster(value):
                raise InputError(
                    f"{name}: {key} cannot be {checks.shown(value)}. A Model holds numbers and "
                    f"other models; to use a raster, call models.{name} itself."
                )
        set_fields(self, name=name, _items=tuple(values.items()))

    def __repr__(self) -> str:
        return f"Model({self.name!r}{''.join(f', {k}={v!r}' for k, v in self._items)})"

    @property
    def parameters(self) -> dict[str, Any]:
        """The model's own parameters, with the defaults filled in.

        Returns
        -------
        dict
            A copy, so changing it does not change the model.

        Examples
        --------
        >>> from patchscape import models
        >>> models.Model("spectral", hurst=0.8).parameters
        {'hurst': 0.8, 'periodic': True}
        """
        return dict(self._items)

    def surface(self, shape: Any, *, mask: Any = None, rng: Rng = None) -> Surface:
        """Run the model.

        Parameters
        ----------
        shape : (int, int)
            The numbers of rows and columns, each at least 1.
        mask : array, path or raster, optional
            The outline of the landscape, with the same rows and columns. The cells that are False
            in an array of booleans, or nodata in a raster, are outside.
        rng : int or numpy.random.Generator, optional
            The seed. The same seed gives the same result. Without one, a new seed is drawn.

        Returns
        -------
        numpy.ndarray
            float32 from 0 to 1, with NaN outside the mask. A time series gives one step: its
            `time`, or else the first.

        Examples
        --------
        >>> from patchscape import models
        >>> models.Model("planar_gradient", direction=90).surface((1, 5), rng=1).tolist()
        [[0.0, 0.25, 0.5, 0.75, 1.0]]
        """
        result = DECLARATIONS[self.name].function(
            checks.shape(shape), **self.parameters, mask=mask, rng=rng
        )
        surface: Surface = np.asarray(result)
        return surface if surface.ndim == 2 else scaled(surface[0], None)

    def to_dict(self) -> dict[str, Any]:
        """The model as plain data, as a recipe stores it.

        Returns
        -------
        dict
            The name under the key "model", and every parameter. It can be written as JSON.

        Examples
        --------
        >>> from patchscape import models
        >>> models.Model("voronoi", elements=12).to_dict()
        {'model': 'voronoi', 'elements': 12}
        """

        def stored(value: Any) -> Any:
            if isinstance(value, Model):
                return value.to_dict()
            return list(value) if isinstance(value, tuple) else value

        return {"model": self.name, **{key: stored(value) for key, value in self._items}}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Model:
        """Make a model from the data that `to_dict` gives.

        Parameters
        ----------
        data : mapping
            The name under the key "model", and any of its parameters. Without a name, the model is
            "diamond_square".

        Returns
        -------
        Model
            The model, with its parameters checked.

        Examples
        --------
        >>> from patchscape import models
        >>> models.Model.from_dict({"model": "voronoi", "elements": 12})
        Model('voronoi', elements=12)
        """
        keys = {str(key).strip().lower(): value for key, value in data.items()}
        if keys.keys() & {"name", "self"}:
            raise InputError('A model is named by the key "model".')
        return cls(keys.pop("model", "diamond_square"), **keys)
