// Arithmetic with a rule for each level of precedence, so that a sentence has one tree.
grammar Calc;

calculation : sum EOF ;

sum
    : sum '+' product       # Add
    | sum '-' product       # Subtract
    | product               # OneProduct
    ;

product
    : product '*' factor    # Multiply
    | product '/' factor    # Divide
    | factor                # OneFactor
    ;

factor
    : '-' factor            # Negate
    | '(' sum ')'           # Parentheses
    | NUMBER                # Number
    ;

NUMBER : [0-9]+ ('.' [0-9]+)? ;
SPACE  : [ \t\r\n]+ -> skip ;
