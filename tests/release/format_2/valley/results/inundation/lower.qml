<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" labelsEnabled="0" readOnly="1">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="0" classificationMax="16.0">
      <rastershader>
        <colorrampshader colorRampType="INTERPOLATED" minimumValue="0" maximumValue="16.0" clip="0">
          <item value="0.0" label="0 m" color="#c6e2f5" alpha="255" />
          <item value="4.0" label="4 m" color="#8cc1e3" alpha="255" />
          <item value="8.0" label="8 m" color="#4f9bcd" alpha="255" />
          <item value="12.0" label="12 m" color="#2069ad" alpha="255" />
          <item value="16.0" label="16 m" color="#08306b" alpha="255" />
          <rampLegendSettings useContinuousLegend="0" suffix=" m" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
