// A tiny SQL with a procedural part.
parser grammar QueryParser;

options { tokenVocab = QueryLexer; }

script    : (statement ';')* EOF ;
statement : query | assignment | loop | branch ;

query      : SELECT columns FROM name (WHERE condition)? (ORDER BY name (ASC | DESC)?)? ;
columns    : '*' | expression (',' expression)* ;
assignment : SET name '=' expression ;
loop       : WHILE condition DO body END WHILE ;
branch     : IF condition THEN body (ELSE body)? END IF ;
body       : (statement ';')+ ;

condition  : comparison (AND comparison)* ;
comparison : expression ('=' | '<' | '>') expression ;
expression : value (('+' | '-') value)* ;
value      : name | NUMBER | STRING | COUNT '(' '*' ')' | '(' query ')' ;

name        : ID | nonReserved ;
nonReserved : ASC | COUNT | DESC ;
