/* A grammar without actions or types, so that every skeleton accepts it. */
%define parse.error verbose
%locations
%token WORD "word [with] `quotes', (and) $1 @ #"
%token NUMBER "number"
%left '+' '-'
%left '*'
%precedence NEGATIVE

%%
list: %empty | list item ';' | list error ';';
item: WORD '=' sum | '[' list ']';
sum: NUMBER
   | sum '+' sum
   | sum '-' sum
   | sum '*' sum
   | '-' sum %prec NEGATIVE
   | '(' sum ')';
%%
