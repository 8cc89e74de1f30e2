; Traffic lights. The assembler rejects two lines of the output. Why?
@INCLUDE(lights.inc)@'
@MACRO(SWITCH(HOW,PIN))(        @HOW    @PIN
)@'
@MACRO(SHINE(LAMP,SECONDS))(@SWITCH(SETB,@LAMP)@'
        MOV     R7,#@EVAL((@SECONDS)*10)
        CALL    WAIT
@SWITCH(CLR ,@LAMP))@'
@MACRO(CYCLE(GO,STOP))(@'
@SHINE(@GREEN,@GO)@'
@SHINE(@AMBER,3)@'
@SHINE(@RED,@STOP))@'
MAIN:
@CYCLE(20,25)@'
        SJMP    MAIN
