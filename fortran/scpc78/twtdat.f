      SUBROUTINE TWTDAT(BOOL, CNTL, GUESS)
C
C     The Intelsat IV travelling-wave tube under many carriers. Row I
C     is for an input back-off of I dB.
C
C     The scan lacks this table. Row 7 is recovered from the printed
C     results, row 6 is constrained by them, and the rest are estimated:
C     see docs/reconstruction.md.
C
C     BOOL    out  output back-off, dB
C     CNTL    out  total carrier to intermodulation, dB
C     GUESS   out  true for an estimated row
C
      DOUBLE PRECISION BOOL(20), CNTL(20)
      LOGICAL GUESS(20)
C
      DOUBLE PRECISION TABLE(2,20)
      INTEGER I
      DATA TABLE /
     $    1.04D0,  8.56D0,    1.12D0,  9.51D0,    1.29D0, 10.51D0,
     $    1.55D0, 11.54D0,    1.88D0, 12.61D0,    2.31D0, 13.70D0,
     $    2.79D0, 14.80D0,    3.35D0, 15.89D0,    3.97D0, 16.97D0,
     $    4.65D0, 18.02D0,    5.38D0, 19.04D0,    6.16D0, 20.03D0,
     $    6.97D0, 21.02D0,    7.81D0, 22.01D0,    8.68D0, 23.04D0,
     $    9.58D0, 24.13D0,   10.49D0, 25.28D0,   11.43D0, 26.51D0,
     $   12.37D0, 27.82D0,   13.32D0, 29.22D0/
C
      DO 10 I = 1, 20
         BOOL(I) = TABLE(1,I)
         CNTL(I) = TABLE(2,I)
         GUESS(I) = I .NE. 6 .AND. I .NE. 7
   10 CONTINUE
      END
