      SUBROUTINE REPORT(ISAT, ISYS, BOIL, BOOL, CNTL, GUESS, RES, KL,
     $                  ROWS, INFO)
C
C     Prints one result of SCPC on unit 6, in the listing's layout.
C
C     ISAT    in   1 for satellite A, 2 for B, 0 for the user's data
C     ISYS    in   the system, 1 to 5; unused if ISAT is 0
C     BOIL    in   input back-off, dB
C     BOOL    in   output back-off, dB
C     CNTL    in   total carrier to intermodulation, dB
C     GUESS   in   true if BOOL and CNTL are estimated
C     RES     in   the link, as SCPC returns it
C     KL      in   number of stations
C     ROWS    in   the stations, as TRADE describes them
C     INFO    in   0 if the link closes, else 1
C
      INTEGER ISAT, ISYS, KL, INFO
      DOUBLE PRECISION BOIL, BOOL, CNTL, RES(6), ROWS(9,42)
      LOGICAL GUESS
C
      CHARACTER*2 SATS
      PARAMETER (SATS = 'AB')
      INTEGER I, K
C
      IF (ISAT .EQ. 0) THEN
         WRITE (6, 100) RES(1)
      ELSE
         WRITE (6, 110) SATS(ISAT:ISAT), ISYS, RES(1)
      END IF
      IF (GUESS) WRITE (6, 120)
C
      WRITE (6, 130)
      IF (INFO .NE. 0) THEN
         WRITE (6, 140) BOIL, BOOL, CNTL, RES(2), RES(3)
         WRITE (6, 150)
         RETURN
      END IF
      WRITE (6, 160) BOIL, BOOL, CNTL, (RES(I), I = 2, 5)
C
      IF (KL .EQ. 0) THEN
         WRITE (6, 170)
      ELSE
         WRITE (6, 180)
         WRITE (6, 190) ((ROWS(I,K), I = 1, 9), K = 1, KL)
      END IF
      IF (RES(6) .GT. 0.0D0) WRITE (6, 200) RES(6)
C
  100 FORMAT (/7X, 'USER DATA, EIRP', F7.2, ' DBW')
  110 FORMAT (/7X, 'SATELLITE ', A1, ', SYSTEM ', I1, ', EIRP', F7.2,
     $        ' DBW')
  120 FORMAT (7X, 'BOO AND CNT ARE ESTIMATED AT THIS BACK-OFF')
  130 FORMAT (7X, 'BOI', 8X, 'BOO', 8X, 'CNT', 8X, 'CNU', 8X, 'CNI', 8X,
     $        'CND', 8X, 'G/T')
  140 FORMAT (5(5X, F6.2))
  150 FORMAT (7X, 'NO G/T CLOSES THE LINK')
  160 FORMAT (7(5X, F6.2)//)
  170 FORMAT (7X, 'NO STATION PASSES THE FILTER')
  180 FORMAT (11X, 'P(W)', 13X, 'D(M)', 11X, 'T(K)', 14X, 'CUSTO 1', 8X,
     $        'CUSTO 4', 8X, 'CUSTO 8'/)
  190 FORMAT (10X, F6.3, 2X, F4.1, 4X, F6.2, 2X, F5.1, 2X, F6.0, 2X,
     $        F4.1, 10X, F5.1, 10X, F5.1, 10X, F5.1)
  200 FORMAT (14X, F7.0, ' PW0P')
      END
