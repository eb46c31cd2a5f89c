// Where a word stands in the authors' rules: as a keyword, or as the name of a token or rule.
// $word is case-folded. $grammars is a regular expression for the grammars' names.
// $all_versions and $listings say whether older versions, and rules that list keywords, count.
CALL () {
  MATCH (:Keyword {text: $word})<-[spells:SPELLS]-(symbol:Symbol)
  RETURN symbol, true AS spelled, spells.inferred AS inferred
  UNION ALL
  MATCH (symbol:Symbol {folded: $word})
  RETURN symbol, false AS spelled, false AS inferred
}
// A token such as WHILE is found both ways, and is followed once.
WITH symbol, max(spelled) AS spelled, max(inferred) AS inferred WHERE symbol.grammar =~ $grammars
MATCH (version:Version {grammar: symbol.grammar, number: symbol.version})
WHERE version.latest OR $all_versions
WITH version, symbol, spelled, inferred
MATCH (symbol)<-[use:PART|CHOICE]-(user:Symbol)
WITH version, symbol, spelled, inferred, user.rule AS name,
     collect([use.line, use.text_start, use.text_end]) AS places
MATCH (rule:Symbol {grammar: version.grammar, version: version.number, name: name})
WHERE rule.type <> '0' AND ($listings OR NOT rule.listing)
RETURN version.grammar AS grammar, version.number AS version, version.parent AS parent,
       version.path AS path,
       rule.name AS rule, rule.file AS file, rule.definition AS definition,
       coalesce(symbol.token, symbol.name) AS symbol, symbol.type AS type, spelled, inferred, places
