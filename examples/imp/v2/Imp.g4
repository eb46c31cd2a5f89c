// A small imperative language.
// Since version 1: do-while and <= are new, skip is gone, and term is called operand.
grammar Imp;

program : statement* EOF ;

statement
    : ID ':=' expression ';'                    # Assign
    | 'if' condition block ('else' block)?      # If
    | 'while' condition block                   # While
    | 'print' expression ';'                    # Print
    | 'do' block 'while' condition ';'          # DoWhile
    ;

block      : '{' statement* '}' ;
condition  : expression ('<' | '<=' | '=') expression ;
expression : operand (('+' | '-') operand)* ;
operand    : ID | NUMBER | '(' expression ')' ;

ID      : [a-z] [a-z0-9_]* ;
NUMBER  : [0-9]+ ;
COMMENT : '//' ~[\r\n]* -> skip ;
SPACE   : [ \t\r\n]+ -> skip ;
