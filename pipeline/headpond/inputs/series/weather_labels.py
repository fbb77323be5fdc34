"""Tells precipitation and temperature from the other columns of a weather station's table."""

from headpond.inputs.series.labels import Labels
from headpond.inputs.units.labels import word_set, words_of
from headpond.inputs.units.temperature import scale_in

_PRECIPITATION = word_set(
    "precipitation precip prec prcp ppt pr tp rr ptot prectotcorr rain rainfall pluie lluvia chuva niederschlag "
    "precipitacion precipitacao precipitazione"
)
_TEMPERATURE = word_set("temperature temperatura temperatur temp tmean tavg tas tg t tmin tmax")
_NOT_THE_AIR = word_set("dew dewpoint soil ground water skin wet")


def names_precipitation(labels: Labels) -> bool:
    return bool(labels.words & _PRECIPITATION) or labels.words - {"mm", "in", "d", "day"} == {"p"}


def names_temperature(labels: Labels) -> bool:
    is_one = labels.words & _TEMPERATURE or any(scale_in(label) for label in (*labels.own, *labels.units))
    return bool(is_one) and not labels.words & _NOT_THE_AIR


def stated_scales(labels: Labels) -> list[str]:
    """The surest labels that name a scale. A title counts only if it speaks of temperature."""
    titles = tuple(title for title in labels.titles if words_of(title) & _TEMPERATURE)
    for group in (labels.own + labels.units, labels.noted, titles):
        if stating := [label for label in group if scale_in(label)]:
            return stating
    return []
