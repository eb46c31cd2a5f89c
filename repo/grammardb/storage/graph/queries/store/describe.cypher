WITH $version.grammar AS grammar, $version.number AS number, $version.parent AS parent
MATCH (v:Version {grammar: grammar, number: number})
SET v += $version, v.parent = parent
