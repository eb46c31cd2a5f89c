// The keywords that each rule of version $version of $grammar uses itself, and whether it
// only allows them as names.
MATCH (s:Symbol {grammar: $grammar, version: $version})-[:SPELLS]->(k:Keyword)
WHERE s.keyword
MATCH (s)<-[use:PART|CHOICE]-(user)
RETURN user.rule AS rule, use.as_name IS NOT NULL AS as_name, collect(DISTINCT k.text) AS keywords
