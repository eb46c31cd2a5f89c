MATCH (m:GrammarDB) SET m.deferred = $deferred
