      DOUBLE PRECISION FUNCTION FAT(X)
C
C     The power ratio that X stands for.
C
C     X       in   a level, dB
C
      DOUBLE PRECISION X
C
      FAT = 10.0D0**(X/10.0D0)
      END
