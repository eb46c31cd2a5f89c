// What the rules of version $version of $grammar spell, and how many rules use each text.
// A text has a row for each symbol that spells it. One with no reason is no keyword.
MATCH (:Symbol {grammar: $grammar, version: $version})-[spells:SPELLS]->(k)
WHERE spells.rules IS NOT NULL
RETURN k.text AS text, spells.reserved AS reserved, spells.reason AS reason,
       spells.inferred AS inferred, spells.rules AS rules
