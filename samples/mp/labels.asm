@' Each LOCAL name takes the next number of one counter.
@' Type  :break PAUSE  and press c a few times; the
@' variables show the labels and the counter. C goes
@' back, and takes the counter back too.
@MACRO(PAUSE(TICKS)) LOCAL SPIN (
        MOVB    R7,#@TICKS
@SPIN:  DECB    R7
        JC      NE,@SPIN)
@MACRO(BLINK(PIN,TIMES)) LOCAL MORE DONE (
        MOVB    R6,#@TIMES
@MORE:  JC      EQ,@DONE
        SB      @PIN@PAUSE(40)
        RB      @PIN@PAUSE(200)
        DECB    R6
        J       @MORE
@DONE:)
@BLINK(P1.0,3)
@BLINK(P1.4,5)
