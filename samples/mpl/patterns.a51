%' A pattern can have words and signs as delimiters.
%' Press n to reach the first call of COPY, then i to
%' see its delimiters found one by one, and s to go in.
%*DEFINE(COPY count @FROM from @TO to) LOCAL again (
        MOV     R0,#%from
        MOV     R1,#%to
        MOV     R2,#%EVAL(%count)
%again: MOV     A,@R0
        MOV     @R1,A
        INC     R0
        INC     R1
        DJNZ    R2,%again)
%*DEFINE(LET target := value;) (MOV %target,#%value)
%COPY 8 FROM RX_BUFFER TO FRAME
%COPY 2 * 3 from CLOCK to ALARM
        %LET STATE := 1;
