      SUBROUTINE CHKDAT(DAT, BOIL, BOOL, CNTL, INFO)
C
C     Checks the arguments of SCPC. Within these ranges no step of the
C     calculation overflows or divides by zero.
C
C     DAT     in   the data, as SCPC describes it
C     BOIL    in   input back-off, dB
C     BOOL    in   output back-off, dB
C     CNTL    in   total carrier to intermodulation, dB
C     INFO    out  0, or -I for the first bad value, numbered as in SCPC
C
      INTEGER INFO
      DOUBLE PRECISION DAT(33), BOIL, BOOL, CNTL
C
C     One letter for the range of each value; the tests below say what
C     each letter means.
      CHARACTER*36 RANGES
      PARAMETER (RANGES = 'LLLLLLLPPPPPPPPLGSGLPPPNFPMMFFTPPGGL')
      CHARACTER*1 R
      DOUBLE PRECISION V(36), X
      INTEGER I
      LOGICAL OK
C
      DO 10 I = 1, 33
         V(I) = DAT(I)
   10 CONTINUE
      V(34) = BOIL
      V(35) = BOOL
      V(36) = CNTL
C
      INFO = 0
      DO 20 I = 1, 36
         X = V(I)
         R = RANGES(I:I)
         IF (R .EQ. 'L') THEN
C           A level in decibels.
            OK = ABS(X) .LE. 200.0D0
         ELSE IF (R .EQ. 'G') THEN
C           Decibels that cannot be negative.
            OK = X .GE. 0.0D0 .AND. X .LE. 200.0D0
         ELSE IF (R .EQ. 'M') THEN
C           A loss, which the listing writes with a minus sign.
            OK = X .GE. -200.0D0 .AND. X .LE. 0.0D0
         ELSE IF (R .EQ. 'P') THEN
C           A positive quantity.
            OK = X .GE. 1.0D-9 .AND. X .LE. 1.0D12
         ELSE IF (R .EQ. 'F') THEN
C           A fraction.
            OK = X .GE. 1.0D-9 .AND. X .LE. 1.0D0
         ELSE IF (R .EQ. 'N') THEN
C           A count.
            OK = X .GE. 1.0D0 .AND. X .LE. 1.0D6 .AND. X .LE. AINT(X)
         ELSE IF (R .EQ. 'S') THEN
C           A switch, 0 or 1.
            OK = X .GE. 0.0D0 .AND. X .LE. 1.0D0 .AND. X .LE. AINT(X)
         ELSE
C           TOUT: above TMIN it would leave the LNA negative noise.
            OK = X .GE. 0.0D0 .AND. X .LE. V(33)
         END IF
         IF (.NOT. OK) THEN
            INFO = -I
            RETURN
         END IF
   20 CONTINUE
      END
