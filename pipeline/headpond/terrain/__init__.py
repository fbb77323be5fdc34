"""From a DEM and dam axes to catchments, pools and crests."""
