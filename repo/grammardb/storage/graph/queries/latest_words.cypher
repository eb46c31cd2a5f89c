// The keywords and names of latest versions that are one of the case-folded $words.
UNWIND $words AS folded
CALL (folded) {
  MATCH (:Keyword {text: folded})<-[:SPELLS]-(s:Symbol)
  RETURN s.grammar AS grammar, s.version AS number, folded AS word
  UNION
  MATCH (s:Symbol {folded: folded})
  RETURN s.grammar AS grammar, s.version AS number, coalesce(s.token, s.name) AS word
  UNION
  MATCH (m:Mention {word: folded})
  RETURN m.grammar AS grammar, m.version AS number,
         CASE WHEN m.spelled THEN m.word ELSE m.symbol END AS word
}
MATCH (v:Version {grammar: grammar, number: number}) WHERE v.latest
RETURN DISTINCT word
