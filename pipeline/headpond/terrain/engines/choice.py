"""The engines, by their names in `terrain.engine`."""

from headpond.terrain.engines.builtin import Builtin
from headpond.terrain.engines.engine import Engine
from headpond.terrain.engines.whitebox import Whitebox

ENGINES: dict[str, Engine] = {"whitebox": Whitebox(), "builtin": Builtin()}
