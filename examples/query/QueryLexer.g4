// Keywords are spelled letter by letter, so that they match in any case.
lexer grammar QueryLexer;

AND    : A N D ;
ASC    : A S C ;
BY     : B Y ;
COUNT  : C O U N T ;
DESC   : D E S C ;
DO     : D O ;
ELSE   : E L S E ;
END    : E N D ;
FROM   : F R O M ;
IF     : I F ;
ORDER  : O R D E R ;
SELECT : S E L E C T ;
SET    : S E T ;
THEN   : T H E N ;
WHERE  : W H E R E ;
WHILE  : W H I L E ;

COMMA     : ',' ;
SEMICOLON : ';' ;
OPEN      : '(' ;
CLOSE     : ')' ;
STAR      : '*' ;
PLUS      : '+' ;
MINUS     : '-' ;
EQUAL     : '=' ;
LESS      : '<' ;
GREATER   : '>' ;

ID      : [a-zA-Z_] [a-zA-Z0-9_]* ;
NUMBER  : [0-9]+ ;
STRING  : '\'' ~['\r\n]* '\'' ;
COMMENT : '--' ~[\r\n]* -> channel(HIDDEN) ;
SPACE   : [ \t\r\n]+ -> skip ;

fragment A : [aA] ;
fragment B : [bB] ;
fragment C : [cC] ;
fragment D : [dD] ;
fragment E : [eE] ;
fragment F : [fF] ;
fragment H : [hH] ;
fragment I : [iI] ;
fragment L : [lL] ;
fragment M : [mM] ;
fragment N : [nN] ;
fragment O : [oO] ;
fragment R : [rR] ;
fragment S : [sS] ;
fragment T : [tT] ;
fragment U : [uU] ;
fragment W : [wW] ;
fragment Y : [yY] ;
