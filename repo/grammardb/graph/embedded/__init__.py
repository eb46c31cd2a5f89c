"""The embedded engine: ArcadeDB, in this process, speaking Neo4j's Cypher."""
