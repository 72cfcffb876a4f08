      SUBROUTINE SYSDAT(ISYS, DAT)
C
C     One of the report's five voice systems (chapters IV and V).
C
C     ISYS    in   1, 2, 3: delta modulation on BPSK, DBPSK, coded QPSK
C                  4, 5: FM with a discriminator, a phase-locked loop
C     DAT     out  entries 16 to 23 of the data that SCPC describes
C
      INTEGER ISYS
      DOUBLE PRECISION DAT(33)
C
      DOUBLE PRECISION CNL(5), PIMPL(5), TESTE(5)
      DATA CNL   /8.0D0, 8.5D0, 3.4D0, 10.0D0, 7.5D0/
      DATA PIMPL /2.0D0, 2.0D0, 2.5D0,  1.0D0, 1.0D0/
      DATA TESTE /0.0D0, 0.0D0, 0.0D0,  1.0D0, 1.0D0/
C
      DAT(16) = CNL(ISYS)
      DAT(17) = PIMPL(ISYS)
      DAT(18) = TESTE(ISYS)
C     RTL, TMAXL, FM, DVF, FDG
      DAT(19) = 1.4D0
      DAT(20) = 5.0D0
      DAT(21) = 3.4D3
      DAT(22) = 1.56D4
      DAT(23) = 4.0D0
      END
