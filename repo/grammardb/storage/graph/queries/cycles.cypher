// The groups of mutually recursive rules in version $version of $grammar, with the references inside
// each. With $left, only references that can stand first in their rule count.
MATCH (rule:Symbol {grammar: $grammar, version: $version})
WHERE rule.recursive AND (NOT $left OR rule.left_component IS NOT NULL)
MATCH (rule)<-[use:PART|CHOICE]-(part)
WHERE NOT $left OR use.left IS NOT NULL
WITH rule, part.rule AS name, min(use.left) AS left
MATCH (user:Symbol {grammar: $grammar, version: $version, name: name})
WHERE user.component = rule.component AND (NOT $left OR user.left_component = rule.left_component)
WITH rule, collect([user.name, left]) AS users
RETURN CASE WHEN $left THEN rule.left_component ELSE rule.component END AS component,
       collect({name: rule.name, file: rule.file, line: rule.line, hub: rule.hub,
                only_lists: rule.only_lists, self_embedding: rule.self_embedding, users: users}) AS rules
