%option noyywrap yylineno stack
%x QUOTED
%{
/* Text that m4 would otherwise take for its own: m4_dnl [[ ]] `' $1 */
static int counts[4], order[2];
%}

%%
[[:alpha:]_][[:alnum:]_]*   counts[order[0]]++;
[0-9]+/"."                  counts[1]++;
^"#".*                      ;
\"                          yy_push_state(QUOTED);
<QUOTED>{
\"                          yy_pop_state();
\\.|[^"\\]+                 yymore();
<<EOF>>                     return -1;
}
.|\n                        ECHO;
%%
