@' RECTON calls itself once for each byte to clear.
@' Press s to step in, and watch the stack grow.
@' Or type  :break RECTON if @CNT == 1  and press c.
@' S steps backwards; w on the output tells why.
@MACRO(RECTON(ADDR,CNT))(
        CLRB    @ADDR   ; @EVAL(@CNT-1) to go
@IF(@CNT > 1)THEN(@RECTON(@ADDR+1,@CNT-1))FI)
WIPE:
@RECTON(80H,4)
        RT
