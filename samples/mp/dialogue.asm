@' Asks for a board and a baud rate on the console.
@' Press c and answer; try a rate that is not offered.
@' Then go back with C or S and forward again: the
@' debugger remembers your answers.
@DEFINE(NL)(
)@MACRO(SAY(INK,TEXT))(@COLOR(@INK)@OUT(@TEXT@NL))@'
@MACRO(ASK(NAME,QUESTION))(@'
@COLOR(6)@OUT(@QUESTION )@DEFINE(TYPED)(@IN)@'
@DEFINE(@NAME)(@SUBSTR(@TYPED,1,@LEN(@TYPED)-1)))@'
@SAY(5,Serial port set-up)@'
@ASK(BOARD,Name of the board?)@'
@SET(BAUD,9600)@'
@REPEAT(3)(@'
@ASK(RATE,Baud rate: 2400 or 9600?)@'
@IF(@EQS(@RATE,2400) | @EQS(@RATE,9600))THEN(@'
@SET(BAUD,@RATE)@EXIT)FI@'
@SAY(2,That rate is not offered.))@'
@SAY(4,The reload value is ready.)@'
; serial port of @BOARD
RELOAD  EQU     @EVAL(256 - 28800 / @BAUD)
