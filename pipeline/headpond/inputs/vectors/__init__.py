"""Vector layers: dam axes, waterways and any other features.

1. `features.read_layer` turns any file into a `layer.Layer`: geometries, attributes and a CRS. It hands a CSV or a
   workbook to `coordinate_tables`, and any other file to `gis_files`, which picks the layer that is meant.
2. `features` then checks that there are features, that they have a CRS, and that their coordinates fit it.
3. For dam axes, `axes` makes each feature an `Axis`. `axis_fields` sorts its fields into site options, the user's own
   notes, and what Headpond itself wrote in the layer, which `fields` lists.
4. `waterways` gives each drawn waterway to the axis that it starts from.

`inputs/sites.py` then merges each axis's options with those in the project file.
"""
