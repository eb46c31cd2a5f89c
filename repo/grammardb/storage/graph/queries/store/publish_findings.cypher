UNWIND $versions AS row
WITH row.grammar AS grammar, row.number AS number, row.nodes AS findings
MATCH (v:Version {grammar: grammar, number: number})
UNWIND findings AS finding
CREATE (v)-[:HAS_FINDING]->(f:Finding) SET f = finding
