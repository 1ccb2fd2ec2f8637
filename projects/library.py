"""The models that come with the program."""

from functools import cache
from pathlib import Path

from solvers.errors import unknown
from solvers.language.model import Model
from solvers.language.reader import read_model

RESOURCES = Path(__file__).resolve().parent.parent / "resources"


@cache
def model_texts() -> dict[str, str]:
    return {path.stem: path.read_text("utf-8") for path in sorted((RESOURCES / "models").glob("*.toml"))}


def built_in_model(model_id: str) -> Model:
    if model_id not in model_texts():
        raise unknown("model", model_id, model_texts())
    return read_model(model_texts()[model_id])


def id_of(model: Model) -> str | None:
    """The id of a built-in model, or None for any other."""
    return next((model_id for model_id, text in model_texts().items() if text == model.text), None)
