"""A basin's links, set up for the compiled step."""

from collections.abc import Callable
from graphlib import CycleError, TopologicalSorter

import numpy as np

from headpond.basin import network
from headpond.basin.problem import Basin, Link
from headpond.basin.simulator import state
from headpond.basin.simulator.claims import Claim
from headpond.basin.simulator.rules import NEVER
from headpond.units import Array

_SERVED_BY_LINKS = ("supply", "farm", "irrigation", "min_flow")


def release_order(basin: Basin, number: dict[str, int]) -> Array:
    """The nodes, each after all whose water can reach it.

    If it can be, a transfer also comes after the streams at its target, so that it knows what room they leave.
    """
    links = [link for link in basin.working_links.values() if link.source != link.target]
    if not links:
        return np.arange(len(number))
    needed = [(lower, node) for node in number if (lower := basin.downstream[node]) is not None]
    needed += sorted(
        ((link.target, link.source) for link in links), key=lambda pair: (number[pair[0]], number[pair[1]])
    )
    wished = []
    for link in (link for link in links if link.use is None):
        reached = network.reached_from(basin, link.source)
        wished += [(link.source, node) for node in network.feeders(basin, link.target) if node not in reached]

    def in_order(pairs: list[tuple[str, str]]) -> Array:
        sorter: TopologicalSorter[str] = TopologicalSorter(dict.fromkeys(number, ()))
        for later, earlier in pairs:
            sorter.add(later, earlier)
        return np.array([number[node] for node in sorter.static_order()], dtype=np.int64)

    try:
        return in_order(needed + sorted(wished, key=lambda pair: (number[pair[0]], number[pair[1]])))
    except CycleError:
        return in_order(needed)


class LinkTables:
    """`row_of` gives each link's row. The transfers that cost least to run come first, and so are called on first.

    `spread` turns a series on the optimiser's steps into one by the simulator's months.
    """

    def __init__(
        self, basin: Basin, number: dict[str, int], claims: list[Claim], spread: Callable[[Array], Array]
    ) -> None:
        self.basin = basin
        self._number = number

        def order(name: str) -> tuple[float, float, int, int, str]:
            link = basin.links[name]
            bill = float(link.least_bill_per_mcm.mean()) / link.arriving_share
            return bill, -link.arriving_share, -number[link.target], number[link.source], name

        self.row_of = {name: row for row, name in enumerate(sorted(basin.working_links, key=order))}
        self._links = [basin.links[name] for name in self.row_of]
        row_of_claim = {(claim.kind, claim.name): row for row, claim in enumerate(claims)}
        self.table = np.zeros(len(self._links), state.LINK)
        self.price_per_gwh = np.zeros((len(spread(basin.price_per_gwh)), len(self._links)))
        for row, link in enumerate(self._links):
            own = self.table[row]
            own["source"], own["target"] = number[link.source], number[link.target]
            own["arriving_share"] = link.arriving_share
            own["claim"] = row_of_claim[link.use] if link.use else state.NOT_SERVED
            own["gwh_per_mcm_m"] = link.gwh_per_mcm_m
            for name, value in vars(link.lift).items():
                own[name] = value
            if link.price_per_gwh is not None:
                self.price_per_gwh[:, row] = spread(link.price_per_gwh)
        self.onward = np.full((len(claims), len(self._links)), state.NOT_AT_ALL, dtype=np.int64)
        for row, claim in enumerate(claims if basin.transfers else ()):
            if claim.kind in _SERVED_BY_LINKS and claim.rank != state.NOT_SERVED:
                self._find_ways(claim, self.onward[row])

    def _find_ways(self, claim: Claim, onward: Array) -> None:
        """From the claim upwards, link by link. An optional use calls for no water whose pumping it would not repay."""
        waiting = [(state.DIRECTLY, claim.places[0], np.inf if claim.is_obligation else claim.value_per_mcm)]
        for next_link, node, value_per_mcm in waiting:  # The list grows as it is read.
            for row, link in enumerate(self._links):
                if link.use or onward[row] != state.NOT_AT_ALL or node not in network.below(self.basin, link.target):
                    continue
                value_at_source = value_per_mcm * link.arriving_share - float(link.least_bill_per_mcm.mean())
                if value_at_source >= 0:
                    onward[row] = next_link
                    waiting.append((row, link.source, value_at_source))

    def _receivers(self, link: Link, nodes: Array) -> Array:
        receivers = np.full(len(nodes), state.NO_NODE)
        for name in reversed(network.below(self.basin, link.target)):
            receivers[nodes["has_dam"][:, self._number[name]]] = self._number[name]
        return receivers

    def set_transfer(self, tables: Array, name: str, designs: Array, nodes: Array, dams: Array) -> None:
        """Each array has a row for each trial. A part of its rule that is given takes the place of the design's own."""
        link, table = self.basin.links[name], tables[:, self.row_of[name]]

        def storage_mcm(dam: Array, share: Array) -> Array:
            return np.asarray(dam["floor_mcm"] + share * (dam["size_mcm"] - dam["floor_mcm"]))

        table["capacity_m3s"] = designs["capacity_m3s"]
        table["flow_m3s"] = designs["capacity_m3s"][:, None] * designs["flow"]
        table["leave_m3s"] = designs["leave_m3s"][:, None]
        table["reserve_mcm"] = storage_mcm(dams[:, self._number[link.source]], designs["reserve"])[:, None]
        table["receiver"] = self._receivers(link, nodes)
        stop_mcm = storage_mcm(dams[np.arange(len(dams)), table["receiver"]], np.minimum(designs["stop"], 1))
        stops = (designs["stop"] < NEVER) & (table["receiver"] != state.NO_NODE)
        table["stop_mcm"] = np.where(stops, stop_mcm, np.inf)[:, None]
        for column, values in link.rule.items():
            table[column] = np.where(np.isnan(values), np.inf, values)
