      SUBROUTINE SATDAT(ISAT, DAT, IBOI)
C
C     One of the report's two satellites (Table II.1).
C
C     ISAT    in   1 for satellite A, 2 for B
C     DAT     out  entries 1 to 15 of the data that SCPC describes
C     IBOI    out  the input back-off that the report chose, dB
C
      INTEGER ISAT, IBOI
      DOUBLE PRECISION DAT(33)
C
      IF (ISAT .EQ. 1) THEN
C        FLSL, ESL, GTSL
         DAT(1) = -83.0D0
         DAT(2) = 34.0D0
         DAT(3) = -4.0D0
C        GSUL, GSDL
         DAT(4) = 28.5D0
         DAT(5) = 27.0D0
C        DU, DMED
         DAT(9) = 3.72D7
         DAT(11) = 3.65D7
         IBOI = 7
      ELSE
         DAT(1) = -74.0D0
         DAT(2) = 25.0D0
         DAT(3) = -12.6D0
         DAT(4) = 22.0D0
         DAT(5) = 21.0D0
C        The listing's distances. Those in the text miss Table V.VI.
         DAT(9) = 3.82D7
         DAT(11) = 3.72D7
         IBOI = 6
      END IF
C
C     BWS, DD, FU, FD
      DAT(8) = 3.6D7
      DAT(10) = DAT(9)
      DAT(12) = 6.2D9
      DAT(13) = 4.0D9
C     The reference values GSURL, GSDRL, FUR and FDR are the link's own.
      DAT(6) = DAT(4)
      DAT(7) = DAT(5)
      DAT(14) = DAT(12)
      DAT(15) = DAT(13)
      END
