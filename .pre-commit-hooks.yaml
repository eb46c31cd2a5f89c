- id: grammardb-check
  name: grammardb check
  description: Report the errors and warnings of grammars.
  # A commit may change only a lexer, which is then checked with its parser.
  entry: grammardb check --parts
  language: python
  # Extensions that only grammars have. Set `files` for others, such as grammar.json.
  files: \.(g4|g3|y|ypp|yacc|bison|mly|lemon|abnf|bnf|ebnf|wsn|lalrpop|jj|jjt|lark|peggy|pegjs|pest|gbnf)$
  # In one call, the two halves of a split grammar give each finding once.
  require_serial: true
