// The rule graph of version $version of $grammar, by component. A component and all below it is a
// sublanguage: edges enter it, and none leaves.
MATCH (rule:Symbol {grammar: $grammar, version: $version})
WHERE rule.component IS NOT NULL
OPTIONAL MATCH (rule)<-[:PART|CHOICE]-(user)
WITH rule, collect(DISTINCT user.rule) AS users
RETURN rule.component AS component,
       collect({name: rule.name, file: rule.file, line: rule.line, recursive: rule.recursive,
                hub: rule.hub, only_lists: rule.only_lists, nullable: rule.nullable,
                start: coalesce(rule.depth, -1) = 0, reachable: rule.depth IS NOT NULL,
                users: users}) AS rules
ORDER BY component
