/* Actions and code blocks, with text that m4 would otherwise take for its own. */
%code requires { typedef struct { int cells[2][3]; } grid; /* dnl m4_define([x], [y]) ]] */ }
%define api.pure full
%define api.value.type union
%define api.token.prefix {TOKEN_}
%define parse.lac full
%define parse.error detailed
%define parse.trace
%param {int *depth}
%locations
%token <int> NUMBER
%nterm <int> total
%nterm <grid> table
%printer { fprintf(yyo, "[%d]", $$); } <int>
%destructor { --*depth; } <grid>

%%
table: total[first] ',' total { $$.cells[0][$first] = $3 + @2.first_line; };
total: NUMBER | total { ++*depth; } '+' NUMBER { $$ = $1 + $4; /* é `' */ };
%%
