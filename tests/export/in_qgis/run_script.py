"""Run by QGIS's own Python: runs the Processing script, and prints the layers that it asks QGIS to load."""

import json
import runpy
import sys

from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingFeedback, QgsProcessingUtils, QgsProject


def main(script, dem, axes, out, project=None):
    algorithm = runpy.run_path(script)["RunHeadpond"]().create()
    context, feedback = QgsProcessingContext(), QgsProcessingFeedback()
    context.setProject(QgsProject.instance())
    _, succeeded = algorithm.run({"DEM": dem, "AXES": axes, "OUTPUT": out, "PROJECT": project}, context, feedback)
    layers = {
        details.name: QgsProcessingUtils.mapLayerFromString(source, context).isValid()
        for source, details in context.layersToLoadOnCompletion().items()
    }
    sources = list(context.layersToLoadOnCompletion())
    print(json.dumps({"succeeded": succeeded, "layers": layers, "sources": sources, "log": feedback.textLog()}))


application = QgsApplication([], False)
application.initQgis()
main(*sys.argv[1:])
application.exitQgis()
