UNWIND $grammars AS grammar
MATCH (:Grammar {name: grammar})-[:HAS_VERSION]->(v:Version)
WITH grammar, collect(v) AS versions, max(v.number) AS last
UNWIND versions AS v
WITH v, v.number = last AS latest
WHERE v.latest <> latest
SET v.latest = latest
