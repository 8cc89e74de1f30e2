%' ONES counts the set bits of a number. Its LOCAL names
%' are scratch symbols that last for one call.
%' Type  :watch sum  and press c; f finishes the call.
%*DEFINE(ONES(number)) LOCAL rest sum (%'
%SET(rest, %number)%SET(sum, 0)%'
%WHILE(%rest NE 0)(%'
%SET(sum, %sum + (%rest AND 1))%'
%SET(rest, %rest SHR 1))%'
%sum)%'
%SET(code, 0)%'
PARITY:%REPEAT(8)(
        DB      %EVAL(%ONES(%code) AND 1)  ; of %code%'
%SET(code, %code + 1))
