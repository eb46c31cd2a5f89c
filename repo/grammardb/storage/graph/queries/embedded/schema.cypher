// The bulk loader needs a type for each pair of labels; making a node declares it.
CREATE (a:Symbol:And), (o:Symbol:Or), (t:Symbol:Terminal), (l:Symbol:Lexical) DELETE a, o, t, l;
// Most plans use a composite index only where a query names all of its properties.
CREATE INDEX symbol_version FOR (s:Symbol) ON (s.grammar, s.version);
CREATE INDEX symbol_key FOR (s:Symbol) ON (s.grammar, s.version, s.name);
CREATE INDEX symbol_folded FOR (s:Symbol) ON (s.folded);
CREATE INDEX keyword_text FOR (k:Keyword) ON (k.text);
CREATE INDEX grammar_name FOR (g:Grammar) ON (g.name);
CREATE INDEX version_key FOR (v:Version) ON (v.grammar, v.number);
CREATE INDEX symbol_shape FOR (s:Symbol) ON (s.shape);
CREATE INDEX mention_word FOR (m:Mention) ON (m.word);
