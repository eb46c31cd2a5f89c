MATCH (m:GrammarDB)
RETURN m.id AS id, m.revision AS revision, m.layout AS layout, m.deferred AS deferred
