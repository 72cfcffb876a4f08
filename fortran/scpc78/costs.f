      SUBROUTINE COSTS(P, D, T, CP, CD, CT, CTOT, C4, C8)
C
C     What one earth station costs. Every cost is in thousands of 1978
C     US dollars.
C
C     P       in   transmitter power of one channel, W
C     D       in   dish diameter, m
C     T       in   system noise temperature, K
C     CP      out  cost of the transmitter for one channel
C     CD      out  cost of the dish
C     CT      out  cost of the low-noise amplifier
C     CTOT    out  cost of the station with one channel
C     C4      out  cost of the station with four channels
C     C8      out  cost of the station with eight channels
C
      DOUBLE PRECISION P, D, T, CP, CD, CT, CTOT, C4, C8
C
      DOUBLE PRECISION CPOT
      EXTERNAL CPOT
C
      CP = CPOT(P, 0)
      CD = 2.0D0 + 0.13D0*D**3
      IF (T .LT. 290.0D0) THEN
         CT = (500.0D0 + 20.0D0*(290.0D0 - T)
     $        + 0.6D0*(290.0D0 - T)**2)/1000.0D0
      ELSE
         CT = (80.0D0 + 37800.0D0/(T - 200.0D0))/1000.0D0
      END IF
C
      CTOT = CP + CD + CT
      C4 = CT + CD + CPOT(P, 2)
      C8 = CT + CD + CPOT(P, 3)
      END
