"""Audio analysis and previews over a catalog, on Apache Beam."""
