UNWIND $versions AS row
WITH row.grammar AS grammar, row.number AS number, row.nodes AS mentions
MATCH (v:Version {grammar: grammar, number: number})
UNWIND mentions AS mention
CREATE (v)-[:HAS_MENTION]->(m:Mention) SET m = mention
