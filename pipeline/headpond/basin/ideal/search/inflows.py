"""The least and the most water that can reach each site, whatever is built and done above it."""

from dataclasses import replace

import numpy as np

from headpond.basin.ideal.bound.offers import Bidder, Inflow, Span
from headpond.basin.problem import Basin


def _below_dam(basin: Basin, bidder: Bidder, span: Span, above: Inflow) -> Inflow:
    dam, sizes = bidder.dam, slice(max(span[0], 0), span[1] + 1)
    largest_mcm, floors_mcm = bidder.sizes_mcm[span[1]], bidder.floors_mcm[sizes]
    if dam.start_mcm is not None:
        floors_mcm = np.minimum(floors_mcm, dam.start_mcm)
    active_mcm = float((bidder.sizes_mcm[sizes] - floors_mcm.min()).max())
    evaporated = basin.evaporation_m * dam.area(dam.area.samples(0, largest_mcm)).max() * 1.001
    lost, gained = np.maximum(evaporated, 0) + dam.max_ha * basin.irrigation_mcm_per_ha, np.maximum(-evaporated, 0)
    least = np.maximum(above.least_mcm - active_mcm - lost, dam.min_release_mcm)
    kept_mcm, spent_mcm = (0.0, 0.0) if dam.start_mcm is None else (largest_mcm - dam.start_mcm, dam.start_mcm)
    return Inflow(
        np.minimum(least, above.least_mcm) if span[0] < 0 else least,
        above.most_mcm + active_mcm + gained,
        above.least_total_mcm - lost.sum() - max(kept_mcm, 0),
        above.most_total_mcm + gained.sum() + spent_mcm,
    )


def _consistent(flow: Inflow) -> Inflow:
    least = np.maximum(flow.least_mcm, 0)
    most_total = max(flow.most_total_mcm, least.sum())
    most = np.clip(flow.most_mcm, least, least + most_total - least.sum())
    return Inflow(least, most, float(min(max(flow.least_total_mcm, least.sum()), most_total)), float(most_total))


def possible_inflows(basin: Basin, bidders: dict[str, Bidder], spans: dict[str, Span]) -> dict[str, Inflow]:
    taken = {node: np.zeros(len(basin.timeline)) for node in basin.downstream}
    for need in basin.requirements.values():
        taken[need.places[0]] += need.amount if need.kind == "supply" else 0
    for farm in basin.farms.values():
        taken[farm.at] += farm.max_ha * farm.mcm_per_ha
    arriving = {node: Inflow.exactly(local) for node, local in basin.local_mcm.items()}
    for node, lower in basin.downstream.items():
        flow = arriving[node] = _consistent(arriving[node])
        if lower is None:
            continue
        if node in bidders and spans[node][1] >= 0:
            flow = _below_dam(basin, bidders[node], spans[node], flow)
        if (saved := basin.saved_mcm.get(node)) is not None:
            totals = flow.least_total_mcm + saved.sum(), flow.most_total_mcm + saved.sum()
            flow = Inflow(flow.least_mcm + saved, flow.most_mcm + saved, *totals)
        lost = flow.least_mcm if node in basin.wetlands else taken[node]
        least_total = 0.0 if node in basin.wetlands else flow.least_total_mcm - lost.sum()
        flow, other = (
            _consistent(replace(flow, least_mcm=flow.least_mcm - lost, least_total_mcm=least_total)),
            arriving[lower],
        )
        arriving[lower] = Inflow(
            other.least_mcm + flow.least_mcm,
            other.most_mcm + flow.most_mcm,
            other.least_total_mcm + flow.least_total_mcm,
            other.most_total_mcm + flow.most_total_mcm,
        )
    # The master lets any water spill past a dam, so an offer need not take more than each step's least.
    return {name: replace(arriving[name], least_total_mcm=float(arriving[name].least_mcm.sum())) for name in bidders}
