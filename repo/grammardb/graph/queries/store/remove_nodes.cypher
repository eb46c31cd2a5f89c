// A node that someone has linked their own data to stays, as a :Retired node, with those links.
CALL () {
  MATCH (n:Symbol {grammar: $grammar, version: $number}) RETURN n
  UNION
  MATCH (n:Version {grammar: $grammar, number: $number}) RETURN n
}
WITH n, EXISTS { (n)--() } AS linked
FOREACH (_ IN CASE WHEN linked THEN [1] ELSE [] END |
  SET n:Retired REMOVE n:Symbol:And:Or:Terminal:Lexical:Version)
FOREACH (_ IN CASE WHEN linked THEN [] ELSE [1] END | DELETE n)
