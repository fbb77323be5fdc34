<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" labelsEnabled="0" readOnly="1">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="0" classificationMax="6.0">
      <rastershader>
        <colorrampshader colorRampType="INTERPOLATED" minimumValue="0" maximumValue="6.0" clip="0">
          <item value="0.0" label="0 m" color="#c6e2f5" alpha="255" />
          <item value="1.5" label="1.5 m" color="#8cc1e3" alpha="255" />
          <item value="3.0" label="3 m" color="#4f9bcd" alpha="255" />
          <item value="4.5" label="4.5 m" color="#2069ad" alpha="255" />
          <item value="6.0" label="6 m" color="#08306b" alpha="255" />
          <rampLegendSettings useContinuousLegend="0" suffix=" m" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
