      SUBROUTINE NETDAT(DAT)
C
C     The report's network and its earth stations (chapters II and V).
C
C     DAT     out  entries 24 to 33 of the data that SCPC describes
C
      DOUBLE PRECISION DAT(33)
C
C     NC, ATIV, B
      DAT(24) = 800.0D0
      DAT(25) = 0.5D0
      DAT(26) = 38.0D3
C     LUL, LDL
      DAT(27) = -2.5D0
      DAT(28) = -1.0D0
C     ETAU, ETAD, TOUT
      DAT(29) = 0.60D0
      DAT(30) = 0.65D0
      DAT(31) = 65.0D0
C     DMAX, TMIN
      DAT(32) = 12.0D0
      DAT(33) = 150.0D0
      END
