"""Typed class attributes as options, each checked by pydantic on its own.

One model for a whole table would stop at the first stage that fails. Checking key by key keeps
the good values, so that the checks that follow can still run and every fault is found at once.
"""

import copy
import keyword
import types
from collections.abc import Callable, Mapping
from functools import cached_property
from pathlib import Path
from typing import (
    Annotated,
    Any,
    ClassVar,
    TypeVar,
    Union,
    get_args,
    get_origin,
    get_type_hints,
)
from weakref import WeakKeyDictionary

from pydantic import (
    AfterValidator,
    ConfigDict,
    Field,
    PydanticUserError,
    TypeAdapter,
    ValidationError,
)
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from ledchain.core.util.errors import InvalidValue, KeyPath
from ledchain.core.util.messages import closest, describe_exception, format_value, join_words
from ledchain.core.util.plugin_faults import is_plugin_fault
from ledchain.core.util.unicode import punctuation_hint

T = TypeVar("T")

Level = Annotated[float, Field(ge=0, le=1)]
"""An option that runs from 0 to 1."""


def _not_vanishing(number: float) -> float:
    if number < 1e-6:
        raise InvalidValue(f"should be at least 0.000001, not {format_value(number)}")
    return number


Positive = Annotated[float, Field(gt=0, le=1e9), AfterValidator(_not_vanishing)]
"""An option above 0, and within bounds that keep sums with the time finite."""


def as_list(value: object) -> object:
    """For an option that is a list: one item needs no brackets."""
    return [value] if isinstance(value, str | int | float) else value


_OPTIONS: "WeakKeyDictionary[type, dict[str, Option]]" = WeakKeyDictionary()
_ABSENT: Any = object()
_CONFIG = ConfigDict(allow_inf_nan=False, coerce_numbers_to_str=True, arbitrary_types_allowed=True)
_WANTED = {
    "bool": "true or false",
    "dict": "a table",
    "finite": "a finite number",
    "float": "a number",
    "int": "a whole number",
    "list": "a list",
    "string": "text in quotes",
    "tuple": "a list",
}
_BOUNDS = {"ge": "at least", "gt": "more than", "le": "at most", "lt": "less than"}


class Option:
    """One key of a table, with its type and default."""

    def __init__(self, attribute: str, annotation: Any, default: Any) -> None:
        self.attribute = attribute
        self.example: str | None = None
        self.description: str | None = None
        if isinstance(default, FieldInfo):
            self.example = str(default.examples[0]) if default.examples else None
            self.description = default.description
            for constraint in default.metadata:
                annotation = Annotated[annotation, constraint]
            required = default.is_required()
            default = _ABSENT if required else default.get_default(call_default_factory=True)
        self._annotation = annotation
        self.default = default
        self.required = default is _ABSENT

    @cached_property
    def is_text(self) -> bool:
        """Whether the option holds only text, so that a number given to it is to be printed."""
        return _leaf_types(self._annotation) == {str}

    @cached_property
    def _adapter(self) -> TypeAdapter[Any]:
        try:
            return TypeAdapter(self._annotation, config=_CONFIG)
        except PydanticUserError:  # a model or dataclass brings its own config
            return TypeAdapter(self._annotation)

    def convert(self, value: object, folder: Path = Path()) -> Any:
        """The value as the option's type, or raise InvalidValue. True passes for 1."""
        try:
            return self._adapter.validate_python(value, context={"folder": folder})
        except ValidationError as failure:
            errors = failure.errors(include_url=False)
        if errors[0]["type"] == "literal_error" and isinstance(value, str):
            tidy = value.strip().lower()
            if tidy != value and repr(tidy) in errors[0]["ctx"]["expected"]:
                return self.convert(tidy, folder)
        if (
            errors[0]["type"] == "bool_parsing"
            and isinstance(value, str)
            and value != value.strip()
        ):
            return self.convert(value.strip(), folder)
        raise _explain(errors, value)

    def checker(self, key: str, folder: Path) -> Callable[[object], Any]:
        """`convert`, made ready for use in every frame. Its errors name the key."""
        as_they_are = [kind for kind in (bool, int, str) if kind in _members(self._annotation)]

        def convert(value: object) -> Any:
            if type(value) in as_they_are:
                return value
            try:
                return self.convert(value, folder)
            except InvalidValue as error:
                raise InvalidValue(f"{key}: {error}") from None

        return convert

    def validate(self, value: object, folder: Path = Path()) -> Any:
        """Like `convert`, for a value that someone typed: there, true for a number is a slip."""
        try:
            result = self.convert(value, folder)
        except BaseException as error:
            if isinstance(error, InvalidValue) or not is_plugin_fault(error):
                raise
            raise InvalidValue(
                f"the plugin's check of it fails: {describe_exception(error)}"
            ) from None
        _refuse_bool_as_number(value, result, ())
        return result

    def json_schema(self) -> dict[str, Any]:
        try:
            return self._adapter.json_schema()
        except PydanticUserError:  # a type that JSON can't describe
            return {}

    def fresh_default(self) -> Any:
        """The default, converted as a given value would be, and shared with no one."""
        default = copy.deepcopy(self.default)
        if isinstance(default, str) and not self.is_text:
            try:
                return self.convert(default)
            except InvalidValue:
                pass
        return default


def options_of(cls: type) -> dict[str, Option]:
    """A class's options by key: its public typed attributes. `from_` has the key `from`."""
    if cls not in _OPTIONS:
        _OPTIONS[cls] = _read_options(cls)
    return _OPTIONS[cls]


def _read_options(cls: type) -> dict[str, Option]:
    # A subclass that writes `channels: int = 8` for a base's ClassVar hasn't made it an option.
    facts = {
        attribute
        for base in cls.__mro__
        for attribute, annotation in get_type_hints(base).items()
        if ClassVar in (annotation, get_origin(annotation))
    }
    options = {}
    for attribute, annotation in get_type_hints(cls, include_extras=True).items():
        if attribute.startswith("_") or attribute in facts:
            continue
        bare = attribute.removesuffix("_")
        key = bare if keyword.iskeyword(bare) else attribute
        options[key] = Option(attribute, annotation, getattr(cls, attribute, _ABSENT))
    return options


def create(cls: type[T], values: Mapping[str, Any]) -> T:
    """An instance with these checked values, by attribute. Its `__init__` can already read them."""
    instance = cls.__new__(cls)
    for option in options_of(cls).values():
        if option.attribute in values:
            setattr(instance, option.attribute, values[option.attribute])
        elif not option.required:
            setattr(instance, option.attribute, option.fresh_default())
    cls.__init__(instance)
    return instance


def _members(annotation: Any) -> tuple[Any, ...]:
    is_union = get_origin(annotation) in (Union, types.UnionType)
    return get_args(annotation) if is_union else (annotation,)


def _leaf_types(annotation: Any) -> set[Any]:
    origin = get_origin(annotation)
    arguments = get_args(annotation)
    if origin is Annotated:
        return _leaf_types(arguments[0])
    if origin in (Union, types.UnionType, list):
        return {leaf for argument in arguments for leaf in _leaf_types(argument)} - {type(None)}
    return {annotation}


def _refuse_bool_as_number(given: object, result: object, inside: KeyPath) -> None:
    if isinstance(given, bool) and type(result) in (int, float):
        raise InvalidValue(f"should be a number, not {format_value(given)}", inside)
    if isinstance(given, list) and isinstance(result, list | tuple):
        for index, pair in enumerate(zip(given, result, strict=False)):
            _refuse_bool_as_number(*pair, (*inside, index))
    if isinstance(given, dict) and isinstance(result, dict):
        for key in given.keys() & result.keys():
            _refuse_bool_as_number(given[key], result[key], (*inside, key))


def _explain(errors: list[ErrorDetails], value: object) -> InvalidValue:
    """One message from pydantic's, which has an error for each branch of a union."""
    inside = max((_path_in(value, error["loc"]) for error in errors), key=len)
    errors = [error for error in errors if _path_in(value, error["loc"]) == inside]
    errors = [error for error in errors if not error["type"].endswith("_type")] or errors
    first = errors[0]
    if first["type"] == "value_error":
        return InvalidValue(str(first["ctx"]["error"]), inside)
    if first["type"] == "missing" and isinstance(first["input"], list):
        return InvalidValue(f"has too few items: item {len(first['input']) + 1} is missing", inside)
    wanted = list(dict.fromkeys(filter(None, map(_wanted, errors))))
    if not wanted:
        return InvalidValue(first["msg"][0].lower() + first["msg"][1:], inside)
    if _WANTED["float"] in wanted and _WANTED["int"] in wanted:
        wanted.remove(_WANTED["int"])
    message = f"should be {join_words(wanted, 'or')}, not {format_value(first['input'])}"
    if first["type"].endswith("_parsing"):
        message += punctuation_hint(str(first["input"]))
    if first["type"] == "literal_error":
        choices = first["ctx"]["expected"].split("'")[1::2]
        if match := closest(str(first["input"]), choices):
            message += f". Did you mean {format_value(match)}?"
    return InvalidValue(message, inside)


def _wanted(error: ErrorDetails) -> str | None:
    context = error.get("ctx", {})
    if error["type"] == "literal_error":
        return str(context["expected"]).replace("'", '"')
    for bound, words in _BOUNDS.items():
        if bound in context:
            return f"{words} {str(context[bound]).removesuffix('.0')}"
    if error["type"].endswith(("_type", "_parsing", "_from_float", "_number")):
        return _WANTED.get(error["type"].partition("_")[0])
    return None


def _path_in(value: Any, steps: KeyPath) -> KeyPath:
    """The steps that lead into the value, without the names of a union's branches."""
    path: KeyPath = ()
    for step in steps:
        in_list = isinstance(value, list) and isinstance(step, int) and step < len(value)
        if in_list or (isinstance(value, dict) and step in value):
            value = value[step]
            path = (*path, step)
    return path
