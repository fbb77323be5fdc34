<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" labelsEnabled="0">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="0" classificationMax="30.0">
      <rastershader>
        <colorrampshader colorRampType="INTERPOLATED" minimumValue="0" maximumValue="30.0" clip="0">
          <item value="0.0" label="0 m" color="#c6e2f5" alpha="255" />
          <item value="7.5" label="7.5 m" color="#8cc1e3" alpha="255" />
          <item value="15.0" label="15 m" color="#4f9bcd" alpha="255" />
          <item value="22.5" label="22.5 m" color="#2069ad" alpha="255" />
          <item value="30.0" label="30 m" color="#08306b" alpha="255" />
          <rampLegendSettings useContinuousLegend="0" suffix=" m" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
