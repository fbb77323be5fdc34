"""A refusal that a key would settle, and the way to ask all such questions at once."""

from collections.abc import Callable
from typing import TypeVar

from headpond.config.base import TableFile
from headpond.errors import InputError

Spec = TypeVar("Spec", bound=TableFile)
Result = TypeVar("Result")
_MOST_QUESTIONS = 8  # It only bounds the work.


class Question(InputError):
    """`trial` has keys that would get past it. They serve only to find the next question, and never give a result."""

    trial: dict[str, object]


def question(error: InputError, **trial: object) -> Question:
    asked = Question(error.source, error.cause, error.mend)
    asked.trial = trial
    return asked


def asking_all(read: Callable[[Spec], Result], spec: Spec) -> Result:
    asked: dict[str, Question] = {}
    while len(asked) < _MOST_QUESTIONS:
        try:
            result = read(spec)
        except Question as next_one:
            if str(next_one) in asked:
                break
            asked[str(next_one)] = next_one
            spec = spec.model_copy(update=next_one.trial)
        except InputError:
            if not asked:
                raise
            break  # It may come of a trial's wrong answer.
        else:
            if not asked:
                return result
            break
    first, *others = asked.values()
    raise InputError(first.source, first.cause, first.mend + "".join(f"\n  Also: {other}" for other in others))
