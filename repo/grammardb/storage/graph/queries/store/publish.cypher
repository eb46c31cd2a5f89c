UNWIND $versions AS row
WITH row, row.properties.grammar AS grammar, row.properties.number AS number
MERGE (g:Grammar {name: grammar})
CREATE (g)-[:HAS_VERSION]->(v:Version {grammar: grammar, number: number, latest: false})
SET v += row.properties
WITH v, row
UNWIND row.starts AS start
MATCH (s) WHERE elementId(s) = start
CREATE (v)-[:START]->(s)
