// A small imperative language.
grammar Imp;

program : statement* EOF ;

statement
    : ID ':=' expression ';'                    # Assign
    | 'if' condition block ('else' block)?      # If
    | 'while' condition block                   # While
    | 'print' expression ';'                    # Print
    | 'skip' ';'                                # Skip
    ;

block      : '{' statement* '}' ;
condition  : expression ('<' | '=') expression ;
expression : term (('+' | '-') term)* ;
term       : ID | NUMBER | '(' expression ')' ;

ID      : [a-z] [a-z0-9_]* ;
NUMBER  : [0-9]+ ;
COMMENT : '//' ~[\r\n]* -> skip ;
SPACE   : [ \t\r\n]+ -> skip ;
