// The new nodes are collected in one list, which the relationships index: no lookups.
CALL () {
  UNWIND $version.symbols.And AS row
  CREATE (s:Symbol:And) SET s = row RETURN collect(s) AS ands
}
CALL () {
  UNWIND $version.symbols.Or AS row
  CREATE (s:Symbol:Or) SET s = row RETURN collect(s) AS ors
}
CALL () {
  UNWIND $version.symbols.Terminal AS row
  CREATE (s:Symbol:Terminal) SET s = row RETURN collect(s) AS terminals
}
CALL () {
  UNWIND $version.symbols.Lexical AS row
  CREATE (s:Symbol:Lexical) SET s = row RETURN collect(s) AS lexicals
}
WITH ands + ors + terminals + lexicals AS symbols
CALL (symbols) {
  UNWIND $version.links.PART AS link
  WITH symbols[link[0]] AS whole, symbols[link[1]] AS part, link[2] AS properties
  CREATE (whole)-[r:PART]->(part) SET r = properties
}
CALL (symbols) {
  UNWIND $version.links.CHOICE AS link
  WITH symbols[link[0]] AS whole, symbols[link[1]] AS option, link[2] AS properties
  CREATE (whole)-[r:CHOICE]->(option) SET r = properties
}
RETURN [
  [index IN $version.spelling | elementId(symbols[index])],
  [index IN $version.starts | elementId(symbols[index])]
] AS ids
