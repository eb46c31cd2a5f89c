UNWIND $spellings AS spelling
MATCH (symbol) WHERE elementId(symbol) = spelling[0]
MERGE (k:Keyword {text: spelling[1]})
CREATE (symbol)-[r:SPELLS]->(k) SET r = spelling[2]
