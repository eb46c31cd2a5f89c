// The rules that hold a grammar's groups of mutually recursive rules together, without plain lists.
// @param limit = 20: How many to show.
MATCH (rule:Symbol {grammar: $grammar, version: $version}) WHERE rule.hub IS NOT NULL
WITH rule.hub AS name, count(rule) AS rules
MATCH (hub:Symbol {grammar: $grammar, version: $version, name: name})
WHERE hub.hub IS NOT NULL AND (rules > 1 OR hub.only_lists IS NULL)
RETURN name AS hub, rules, hub.size AS reaches, hub.file AS file, hub.line AS line
ORDER BY rules DESC, name LIMIT $limit
