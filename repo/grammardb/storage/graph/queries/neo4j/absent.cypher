// Writing to the marker waits for the other writer, and for any commit that a killed process left
// under way.
MATCH (m:GrammarDB)
SET m.revision = ''
WITH m
RETURN [key IN $versions | NOT EXISTS { (:Version {grammar: key[0], number: key[1]}) }] AS absent
