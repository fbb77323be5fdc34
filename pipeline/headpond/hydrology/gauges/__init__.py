"""From flow records to each node's flow.

1. `records` reads each gauge, and finds its node.
2. `fitting` calibrates the runoff model at each, if there is weather.
3. `filling` completes each record from its neighbours and from that model.
4. `reaches` finds what the river gains between gauges, and shares it among the nodes there.
"""
