"""The fields that Headpond writes in its own layers.

The writers keep a user's fields from taking these names. The reader of axes drops them from a layer that is fed back.
"""

SUGGESTED_HEIGHT = "suggested_height_m"
DRAWN_AT = "drawn_at"  # Where the search put the axis's ends.

# tables/sites.csv, in order. The layer `axes` has them too.
SITE_COLUMNS = (
    *("site_id", "status", "catchment_km2", "local_catchment_km2", "downstream_site_id", "bed_m", "max_level_m"),
    *("limited_by", "escape_x", "escape_y", "max_storage_mcm", "storage_above_water", "file_name", "message"),
    *("dem_bed_m", "confidence", "other_catchment_km2"),
)
# A site's size, in the layers of dams and reservoirs.
SIZE_FIELDS = ("height_m", "level_m", "area_km2", "storage_mcm")
# The other fields of the layers that carry the user's own.
LAYER_FIELDS = (
    *("fid", "geom", "geometry", "role", "label", "storage_per_fill", "cost_per_m3", "verdict", "built", "power_mw"),
    *("irrigation_ha", "energy_gwh", "dead_storage_mcm", "capital", "evaporation_mcm", "filling_years", "volume_mcm"),
    *("deepest_m", "dam_height_m", "length_m", "area_ha"),
)
# suggested_axes.gpkg.
SEARCH_FIELDS = (
    *("rank", SUGGESTED_HEIGHT, "catchment_km2", "best_height_m", "best_storage_mcm", "storage_per_fill"),
    *("cost_per_m3", "cautious_storage_per_fill", "cautious_cost_per_m3", "confidence", "note", "cost_per_mwh"),
    *("power_mw", "energy_gwh", "net_head_m", "capital", "power_height_m", "waterway_length_m", DRAWN_AT),
)
