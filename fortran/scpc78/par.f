      DOUBLE PRECISION FUNCTION PAR(X)
C
C     X in decibels.
C
C     X       in   a power ratio, above zero
C
      DOUBLE PRECISION X
C
      PAR = 10.0D0*LOG10(X)
      END
