@' This WHILE never ends. Press c: the debugger stops
@' by itself and says why. Can you find the slip?
@' Then try  :watch LEFT  and C to see who set it.
@SET(LEFT,4)
@SET(ENTRY,0)
@WHILE(@LEFT > 0)(
        DW      HANDLERS + 8 * @ENTRY
        @SET(ENTRY,@ENTRY + 1)
        @SET(LEFT,@LEFT)
)
        END
