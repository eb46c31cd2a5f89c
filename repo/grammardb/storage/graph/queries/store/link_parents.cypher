// A parent may be stored after its child.
UNWIND $grammars AS grammar
MATCH (:Grammar {name: grammar})-[:HAS_VERSION]->(v:Version)
WHERE v.parent IS NOT NULL AND NOT EXISTS { (v)-[:PARENT]->(:Version) }
WITH v, grammar, v.parent AS parent
MATCH (p:Version {grammar: grammar, number: parent})
CREATE (v)-[:PARENT]->(p)
