"""Runoff from the climate. `soil` is the monthly balance for changes of land use, and the rest is the daily model:

1. `zones` divides the catchments by weather cell and by height. The zones do not depend on where the sites are.
2. `model` runs each zone: `snow` stores and melts its snow, `demand` gives its evapotranspiration, `gr4j` its runoff.
3. `calibration` fits the parameters to a gauge, and `scores` judges them. With none, `water_balance` sets the mean.
4. `simulation` adds the zones up into each node's flow, so the flow never falls downstream.
5. `bands` says how far off such flows have proved to be.
"""
