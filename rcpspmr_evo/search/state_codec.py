"""A search's state as JSON data, without pickle: plain values, containers, arrays and individuals."""

import base64
from collections import deque
from collections.abc import Callable
from typing import Any

import numpy as np

from ..chromosome.individual import Individual
from ..errors import RunError
from ..jit import Array


def encode(value: Any) -> Any:
    """Everything but a plain value or a list becomes a one-entry object that names its kind."""
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, list):
        return [encode(item) for item in value]
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, Individual):
        return {"individual": [encode(value.genes), list(value.fitness.wvalues)]}
    if isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
        return {"array": [value.dtype.str, list(value.shape), base64.b64encode(value.tobytes()).decode()]}
    if isinstance(value, dict):
        return {"dict": [[encode(key), encode(item)] for key, item in value.items()]}
    if isinstance(value, tuple | set):
        return {"tuple" if isinstance(value, tuple) else "set": encode(list(value))}
    if isinstance(value, deque):
        return {"deque": [encode(list(value)), value.maxlen]}
    raise RunError(f"a checkpoint cannot hold the {type(value).__name__} in search.state")


def decode(data: Any, make_individual: Callable[[Array], Individual]) -> Any:
    if isinstance(data, list):
        return [decode(item, make_individual) for item in data]
    if not isinstance(data, dict):
        return data
    ((kind, content),) = data.items()
    content = decode(content, make_individual)
    if kind == "individual":
        individual = make_individual(content[0])
        individual.fitness.wvalues = tuple(content[1])
        return individual
    if kind == "array":
        return np.frombuffer(base64.b64decode(content[2]), content[0]).reshape(content[1]).copy()
    if kind == "deque":
        return deque(*content)
    return {"dict": dict, "tuple": tuple, "set": set}[kind](content)
