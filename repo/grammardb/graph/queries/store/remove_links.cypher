CALL () {
  MATCH (:Symbol {grammar: $grammar, version: $number})-[r:PART|CHOICE]->(:Symbol) RETURN r
  UNION
  MATCH (:Version {grammar: $grammar, number: $number})-[r:START|PARENT|HAS_VERSION]-() RETURN r
}
DELETE r
